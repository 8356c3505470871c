"""Messages over a trio stream. Each frame has a deadline, so a stalled client is dropped."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import TypeVar

import trio

from atua_client import protocol
from atuad.tasks import open_nursery

_Message = TypeVar("_Message", bound=protocol.Message)


class ClientGone(Exception):
    """The client hung up or stalled. There is nobody to tell."""


class Channel:
    def __init__(self, stream: trio.abc.Stream) -> None:
        self._stream = stream
        self._frames = protocol.FrameDecoder()
        self._held = b""

    def hold(self, message: protocol.Message) -> None:
        """Send it with the next message, or before the next wait. Each turn of a busy loop costs time."""
        self._held += protocol.encode_frame(message)

    async def send(self, *messages: protocol.Message) -> None:
        data, self._held = b"".join([self._held, *map(protocol.encode_frame, messages)]), b""
        with _one_frame():
            await self._stream.send_all(data)

    async def receive(self, kind: type[_Message]) -> _Message:
        with _one_frame():
            while (message := self._frames.next_message()) is None:
                if self._held:
                    await self.send()
                if not (data := await self._stream.receive_some(protocol.CHUNK_BYTES)):
                    raise ClientGone("it hung up")
                self._frames.feed(data)
        if not isinstance(message, kind):
            raise protocol.unexpected(message)
        return message

    @asynccontextmanager
    async def working(self) -> AsyncIterator[None]:
        """Keep the client waiting through a slow step, which must send nothing itself."""
        done = trio.Event()

        async def beat() -> None:
            while True:
                with trio.move_on_after(protocol.HEARTBEAT_SECONDS):
                    return await done.wait()
                await self.send(protocol.Working())

        async with open_nursery() as nursery:
            nursery.start_soon(beat)
            yield
            done.set()


@contextmanager
def _one_frame() -> Iterator[None]:
    try:
        with trio.fail_after(protocol.FRAME_LIMIT_SECONDS):
            yield
    except trio.TooSlowError as error:
        raise ClientGone("it stalled") from error
    except trio.BrokenResourceError as error:
        raise ClientGone("it hung up") from error
