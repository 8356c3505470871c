"""Receives jobs and their files. Nothing of a request stays unless all of it is accepted."""

import contextlib
import functools
import shutil
from collections.abc import AsyncIterator, Iterator, Sequence

import trio

from atua_client import protocol
from atua_client.errors import ProtocolError
from atua_client.options import MAX_MAPPING_BYTES, MAX_MODEL_BYTES
from atua_client.protocol import Role
from atua_client.status import JobStatus
from atuad.daemon.control.channel import Channel
from atuad.daemon.jobs.inputs import Incoming, read_manual_inputs
from atuad.daemon.jobs.planning import plan_batch, plan_job
from atuad.daemon.jobs.runner import Workshop
from atuad.daemon.jobs.scheduler import Scheduler
from atuad.errors import AtuadError, InputError

_UPLOAD_LIMITS: dict[Role, int] = {
    "new": protocol.MAX_UPLOAD_BYTES,
    "base": protocol.MAX_UPLOAD_BYTES,
    "mapping": MAX_MAPPING_BYTES,
    "base_mapping": MAX_MAPPING_BYTES,
    "manual_inputs": protocol.MAX_MANUAL_INPUTS_BYTES,
    "model": MAX_MODEL_BYTES,
}


class Intake:
    def __init__(self, workshop: Workshop, scheduler: Scheduler) -> None:
        self._workshop = workshop
        self._scheduler = scheduler

    async def receive_job(self, request: protocol.Submit, channel: Channel) -> JobStatus:
        async with self._received(request.files, [request.order], channel) as files, channel.working():
            (job,) = await self._scheduler.accept([plan_job(request.order, files)])
        return job

    async def receive_batch(self, request: protocol.SubmitBatch, channel: Channel) -> str:
        """The new batch's id."""
        async with self._received(request.files, request.orders, channel) as files, channel.working():
            apps = {
                files[version.app].file.path: None for order in request.orders for version in order.versions
            }
            identities = await self._workshop.steps.identify(list(apps))
            plan = await trio.to_thread.run_sync(plan_batch, request.orders, files, identities)
            first, *_ = await self._scheduler.accept(plan, request.name)
        assert first.batch is not None
        return first.batch

    @contextlib.asynccontextmanager
    async def _received(
        self, uploads: Sequence[protocol.Upload], orders: Sequence[protocol.Order], channel: Channel
    ) -> AsyncIterator[list[Incoming]]:
        uses = {use for order in orders for use in _uses(order)}
        _check_uploads(uploads, uses)
        self._check_can_serve(uploads, orders)
        folder = self._workshop.store.inputs_folder
        secret = {index for role, index in uses if role == "manual_inputs"}
        files = [
            Incoming(folder, upload.name, secret=index in secret) for index, upload in enumerate(uploads)
        ]
        try:
            await channel.send(protocol.Ready())
            for file, upload in zip(files, uploads, strict=True):
                await _receive_file(channel, file, upload.size)
            for index in secret:  # refuse now what could not be run later
                await trio.to_thread.run_sync(read_manual_inputs, files[index].file.path)
            yield files
        finally:
            for file in files:
                file.discard()

    def _check_can_serve(self, uploads: Sequence[protocol.Upload], orders: Sequence[protocol.Order]) -> None:
        for needs in {order.needs for order in orders}:
            if refusal := self._workshop.pool.refusal(needs):
                raise InputError(refusal)
        size, free = sum(upload.size for upload in uploads), shutil.disk_usage(self._workshop.store.root).free
        if size > free:
            raise AtuadError(
                f"the files take {-(-size // 2**20):,} MiB, and the daemon's disk has {free >> 20:,} free"
            )


def _uses(order: protocol.Order) -> Iterator[tuple[Role, int]]:
    versions = order.versions if isinstance(order, protocol.BatchOrder) else ()
    if any(getattr(order.options, role) is not None for role in protocol.OPTION_ROLES):
        raise ProtocolError("manual inputs, models and mappings travel as files, not inside the options")
    if versions and order.inputs.keys() & {"new", "base", "mapping", "base_mapping"}:
        raise ProtocolError("an order with versions takes its apps and mappings from them alone")
    if not versions and "new" not in order.inputs:
        raise ProtocolError("an order needs a file in the role 'new'")
    yield from order.inputs.items()
    for version in versions:
        yield "new", version.app
        if version.mapping is not None:
            yield "mapping", version.mapping


def _check_uploads(uploads: Sequence[protocol.Upload], uses: set[tuple[Role, int]]) -> None:
    if {index for _, index in uses} != set(range(len(uploads))):
        raise ProtocolError("the orders must use each of the files, and no other")
    for role, index in uses:
        if uploads[index].size > (limit := _UPLOAD_LIMITS[role]):
            raise InputError(f"{uploads[index].name} is larger than the limit of {limit >> 20} MiB")


async def _receive_file(channel: Channel, file: Incoming, size: int) -> None:
    if not size:
        await trio.to_thread.run_sync(functools.partial(file.append, b"", last=True))
    while size:
        data = (await channel.receive(protocol.Chunk)).data
        if not 0 < len(data) <= size:
            raise ProtocolError("a chunk is empty, or runs past the announced size of its file")
        size -= len(data)
        await trio.to_thread.run_sync(functools.partial(file.append, data, last=not size))
