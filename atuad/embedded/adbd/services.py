"""Finds the service for the name with which a stream was opened."""

import functools
import struct

import trio

from atuad.embedded.adbd.sync import serve_sync
from atuad.embedded.adbd.transport import Service
from atuad.embedded.automator.http import serve_http
from atuad.embedded.automator.methods import Automator
from atuad.embedded.shell import Terminal, run_script
from atuad.embedded.streams import Reader
from atuad.embedded.system.device import Device

_STDIN, _STDOUT, _STDERR, _EXIT, _CLOSE_STDIN = range(5)
_FRAME = struct.Struct("<BI")


class Services:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._automator = Automator(device)

    def open(self, name: str) -> Service | None:
        """None refuses the stream."""
        head, _, argument = name.partition(":")
        kind, *options = head.split(",")
        if kind in ("shell", "exec"):
            return functools.partial(
                self._serve_framed_shell if "v2" in options else self._serve_shell, argument
            )
        if kind == "sync":
            return functools.partial(serve_sync, self._device.storage)
        if kind == "tcp" and self._device.automator and argument == str(self._device.automator.port):
            return functools.partial(serve_http, self._automator)
        if kind == "localabstract" and (process := self._device.apps.listening_on(argument)):
            return functools.partial(process.serve_socket, argument)
        return None

    async def _serve_shell(self, script: str, stream: trio.abc.Stream) -> None:
        await run_script(
            self._device, script, Terminal(Reader(stream).some, stream.send_all, stream.send_all)
        )

    async def _serve_framed_shell(self, script: str, stream: trio.abc.Stream) -> None:
        reader = Reader(stream)

        async def read() -> bytes:
            while True:
                kind, size = _FRAME.unpack(await reader.exactly(_FRAME.size))
                data = await reader.exactly(size)
                if kind == _CLOSE_STDIN or (kind == _STDIN and data):
                    return data

        async def write(kind: int, data: bytes) -> None:
            await stream.send_all(_FRAME.pack(kind, len(data)) + data)

        terminal = Terminal(read, functools.partial(write, _STDOUT), functools.partial(write, _STDERR))
        await write(_EXIT, bytes([await run_script(self._device, script, terminal)]))
