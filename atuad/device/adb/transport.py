"""The services of one device behind an adb server."""

import shlex
import stat
import struct
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import trio

from atuad.device.adb.server import AdbRefusal, AdbServer, ConnectionLost, deadline, receive_exactly, request
from atuad.errors import DeviceError

SHELL_LIMIT_SECONDS = 60
TRANSFER_LIMIT_SECONDS = 600
_BREAK_SECONDS = 0.5  # for the server to notice that the device is gone
_CHUNK_BYTES = 64 * 1024  # the most that one sync packet may hold
_STDOUT, _STDERR, _EXIT = 1, 2, 3
_REGULAR_FILE_MODE = 0o100644


class ServiceRefused(DeviceError):
    """The device is there, but nothing on it accepted the connection."""


@dataclass(frozen=True)
class Transport:
    server: AdbServer
    serial: str

    async def open(self, service: str) -> trio.abc.Stream:
        """A raw pipe to a service such as "tcp:9008". The caller closes it."""
        with deadline(SHELL_LIMIT_SECONDS, f"opening {service[:60]} on {self.serial}"):
            try:
                return await self._open(service)
            except AdbRefusal:  # a live device can drop offline for a moment, and nothing has been sent yet
                await self.server.wait_online(self.serial)
                return await self._open(service)

    async def _open(self, service: str) -> trio.abc.Stream:
        stream = await self.server.open_stream()
        try:
            await request(stream, f"host:transport:{self.serial}")
            try:
                await request(stream, service)
            except AdbRefusal as refusal:
                raise ServiceRefused(f"device {self.serial} refused {service[:60]}") from refusal
        except BaseException:
            await trio.aclose_forcefully(stream)
            raise
        return stream

    async def open_shell(self, command_line: str) -> trio.abc.Stream:
        """A running command, to be read with `ShellOutput`. Closing the stream hangs it up."""
        return await self.open(f"shell,v2,raw:{command_line}")

    async def shell(self, *command: str, timeout: float = SHELL_LIMIT_SECONDS) -> str:
        """Both output streams of a command. Android's tools are too careless with exit codes to use them."""
        with deadline(timeout, f"`{' '.join(command[:3])}` on {self.serial}"):
            async with await self.open_shell(shlex.join(command)) as stream:
                return b"".join([chunk async for chunk in ShellOutput(stream)]).decode(errors="replace")

    async def repeatable_shell(self, *command: str, timeout: float = SHELL_LIMIT_SECONDS) -> str:
        """For a command that does no harm when it runs twice, and so can outlast a break in the link."""
        with suppress(ConnectionLost):
            return await self.shell(*command, timeout=timeout)
        await trio.sleep(_BREAK_SECONDS)
        return await self.shell(*command, timeout=timeout)

    async def raw_output(self, *command: str) -> bytes:
        with deadline(SHELL_LIMIT_SECONDS, f"`{command[0]}` on {self.serial}"):
            async with await self.open(f"exec:{shlex.join(command)}") as stream:
                return b"".join([chunk async for chunk in stream])

    async def feed(self, file: Path, *command: str) -> str:
        """The output of a command that reads a known number of bytes from its input."""
        with deadline(TRANSFER_LIMIT_SECONDS, f"sending {file.name} to {self.serial}"):
            async with await self.open(f"exec:{shlex.join(command)}") as stream:
                # A command that fails stops reading, and what it said is worth more than the broken pipe.
                with file.open("rb") as source, suppress(trio.BrokenResourceError):
                    while chunk := source.read(_CHUNK_BYTES):
                        await stream.send_all(chunk)
                return b"".join([reply async for reply in stream]).decode(errors="replace")

    async def list_folder(self, path: str) -> dict[str, bool]:
        """Whether each entry is a folder. One that is missing or cannot be read is empty."""
        entries = {}
        with deadline(SHELL_LIMIT_SECONDS, f"listing {path} on {self.serial}"):
            async with await self.open("sync:") as stream:
                await stream.send_all(_sync_packet(b"LIST", path.encode()))
                while await receive_exactly(stream, 4) == b"DENT":
                    mode, _, _, length = struct.unpack("<4I", await receive_exactly(stream, 16))
                    name = (await receive_exactly(stream, length)).decode(errors="replace")
                    entries[name] = stat.S_ISDIR(mode)
        return {name: is_folder for name, is_folder in entries.items() if name not in (".", "..")}

    async def push(self, data: bytes, path: str) -> None:
        with deadline(TRANSFER_LIMIT_SECONDS, f"writing {path} on {self.serial}"):
            async with await self.open("sync:") as stream:
                await stream.send_all(_sync_packet(b"SEND", f"{path},{_REGULAR_FILE_MODE}".encode()))
                for start in range(0, len(data), _CHUNK_BYTES):
                    await stream.send_all(_sync_packet(b"DATA", data[start : start + _CHUNK_BYTES]))
                await stream.send_all(_sync_packet(b"DONE"))
                verdict, size = struct.unpack("<4sI", await receive_exactly(stream, 8))
                if verdict != b"OKAY":
                    cause = (await receive_exactly(stream, size)).decode(errors="replace")
                    raise DeviceError(f"cannot write {path} on {self.serial}: {cause}")
                await stream.send_all(_sync_packet(b"QUIT"))


def _sync_packet(kind: bytes, data: bytes = b"") -> bytes:
    return struct.pack("<4sI", kind, len(data)) + data


class ShellOutput(AsyncIterator[bytes]):
    """What a command prints, until it exits. A link that drops before then raises EOFError."""

    def __init__(self, stream: trio.abc.ReceiveStream) -> None:
        self._stream = stream

    async def __anext__(self) -> bytes:
        kind, size = struct.unpack("<BI", await receive_exactly(self._stream, 5))
        data = await receive_exactly(self._stream, size)
        if kind == _EXIT:
            raise StopAsyncIteration
        return data if kind in (_STDOUT, _STDERR) else b""
