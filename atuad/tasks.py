"""Nurseries whose errors can be caught by their class."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager

import trio

from atuad.errors import AtuadError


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
    raise cause
