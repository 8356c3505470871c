"""Version 1 of adb's file transfer service."""

import os
import struct
from collections.abc import Iterator

import trio

from atuad.embedded.streams import Reader
from atuad.embedded.system.storage import Storage

_REQUEST = struct.Struct("<4sI")
_MOST_PATH_BYTES = 1024
_MOST_CHUNK_BYTES = 64 * 1024


async def serve_sync(storage: Storage, stream: trio.abc.Stream) -> None:
    reader = Reader(stream)
    while True:
        command, size = _REQUEST.unpack(await reader.exactly(_REQUEST.size))
        if command not in (b"STAT", b"LIST", b"RECV", b"SEND") or size > _MOST_PATH_BYTES:
            return
        path = (await reader.exactly(size)).decode(errors="replace")
        try:
            if command == b"STAT":
                await stream.send_all(b"STAT" + _status(storage, path))
            elif command == b"LIST":
                await stream.send_all(b"".join(_entries(storage, path)) + b"DONE" + bytes(16))
            elif command == b"RECV":
                await _send_file(storage, path, stream)
            else:
                await _receive_file(storage, path.rpartition(",")[0], reader)
                await stream.send_all(_REQUEST.pack(b"OKAY", 0))
        except OSError as error:
            message = f"{path}: {error.strerror}".encode()
            await stream.send_all(_REQUEST.pack(b"FAIL", len(message)) + message)


def _status(storage: Storage, path: str) -> bytes:
    try:
        status = storage.resolve(path).stat()
    except OSError:
        return bytes(12)
    return struct.pack("<3I", status.st_mode, status.st_size & 0xFFFFFFFF, int(status.st_mtime))


def _entries(storage: Storage, path: str) -> Iterator[bytes]:
    folder = storage.resolve(path)
    for entry in sorted(folder.iterdir()) if folder.is_dir() else ():
        name = os.fsencode(entry.name)
        yield b"DENT" + _status(storage, f"{path}/{entry.name}") + struct.pack("<I", len(name)) + name


async def _send_file(storage: Storage, path: str, stream: trio.abc.Stream) -> None:
    with storage.resolve(path).open("rb") as file:
        while chunk := file.read(_MOST_CHUNK_BYTES):
            await stream.send_all(_REQUEST.pack(b"DATA", len(chunk)) + chunk)
    await stream.send_all(_REQUEST.pack(b"DONE", 0))


async def _receive_file(storage: Storage, path: str, reader: Reader) -> None:
    """The sender does not wait for an answer, so all its data is read before any error is raised."""
    content = bytearray()
    while True:
        command, size = _REQUEST.unpack(await reader.exactly(_REQUEST.size))
        if command == b"DONE":
            break
        if command != b"DATA" or size > _MOST_CHUNK_BYTES:
            raise EOFError
        content += await reader.exactly(size)
    file = storage.resolve(path, writing=True)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)
