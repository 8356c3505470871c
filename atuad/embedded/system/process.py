"""One sandboxed JVM, from its start as a spare to the end of the app that it came to host."""

import itertools
import math
import os
import signal
import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import trio

from atuad.embedded.sandbox import Sandbox
from atuad.embedded.streams import ENDED, Reader
from atuad.embedded.system import wire
from atuad.embedded.system.host import Host

_KEPT_OUTPUT_BYTES = 8000


class ProcessEndedError(Exception):
    """The process ended before it answered."""


@dataclass(frozen=True)
class Answer:
    code: int
    body: bytes


class AppProcess:
    def __init__(self, on_message: Callable[["AppProcess", wire.Message], None]) -> None:
        self.pid = 0
        """The number that the device shows for it, once it hosts an app."""
        self.package = ""
        self.state = wire.AppState()
        self.socket_names: set[str] = set()
        self.output = b""
        """The last that the JVM printed."""
        self.was_ready = False
        self.end_expected = False
        self.ended = trio.Event()
        self._on_message = on_message
        self._life = trio.CancelScope()
        self._ids = itertools.count(1)
        self._outgoing, self._queued = trio.open_memory_channel[bytes](math.inf)
        self._answers: dict[int, trio.MemorySendChannel[Answer]] = {}
        self._sockets: dict[int, trio.MemorySendChannel[bytes]] = {}

    async def run(
        self, host: Host, sandbox: Sandbox, folder: Path, on_end: Callable[["AppProcess"], None]
    ) -> None:
        """Returns when the process has ended. Cancelling it kills the process."""
        ours, theirs = socket.socketpair()
        with theirs:
            # Not in a worker thread: the sandbox ties the child's life to the thread that starts it.
            command = host.command(sandbox, folder, theirs.fileno())
            jvm = sandbox.start(command, host.policy(folder), [theirs.fileno()])
        assert jvm.stdout is not None
        link = trio.SocketStream(trio.socket.from_stdlib_socket(ours))
        output = trio.lowlevel.FdStream(os.dup(jvm.stdout.fileno()))
        try:
            with self._life:
                async with trio.open_nursery() as nursery:
                    nursery.start_soon(self._write_frames, link)
                    nursery.start_soon(self._read_output, output)
                    await self._read_frames(Reader(link))
                    nursery.cancel_scope.cancel()
        finally:
            with trio.CancelScope(shield=True):
                # The whole group: bubblewrap, killed while it sets up, would leave its child waiting.
                with suppress(ProcessLookupError):
                    os.killpg(jvm.pid, signal.SIGKILL)
                await self._read_output(output)  # ends when the JVM has, which may be after its launcher
                await trio.to_thread.run_sync(jvm.communicate)
                await link.aclose()
                await output.aclose()
            on_end(self)
            for answer in self._answers.values():
                answer.close()
            for connection in self._sockets.values():
                connection.close()
            self.ended.set()

    async def kill(self) -> None:
        self.end_expected = True
        self._life.cancel()
        await self.ended.wait()

    def post(self, kind: str, **fields: object) -> int:
        """Send a request whose answer nobody waits for. Requests are served in order."""
        request_id = next(self._ids)
        self._outgoing.send_nowait(wire.encode(kind, id=request_id, **fields))
        return request_id

    async def request(self, kind: str, **fields: object) -> Answer:
        if self.ended.is_set():
            raise ProcessEndedError
        request_id = self.post(kind, **fields)
        self._answers[request_id], answered = trio.open_memory_channel[Answer](1)
        try:
            return await answered.receive()
        except trio.EndOfChannel:
            raise ProcessEndedError from None
        finally:
            self._answers.pop(request_id, None)

    async def serve_socket(self, name: str, stream: trio.abc.Stream) -> None:
        """Join a stream to a new connection on one of the app's local sockets."""
        number = next(self._ids)
        self._sockets[number], incoming = trio.open_memory_channel[bytes](math.inf)
        self._outgoing.send_nowait(wire.encode("connect", socket=number, name=name))

        async def forward_to_app() -> None:
            async for data in stream:
                self._outgoing.send_nowait(wire.encode("data", bytes(data), socket=number))

        try:
            async with trio.open_nursery() as nursery:
                nursery.start_soon(forward_to_app)
                if not self.ended.is_set():
                    async for data in incoming:
                        await stream.send_all(data)
                nursery.cancel_scope.cancel()
        finally:
            self._sockets.pop(number, None)
            self._outgoing.send_nowait(wire.encode("closed", socket=number))

    async def _write_frames(self, link: trio.SocketStream) -> None:
        with suppress(*ENDED):
            async for frame in self._queued:
                await link.send_all(frame)

    async def _read_output(self, output: trio.lowlevel.FdStream) -> None:
        async for data in output:
            self.output = (self.output + data)[-_KEPT_OUTPUT_BYTES:]

    async def _read_frames(self, reader: Reader) -> None:
        with suppress(*ENDED):
            while True:
                message, body = await wire.receive(reader)
                self._take(message, body)
                self._on_message(self, message)

    def _take(self, message: wire.Message, body: bytes) -> None:
        match message:
            case wire.Ready():
                self.was_ready = True
            case wire.Dying(at_once=at_once):
                self.end_expected = True
                if at_once:  # a JVM that halts lets its other threads run on for a while
                    self._life.cancel()
            case wire.Reply(id=request_id, state=state, code=code) if not self.end_expected:
                self.state = state
                if request_id in self._answers:
                    self._answers.pop(request_id).send_nowait(Answer(code, body))
            case wire.Listening(name=name, open=is_open):
                (self.socket_names.add if is_open else self.socket_names.discard)(name)
            case wire.SocketData(socket=number) if number in self._sockets:
                self._sockets[number].send_nowait(body)
            case wire.SocketClosed(socket=number) if number in self._sockets:
                self._sockets.pop(number).close()
