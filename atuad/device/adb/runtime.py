"""The sockets of the runtime inside the app, one for each of its processes."""

import socket
from contextlib import suppress
from dataclasses import dataclass, field

import msgspec
import trio

from atuad.device.adb.hierarchy import Field
from atuad.device.adb.transport import Transport
from atuad.device.protocol import InstallableApp
from atuad.errors import DeviceError

PROTOCOL = 1
IDLE_LIMIT_MS = 2000
ANSWER_LIMIT_SECONDS = 10
# A process that crashes as it starts waits only briefly for us to collect its hits.
LAUNCH_POLL_SECONDS = 0.05
WATCH_POLL_SECONDS = 0.5


class _Hello(msgspec.Struct, tag="hello"):
    protocol: int
    pid: int
    build: str


class _Hits(msgspec.Struct, tag="hits"):
    probes: list[int]
    crash: bool = False


class _Sync(msgspec.Struct, tag="sync"):
    tag: int
    idle: bool
    probes: list[int]
    activity: str | None = None
    fields: tuple[Field, ...] = ()


_DECODER: msgspec.json.Decoder[_Hello | _Hits | _Sync] = msgspec.json.Decoder(
    _Hello | _Hits | _Sync, strict=False
)


@dataclass(frozen=True)
class AppStatus:
    running: bool
    idle: bool
    activity: str | None
    """The resumed activity, if the app has one."""
    fields: tuple[Field, ...]


@dataclass
class AppEvents:
    probes: set[int] = field(default_factory=set)
    crashing: set[int] = field(default_factory=set)
    """The pids that said that they are crashing. Their log may not be written yet."""
    process_ended: bool = False


class _Link:
    """One connection to one process."""

    def __init__(self, stream: trio.abc.Stream) -> None:
        self.stream = stream
        self.scope = trio.CancelScope()
        self.answered = trio.Event()
        """Set when nothing that we wait for is outstanding: first the greeting, then each sync."""
        self.pid = 0
        self.tag = 0
        self.answer: _Sync | None = None


class AppRuntime:
    """Gathers what the app's processes report. They come and go, so their sockets are polled."""

    def __init__(self, transport: Transport, app: InstallableApp, nursery: trio.Nursery) -> None:
        self._transport = transport
        self._app = app
        self._nursery = nursery
        self._links: dict[str, _Link] = {}
        self._connecting = {process: trio.Lock() for process in app.processes}
        self._watch_scope = trio.CancelScope()
        self._events = AppEvents()
        self._wrong_build = False
        self.pids: dict[int, str] = {}
        """The name of each process that has greeted us."""
        self.ended: set[int] = set()
        """The pids whose connection was closed from their side."""
        nursery.start_soon(self._watch)

    def close(self) -> None:
        self._watch_scope.cancel()
        self.disconnect()

    def disconnect(self) -> None:
        for link in self._links.values():
            link.scope.cancel()
        self._links.clear()

    def take_events(self) -> AppEvents:
        events, self._events = self._events, AppEvents()
        return events

    @property
    def has_run_code(self) -> bool:
        """Whether any probe was hit since the events were last taken."""
        return bool(self._events.probes)

    async def follow_launch(self, launched: trio.Event) -> None:
        """Connect as soon as the launcher's process listens. Returns once it is `launched`, or has ended.

        Cancelling this instead could drop a connection that the app has already sent its hits to.
        """
        main, ended_before = self._app.processes[0], set(self.ended)
        while not launched.is_set() and main not in map(self.pids.get, self.ended - ended_before):
            await self._connect(main)
            with trio.move_on_after(LAUNCH_POLL_SECONDS):
                await launched.wait()

    async def sync(self) -> AppStatus:
        """Wait until each process's main thread is idle, and collect its hits."""
        await self._connect(self._app.processes[0])
        links = list(self._links.values())
        async with trio.open_nursery() as nursery:
            for link in links:
                nursery.start_soon(self._ask, link)
        if self._wrong_build:
            raise DeviceError(f"another build of {self._app.package} is running on {self._transport.serial}")
        answers = [link.answer for link in links if link.answer]
        front = next((answer for answer in answers if answer.activity), None)
        if front is None:
            return AppStatus(bool(answers), all(answer.idle for answer in answers), None, ())
        return AppStatus(True, front.idle, front.activity, front.fields)

    async def _ask(self, link: _Link) -> None:
        link.answer = None
        # Android freezes idle background processes. One that owes an answer is not waited for again.
        if link.answered.is_set():
            link.tag, link.answered = link.tag + 1, trio.Event()
            with (
                trio.move_on_after(ANSWER_LIMIT_SECONDS),
                suppress(trio.BrokenResourceError, trio.ClosedResourceError),
            ):
                await link.stream.send_all(f"sync {link.tag} {IDLE_LIMIT_MS}\n".encode())
                await link.answered.wait()

    async def _watch(self) -> None:
        with self._watch_scope:
            while True:
                await trio.sleep(WATCH_POLL_SECONDS)
                for process in self._app.processes:
                    await self._connect(process)

    async def _connect(self, process: str) -> bool:
        async with self._connecting[process]:
            if process not in self._links:
                try:
                    link = _Link(await self._transport.open(f"localabstract:atuad.{process}"))
                except DeviceError:  # not running; if the device is lost, the driver's next call says so
                    return False
                self._links[process] = link
                self._nursery.start_soon(self._read, process, link)
                with trio.move_on_after(ANSWER_LIMIT_SECONDS):
                    await link.answered.wait()
            return process in self._links

    async def _read(self, process: str, link: _Link) -> None:
        pending = b""
        try:
            with link.scope, suppress(trio.BrokenResourceError):
                async for chunk in link.stream:
                    _acknowledge(link.stream)
                    *lines, pending = (pending + chunk).split(b"\n")
                    for line in lines:
                        self._receive(process, link, line)
        finally:
            if self._links.get(process) is link:
                del self._links[process]
                self._events.process_ended = True
                self.ended.add(link.pid)
            link.answered.set()
            await trio.aclose_forcefully(link.stream)

    def _receive(self, process: str, link: _Link, line: bytes) -> None:
        try:
            message = _DECODER.decode(line)
        except (msgspec.DecodeError, UnicodeDecodeError):
            return
        if isinstance(message, _Hello):
            self._wrong_build |= (message.protocol, message.build) != (PROTOCOL, self._app.build)
            self.pids[message.pid], link.pid = process, message.pid
            link.answered.set()
            return
        self._events.probes.update(message.probes)
        if isinstance(message, _Hits):
            if message.crash:
                self._events.crashing.add(link.pid)
        elif message.tag == link.tag:
            link.answer = message
            link.answered.set()


def _acknowledge(stream: trio.abc.Stream) -> None:
    """The adb server holds a second short message back until the first is acknowledged, 40 ms later."""
    if isinstance(stream, trio.SocketStream) and hasattr(socket, "TCP_QUICKACK"):
        with suppress(OSError):
            stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
