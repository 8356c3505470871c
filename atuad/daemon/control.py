"""Answers the requests of clients, one request to a connection. docs/protocol.md describes them."""

import contextlib
import os
from pathlib import Path

import structlog
import trio

from atua_client import protocol
from atua_client.errors import ProtocolError
from atua_client.options import MAX_MAPPING_BYTES
from atuad.daemon.channel import Channel, ClientGone
from atuad.daemon.pool import Pool
from atuad.daemon.runner import MAX_LINE_CHARACTERS
from atuad.daemon.scheduler import Scheduler, describe_failure
from atuad.daemon.store import JobStore
from atuad.errors import AtuadError, InputError
from atuad.terminal import plain

MAX_CLIENTS = 256
# Progress changes with every action. Sampling it bounds the work that a waiting client causes.
STATUS_INTERVAL_SECONDS = 0.2
_UPLOAD_LIMITS: dict[protocol.Role, int] = {
    "new": protocol.MAX_UPLOAD_BYTES,
    "base": protocol.MAX_UPLOAD_BYTES,
    "mapping": MAX_MAPPING_BYTES,
    "base_mapping": MAX_MAPPING_BYTES,
    "manual_inputs": protocol.MAX_MANUAL_INPUTS_BYTES,
}

log = structlog.get_logger()


class Control:
    def __init__(self, scheduler: Scheduler, store: JobStore, pool: Pool) -> None:
        self._scheduler = scheduler
        self._store = store
        self._pool = pool
        self._clients = 0

    async def serve_client(self, stream: trio.abc.Stream) -> None:
        """The error boundary of a client."""
        channel = Channel(stream)
        self._clients += 1
        try:
            if self._clients > MAX_CLIENTS:
                raise AtuadError(f"the daemon already has {MAX_CLIENTS} clients; try again later")
            await _agree_on_version(channel)
            await self._answer(await channel.receive(), channel)
        except ClientGone as gone:
            log.debug("client left", reason=str(gone))
        except Exception as error:
            refusal = _as_message(error)
            log.info("request refused", kind=refusal.kind, error=refusal.message)
            with contextlib.suppress(ClientGone):
                await channel.send(refusal)
        finally:
            self._clients -= 1

    async def _answer(self, request: protocol.Message, channel: Channel) -> None:
        match request:
            case protocol.Submit():
                await self._submit(request, channel)
            case protocol.Status(job):
                await channel.send(protocol.Job(self._scheduler.status(job)))
            case protocol.Wait(job):
                await self._follow(job, channel)
            case protocol.Cancel(job):
                self._scheduler.cancel(job)
                await self._follow(job, channel)
            case protocol.Fetch(job):
                await self._fetch(job, channel)
            case protocol.Jobs():
                for status in self._scheduler.jobs():
                    await channel.send(protocol.Job(status))
                await channel.send(protocol.End())
            case protocol.Devices():
                for device in self._pool.devices():
                    await channel.send(protocol.Device(device))
                await channel.send(protocol.End())
            case _:
                raise protocol.unexpected(request)

    async def _submit(self, request: protocol.Submit, channel: Channel) -> None:
        _check_uploads(request)
        names = {upload.role: upload.name for upload in request.files}
        with self._store.open_incoming() as folder:
            await channel.send(protocol.Ready())
            for upload in request.files:
                await _receive_file(channel, folder.inputs / upload.role / upload.name, upload.size)
            await trio.to_thread.run_sync(folder.manual_inputs)  # refuse now what could not be run later
            await trio.to_thread.run_sync(folder.flush)
            status = self._scheduler.submit(folder, request.options, apk=names["new"], base=names.get("base"))
        await channel.send(protocol.Job(status))

    async def _follow(self, job: str, channel: Channel) -> None:
        sent, heartbeat = None, 0.0
        while True:
            status = self._scheduler.status(job)
            if status != sent or trio.current_time() >= heartbeat:
                await channel.send(protocol.Job(status))
                sent, heartbeat = status, trio.current_time() + protocol.HEARTBEAT_SECONDS
            if status.has_ended:
                return
            await trio.sleep(STATUS_INTERVAL_SECONDS)

    async def _fetch(self, job: str, channel: Channel) -> None:
        status = self._scheduler.status(job)
        if not status.has_ended:
            raise InputError(f"job {job} is still {status.state}; wait for it or cancel it first")
        run = self._store.folder(job).run
        files = await trio.to_thread.run_sync(_list_files, run)
        if not files:
            raise InputError(f"job {job} has no run folder: {status.error or f'it is {status.state}'}")
        for path in files:
            await _send_file(channel, path, path.relative_to(run).as_posix())
        await channel.send(protocol.End())


async def _agree_on_version(channel: Channel) -> None:
    hello = await channel.receive()
    if not isinstance(hello, protocol.Hello):
        raise protocol.unexpected(hello)
    if hello.protocol != protocol.PROTOCOL_VERSION:
        raise ProtocolError(
            f"the client speaks protocol {hello.protocol} and the daemon speaks {protocol.PROTOCOL_VERSION}; "
            "install the same version of atuad for both"
        )
    await channel.send(protocol.Hello(protocol.PROTOCOL_VERSION))


def _check_uploads(request: protocol.Submit) -> None:
    roles = [upload.role for upload in request.files]
    if "new" not in roles or len(set(roles)) < len(roles):
        raise ProtocolError("a job needs a file in the role 'new', and at most one file in each role")
    options = request.options
    if any(file is not None for file in (options.mapping, options.base_mapping, options.manual_inputs)):
        raise ProtocolError("manual inputs and mappings travel as files, not inside the options")
    for upload in request.files:
        if not protocol.is_plain_name(upload.name):
            raise InputError(f"{upload.name[:80]!r} is not a file name")
        limit = _UPLOAD_LIMITS[upload.role]
        if upload.size > limit:
            raise InputError(f"{upload.name} is larger than the limit of {limit >> 20} MiB")


async def _receive_file(channel: Channel, path: Path, size: int) -> None:
    path.parent.mkdir(mode=0o700, parents=True)
    path.touch(mode=0o600)  # manual inputs hold secrets
    async with await trio.open_file(path, "wb") as file:
        while size:
            chunk = await channel.receive()
            if not isinstance(chunk, protocol.Chunk):
                raise protocol.unexpected(chunk)
            if not 0 < len(chunk.data) <= size:
                raise ProtocolError("a chunk is empty, or runs past the announced size of its file")
            await file.write(chunk.data)
            size -= len(chunk.data)


def _list_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


async def _send_file(channel: Channel, path: Path, name: str) -> None:
    async with await trio.open_file(path, "rb") as file:
        await channel.send(protocol.File(name, os.fstat(file.fileno()).st_size))
        while data := await file.read(protocol.CHUNK_BYTES):
            await channel.send(protocol.Chunk(data))


def _as_message(error: Exception) -> protocol.Error:
    if isinstance(error, ProtocolError):
        return protocol.Error("protocol", plain(str(error)))
    line = plain(str(describe_failure(error)))[:MAX_LINE_CHARACTERS]
    return protocol.Error("request" if isinstance(error, InputError) else "daemon", line)
