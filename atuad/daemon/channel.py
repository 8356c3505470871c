"""Messages over a trio stream. Each frame has a deadline, so a stalled client is dropped."""

from collections.abc import Iterator
from contextlib import contextmanager

import trio

from atua_client import protocol


class ClientGone(Exception):
    """The client hung up or stalled. There is nobody to tell."""


class Channel:
    def __init__(self, stream: trio.abc.Stream) -> None:
        self._stream = stream

    async def send(self, message: protocol.Message) -> None:
        with _one_frame():
            await self._stream.send_all(protocol.encode_frame(message))

    async def receive(self) -> protocol.Message:
        with _one_frame():
            length = protocol.body_length(await self._read(protocol.HEADER_BYTES))
            return protocol.decode_body(await self._read(length))

    async def _read(self, length: int) -> bytes:
        data = bytearray()
        while len(data) < length:
            part = await self._stream.receive_some(length - len(data))
            if not part:
                raise ClientGone("it hung up")
            data += part
        return bytes(data)


@contextmanager
def _one_frame() -> Iterator[None]:
    try:
        with trio.fail_after(protocol.FRAME_LIMIT_SECONDS):
            yield
    except trio.TooSlowError as error:
        raise ClientGone("it stalled") from error
    except trio.BrokenResourceError as error:
        raise ClientGone("it hung up") from error
