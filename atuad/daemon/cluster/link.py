"""Messages between the daemon and a task, through two queues on the Dask scheduler.

The queues are short, so the scheduler holds little, and a fast sender waits. Each side beats, and gives
the other up when it falls silent: a task must not hold its device for a daemon that hangs.
"""

import functools
import math
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar

import distributed
import msgspec
import trio

from atuad.daemon.cluster.messages import DECODER, Beat, Message
from atuad.errors import DeviceError
from atuad.tasks import open_nursery

QUEUE_LENGTH = 8
POLL_SECONDS = 0.2  # a `get` that waits would log an error on the scheduler at each timeout
BEAT_SECONDS = 5
SILENCE_LIMIT_SECONDS = 120
CALL_LIMIT_SECONDS = 120

_Result = TypeVar("_Result")


async def call_dask(function: Callable[..., _Result], *arguments: Any, **options: Any) -> _Result:
    """Dask's calls block, some for ever, and raise whatever their connection does."""
    call = functools.partial(function, *arguments, **options)
    try:
        with trio.fail_after(CALL_LIMIT_SECONDS):
            return await trio.to_thread.run_sync(
                call, abandon_on_cancel=True, limiter=trio.CapacityLimiter(1)
            )
    except trio.TooSlowError as error:
        raise DeviceError(f"Dask gave no answer in {CALL_LIMIT_SECONDS} s") from error
    except Exception as error:
        raise DeviceError(f"Dask failed: {str(error) or type(error).__name__}") from error


class Link:
    def __init__(self, outgoing: distributed.Queue, incoming: distributed.Queue, peer: str) -> None:
        self._outgoing = outgoing
        self._incoming = incoming
        self._peer = peer
        self._heard = trio.Event()
        self._arrived, self._inbox = trio.open_memory_channel[Message](0)

    async def send(self, message: Message) -> None:
        await call_dask(self._outgoing.put, msgspec.msgpack.encode(message), timeout=CALL_LIMIT_SECONDS)

    async def send_all(self, messages: Iterator[Message]) -> None:
        """The iterator may block."""
        while message := await trio.to_thread.run_sync(next, messages, None):
            await self.send(message)

    async def receive(self) -> Message:
        """If it is cancelled, no message is lost."""
        try:
            return await self._inbox.receive()
        except trio.EndOfChannel:
            raise DeviceError(f"the link to {self._peer} is closed") from None

    async def listen(self, patience: float) -> None:
        """`patience` is how long the first message may take."""
        with self._arrived:
            give_up_at = trio.current_time() + patience
            while True:
                if bodies := await call_dask(self._incoming.get, batch=True):
                    self._heard.set()
                    for message in map(DECODER.decode, bodies):
                        if not isinstance(message, Beat):
                            await self._arrived.send(message)
                    give_up_at = trio.current_time() + SILENCE_LIMIT_SECONDS
                elif trio.current_time() >= give_up_at:
                    raise DeviceError(f"{self._peer} has been silent for {SILENCE_LIMIT_SECONDS} s")
                else:
                    await trio.sleep(POLL_SECONDS)

    async def beat(self, *, at_once: bool) -> None:
        if not at_once:
            await self._heard.wait()
        while True:
            await self.send(Beat())
            await trio.sleep(BEAT_SECONDS)


@asynccontextmanager
async def open_link(client: distributed.Client, name: str, *, on_worker: bool) -> AsyncIterator[Link]:
    """The daemon waits without limit for a task to begin, since another daemon's may have its device."""
    queues = []
    try:
        for end in ("daemon", "worker") if on_worker else ("worker", "daemon"):
            queues.append(await call_dask(distributed.Queue, f"{name}-to-{end}", client, QUEUE_LENGTH))
        link = Link(queues[0], queues[1], "the daemon" if on_worker else "the worker")
        async with open_nursery() as nursery:
            nursery.start_soon(link.listen, SILENCE_LIMIT_SECONDS if on_worker else math.inf)
            nursery.start_soon(functools.partial(link.beat, at_once=on_worker))
            yield link
            nursery.cancel_scope.cancel()
    finally:
        for queue in queues:
            with suppress(Exception):  # it only posts a message, to a scheduler that may be gone
                queue.close()
