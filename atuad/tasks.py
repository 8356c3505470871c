"""Nurseries whose errors can be caught by their class, ending one on a signal, and taking turns."""

import signal
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager

import trio

from atuad.errors import AtuadError

_TURN: trio.lowlevel.RunVar[trio.Lock] = trio.lowlevel.RunVar("turn")


class Signalled(KeyboardInterrupt):
    """We were asked to stop, and have cleaned up."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


def sole_cause(error: BaseException) -> BaseException:
    """The one error that a group stands for. A group with several of our own bugs stays whole."""
    errors = [leaf for leaf in _leaves(error) if not isinstance(leaf, trio.Cancelled)]
    expected = all(isinstance(leaf, AtuadError | KeyboardInterrupt) for leaf in errors)
    return errors[0] if errors and (expected or len(errors) == 1) else error


def _leaves(error: BaseException) -> Iterator[BaseException]:
    if isinstance(error, BaseExceptionGroup):
        for member in error.exceptions:
            yield from _leaves(member)
    else:
        yield error


@asynccontextmanager
async def open_nursery() -> AsyncIterator[trio.Nursery]:
    """Like trio's, but raises the `sole_cause` in place of an exception group."""
    try:
        async with trio.open_nursery() as nursery:
            yield nursery
    except BaseExceptionGroup as group:
        cause = sole_cause(group)
    else:
        return
    raise cause from cause.__cause__ or cause.__context__  # not from the cancellation of other tasks


async def take_turn() -> None:
    """Call before some milliseconds of computing. One caller goes on in each pass of the loop.

    A client's request takes several passes, and would otherwise wait in each for every session that is ready.
    """
    try:
        turn = _TURN.get()
    except LookupError:
        _TURN.set(turn := trio.Lock())
    async with turn:
        await trio.lowlevel.checkpoint()


@asynccontextmanager
async def cancel_on_signals() -> AsyncIterator[None]:
    """On Ctrl-C, SIGTERM or SIGHUP, cancel the block, let it clean up, and raise Signalled."""
    wanted = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        wanted.append(signal.SIGHUP)
    received: list[int] = []
    block = trio.CancelScope()

    async def watch(signals: AsyncIterator[int]) -> None:
        async for number in signals:
            received.append(number)
            block.cancel()

    with trio.open_signal_receiver(*wanted) as signals:
        async with open_nursery() as nursery:
            nursery.start_soon(watch, signals)
            with block:
                yield
            nursery.cancel_scope.cancel()
    if received:
        raise Signalled(received[0])
