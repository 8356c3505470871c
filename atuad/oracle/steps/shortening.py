"""Cuts steps out of a sequence for as long as it still shows its fault.

Each try costs a start of the app, and plain delta debugging wastes most on sequences that cannot even be
walked. So only round trips are cut: stretches that end in the window where they began.
"""

from collections.abc import Awaitable, Callable, Iterator, Sequence

from atuad.device.actions import EnterText, Install
from atuad.model.abstraction import target_of
from atuad.replay.elements import view_of
from atuad.replay.script import Command

MAX_TRIES = 14  # each costs a start of the app, and the later ones cut little


async def shorten(
    commands: Sequence[Command], still_shows: Callable[[list[Command]], Awaitable[bool]]
) -> None:
    """`still_shows` keeps the results. The installs and the last step always stay."""
    kept = set(range(len(commands)))
    tried: set[frozenset[int]] = set()

    async def cut(trips: Sequence[range]) -> None:
        rest = frozenset(kept.difference(*trips))
        if len(rest) < len(kept) and rest not in tried and len(tried) < MAX_TRIES:
            tried.add(rest)
            if await still_shows([commands[index] for index in sorted(rest)]):
                kept.intersection_update(rest)

    def left(trips: Sequence[range]) -> list[range]:
        return [trip for trip in trips if trip.start in kept]

    trips = list(_round_trips(commands, range(len(commands) - 1)))
    while trips:
        await cut(trips)
        await cut([trip for trip in trips if not _enters_data(commands[trip.start : trip.stop])])
        size = len(left(trips))
        while size > 1:
            size, trips = (size + 1) // 2, left(trips)
            for start in range(0, len(trips), size):
                await cut(trips[start : start + size])
        trips = [inner for trip in left(trips) for inner in _round_trips(commands, trip[1:-1])]


def _round_trips(commands: Sequence[Command], span: range) -> Iterator[range]:
    start = span.start
    while start < span.stop:
        end = _end_of_trip(commands, range(start, span.stop))
        if end > start:
            yield range(start, end)
        start = max(end, start + 1)


def _end_of_trip(commands: Sequence[Command], span: range) -> int:
    """Its start, if the steps never come back. An upgrade starts the app anew, wherever they have led."""
    origin = commands[span.start].before
    for index in span:
        after = commands[index].after
        if isinstance(commands[index].action, Install):
            return index
        if origin is None or after is None or view_of(after).place == view_of(origin).place:
            return index + 1
    return span.stop if commands[span.stop].upgrades else span.start


def _enters_data(commands: Sequence[Command]) -> bool:
    return any(isinstance(command.action, EnterText) or _toggles(command) for command in commands)


def _toggles(command: Command) -> bool:
    target = target_of(command.action)
    if target is None or command.before is None:
        return False
    return any(w.checkable for path, w in command.before.widgets() if path[: len(target.path)] == target.path)
