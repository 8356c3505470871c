"""Reading a byte stream in pieces of a known size."""

import trio


class Reader:
    def __init__(self, stream: trio.abc.ReceiveStream) -> None:
        self._stream = stream
        self._buffer = bytearray()

    async def some(self, most: int = 1 << 20) -> bytes:
        """At least one byte, or none at the end of the stream."""
        if not self._buffer:
            self._buffer += await self._stream.receive_some()
        data = bytes(self._buffer[:most])
        del self._buffer[:most]
        return data

    async def exactly(self, count: int) -> bytes:
        while len(self._buffer) < count:
            data = await self._stream.receive_some()
            if not data:
                raise EOFError
            self._buffer += data
        return await self.some(count) if count else b""


ENDED = (EOFError, trio.BrokenResourceError, trio.ClosedResourceError)
"""What reading or writing raises when either side has gone."""
