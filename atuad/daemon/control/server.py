"""Answers the requests of clients, one request to a connection."""

import contextlib

import structlog
import trio

from atua_client import protocol
from atua_client.errors import ProtocolError
from atua_client.status import is_batch_id
from atuad.daemon.control.channel import Channel, ClientGone
from atuad.daemon.control.delivery import Delivery
from atuad.daemon.control.intake import Intake
from atuad.daemon.failures import as_line, describe_failure
from atuad.daemon.jobs.ledger import Ledger
from atuad.daemon.jobs.scheduler import Scheduler
from atuad.daemon.pool import Pool
from atuad.errors import AtuadError, InputError

# Connections that have not yet asked for anything, and those that are in a request that can last.
MAX_SILENT_CLIENTS = 128
MAX_LONG_REQUESTS = 1024
# Progress changes with every action. Sampling it bounds the work that a waiting client causes.
STATUS_INTERVAL_SECONDS = 0.2
_QUICK_REQUESTS = (protocol.Status, protocol.Cancel, protocol.Devices, protocol.Retry)

log = structlog.get_logger()


class Control:
    def __init__(
        self, ledger: Ledger, scheduler: Scheduler, pool: Pool, intake: Intake, delivery: Delivery
    ) -> None:
        self._ledger = ledger
        self._scheduler = scheduler
        self._pool = pool
        self._intake = intake
        self._delivery = delivery
        self._silent: list[trio.CancelScope] = []
        self._requests = 0

    async def serve_client(self, stream: trio.abc.Stream) -> None:
        """The error boundary of a client."""
        channel = Channel(stream)
        self._requests += 1
        try:
            request = await self._read_request(channel)
            if self._requests > MAX_LONG_REQUESTS and not isinstance(request, _QUICK_REQUESTS):
                raise AtuadError(f"the daemon already has {MAX_LONG_REQUESTS} clients; try again later")
            await self._answer(request, channel)
        except ClientGone as gone:
            log.debug("client left", reason=str(gone))
        except Exception as error:
            refusal = _as_message(error)
            log.info("request refused", kind=refusal.kind, error=refusal.message)
            with contextlib.suppress(ClientGone):
                await channel.send(refusal)
        finally:
            self._requests -= 1

    async def _read_request(self, channel: Channel) -> protocol.Request:
        """When too many are silent, the oldest is dropped, so that they cannot lock a newcomer out."""
        if len(self._silent) >= MAX_SILENT_CLIENTS:
            self._silent.pop(0).deadline = trio.current_time() + 1  # in a burst, it has just not been read
        with trio.move_on_after(protocol.REQUEST_LIMIT_SECONDS) as scope:
            self._silent.append(scope)
            try:
                _check_version(await channel.receive(protocol.Hello))
                channel.hold(protocol.Hello(protocol.PROTOCOL_VERSION))
                return await channel.receive(protocol.Request)
            finally:
                with contextlib.suppress(ValueError):
                    self._silent.remove(scope)
        raise ClientGone("it asked for nothing")

    async def _answer(self, request: protocol.Request, channel: Channel) -> None:
        match request:
            case protocol.Submit():
                job = await self._intake.receive_job(request, channel)
                await channel.send(protocol.Job(job))
            case protocol.SubmitBatch():
                await channel.send(self._status(await self._intake.receive_batch(request, channel)))
            case protocol.Status(name):
                await channel.send(self._status(name))
            case protocol.Wait(name):
                await self._follow(name, channel, cancel=False)
            case protocol.Cancel(name):
                await self._follow(name, channel, cancel=True)
            case protocol.Fetch(name):
                await self._delivery.send(name, channel)
            case protocol.Jobs(batch):
                for page in self._ledger.pages(batch):
                    await channel.send(*map(protocol.Job, page))
                await channel.send(protocol.End())
            case protocol.Devices():
                await channel.send(*map(protocol.Device, self._pool.devices()), protocol.End())
            case protocol.Retry(device):
                self._pool.slot(device).retry()
                await channel.send(protocol.End())
            case protocol.Survey(batch):
                await channel.send(*self._survey(batch))

    def _status(self, name: str) -> protocol.Job | protocol.Batch:
        if is_batch_id(name):
            return protocol.Batch(self._ledger.batch(name))
        return protocol.Job(self._ledger.job(name))

    def _survey(self, batch: str | None) -> list[protocol.Message]:
        shortage = self._scheduler.disk_shortage
        notices = (*self._pool.notices, *([f"jobs wait for {shortage}"] if shortage else []))
        return [
            protocol.Totals(self._ledger.counts(batch), notices),
            *map(protocol.Device, self._pool.devices()),
            protocol.End(),
            *map(protocol.Job, self._ledger.of_interest(batch)),
            protocol.End(),
        ]

    async def _follow(self, name: str, channel: Channel, *, cancel: bool) -> None:
        """Cancelling is repeated, since a job may be caught between the queue and a device."""
        sent, heartbeat = None, 0.0
        while True:
            if cancel:
                async with channel.working():
                    await self._scheduler.cancel(
                        self._ledger.unfinished(name) if is_batch_id(name) else [name]
                    )
            message = self._status(name)
            if message != sent or trio.current_time() >= heartbeat:
                await channel.send(message)
                sent, heartbeat = message, trio.current_time() + protocol.HEARTBEAT_SECONDS
            if message.status.has_ended:
                return
            await trio.sleep(STATUS_INTERVAL_SECONDS)


def _check_version(hello: protocol.Hello) -> None:
    if hello.protocol != protocol.PROTOCOL_VERSION:
        raise ProtocolError(
            f"the client speaks protocol {hello.protocol} and the daemon speaks {protocol.PROTOCOL_VERSION}; "
            "install the same version of atuad for both"
        )


def _as_message(error: Exception) -> protocol.Error:
    if isinstance(error, ProtocolError):
        return protocol.Error("protocol", as_line(str(error)))
    line = as_line(str(describe_failure(error)))
    return protocol.Error("request" if isinstance(error, InputError) else "daemon", line)
