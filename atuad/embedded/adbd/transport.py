"""The packets between an adb server and a device, which carry many streams over one connection."""

import itertools
import math
import struct
import traceback
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import TypeAlias

import trio

from atuad.embedded.streams import ENDED, Reader
from atuad.embedded.system.properties import PROPERTIES

Service: TypeAlias = Callable[[trio.abc.Stream], Awaitable[None]]
"""Serves one stream, which is closed when it returns."""

_HEADER = struct.Struct("<4s5I")
_VERSION = 0x01000001
_MOST_PAYLOAD_BYTES = 1 << 20
_BANNER_PROPERTIES = ("ro.product.name", "ro.product.model", "ro.product.device")


async def serve_connection(open_service: Callable[[str], Service | None], socket: trio.abc.Stream) -> None:
    """Serve an adb server until it disconnects or sends something that is not adb."""
    async with socket, trio.open_nursery() as nursery:
        with suppress(*ENDED):
            await _Connection(socket, open_service, nursery).serve()
        nursery.cancel_scope.cancel()


class _Connection:
    def __init__(
        self, socket: trio.abc.Stream, open_service: Callable[[str], Service | None], nursery: trio.Nursery
    ) -> None:
        self._socket = socket
        self._open_service = open_service
        self._nursery = nursery
        self._streams: dict[int, _Stream] = {}
        self._ids = itertools.count(1)
        # One task writes, so that a cancelled service cannot leave half a packet on the wire.
        self._outgoing, queued = trio.open_memory_channel[bytes](math.inf)
        nursery.start_soon(self._write_packets, queued)
        self.most_payload = _MOST_PAYLOAD_BYTES

    def send(self, command: bytes, first: int, second: int, payload: bytes = b"") -> None:
        magic = int.from_bytes(command, "little") ^ 0xFFFFFFFF
        self._outgoing.send_nowait(_HEADER.pack(command, first, second, len(payload), 0, magic) + payload)

    async def _write_packets(self, queued: trio.MemoryReceiveChannel[bytes]) -> None:
        with suppress(*ENDED):
            async for packet in queued:
                waiting = queued.statistics().current_buffer_used
                await self._socket.send_all(
                    b"".join([packet, *(queued.receive_nowait() for _ in range(waiting))])
                )

    async def serve(self) -> None:
        reader = Reader(self._socket)
        while True:
            command, first, second, size, _, magic = _HEADER.unpack(await reader.exactly(_HEADER.size))
            if magic != int.from_bytes(command, "little") ^ 0xFFFFFFFF or size > _MOST_PAYLOAD_BYTES:
                return
            payload = await reader.exactly(size)
            if command == b"CNXN":
                self.most_payload = max(4096, min(second, _MOST_PAYLOAD_BYTES))
                facts = "".join(f"{name}={PROPERTIES[name]};" for name in _BANNER_PROPERTIES)
                self.send(
                    b"CNXN", _VERSION, self.most_payload, f"device::{facts}features=shell_v2,cmd".encode()
                )
            elif command == b"OPEN":
                self._open(first, payload.rstrip(b"\0").decode(errors="replace"))
            elif stream := self._streams.get(second):
                stream.handle(command, payload)

    def _open(self, remote_id: int, name: str) -> None:
        service = self._open_service(name)
        if service is None:
            self.send(b"CLSE", 0, remote_id)
            return
        stream = _Stream(self, next(self._ids), remote_id)
        self._streams[stream.id] = stream
        self.send(b"OKAY", stream.id, remote_id)
        self._nursery.start_soon(self._run, service, stream)

    async def _run(self, service: Service, stream: "_Stream") -> None:
        try:
            with stream.scope, suppress(*ENDED):
                await service(stream)
        except Exception:  # one stream's failure must not take the device down
            traceback.print_exc()
        finally:
            del self._streams[stream.id]
            stream.close()


class _Stream(trio.abc.Stream):
    """When the peer closes it, its service is cancelled, as a shell is by a hang-up."""

    def __init__(self, connection: _Connection, local_id: int, remote_id: int) -> None:
        self.id = local_id
        self.scope = trio.CancelScope()
        self._connection = connection
        self._remote_id = remote_id
        self._closed = False
        self._may_write = trio.Semaphore(1)
        self._arrivals, self._arrived = trio.open_memory_channel[bytes](1)

    def handle(self, command: bytes, payload: bytes) -> None:
        if command == b"OKAY":
            self._may_write.release()
        elif command == b"WRTE":
            try:
                self._arrivals.send_nowait(payload)
            except trio.WouldBlock:  # the peer did not wait for our acknowledgement
                self.close()
        elif command == b"CLSE":
            self.close()

    async def receive_some(self, max_bytes: int | None = None) -> bytes:
        data = b""
        while not data:
            data = await self._arrived.receive()
            self._connection.send(b"OKAY", self.id, self._remote_id)
        return data

    async def send_all(self, data: bytes | bytearray | memoryview) -> None:
        step = self._connection.most_payload
        for start in range(0, len(data), step):
            await self._may_write.acquire()
            self._connection.send(b"WRTE", self.id, self._remote_id, bytes(data[start : start + step]))

    async def wait_send_all_might_not_block(self) -> None:
        await trio.lowlevel.checkpoint()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._connection.send(b"CLSE", self.id, self._remote_id)
            self.scope.cancel()

    async def aclose(self) -> None:
        self.close()
