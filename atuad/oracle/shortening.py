"""Cuts steps out of a sequence for as long as it still shows its fault.

Each try costs a start of the app, and plain delta debugging wastes most on sequences that cannot even be
walked. So only round trips are cut: stretches that end in the window where they began.
"""

from collections.abc import Awaitable, Callable, Iterator, Sequence

from atuad.device.actions import EnterText, Install
from atuad.model.abstraction import target_of
from atuad.oracle.elements import view_of
from atuad.oracle.script import Cue

MAX_TRIES = 14


async def shorten(cues: Sequence[Cue], still_shows: Callable[[list[Cue]], Awaitable[bool]]) -> None:
    """`still_shows` keeps the results. The installs and the last step always stay."""
    kept = set(range(len(cues)))
    tried: set[frozenset[int]] = set()

    async def cut(trips: Sequence[range]) -> None:
        rest = frozenset(kept.difference(*trips))
        if len(rest) < len(kept) and rest not in tried and len(tried) < MAX_TRIES:
            tried.add(rest)
            if await still_shows([cues[index] for index in sorted(rest)]):
                kept.intersection_update(rest)

    def left(trips: Sequence[range]) -> list[range]:
        return [trip for trip in trips if trip.start in kept]

    trips = list(_round_trips(cues, range(len(cues) - 1)))
    while trips:
        await cut(trips)
        await cut([trip for trip in trips if not _enters_data(cues[trip.start : trip.stop])])
        size = len(left(trips))
        while size > 1:
            size, trips = (size + 1) // 2, left(trips)
            for start in range(0, len(trips), size):
                await cut(trips[start : start + size])
        trips = [inner for trip in left(trips) for inner in _round_trips(cues, trip[1:-1])]


def _round_trips(cues: Sequence[Cue], span: range) -> Iterator[range]:
    start = span.start
    while start < span.stop:
        end = _end_of_trip(cues, range(start, span.stop))
        if end > start:
            yield range(start, end)
        start = max(end, start + 1)


def _end_of_trip(cues: Sequence[Cue], span: range) -> int:
    """Its start, if the steps never come back. An upgrade starts the app anew, wherever they have led."""
    origin = cues[span.start].before
    for index in span:
        after = cues[index].after
        if isinstance(cues[index].action, Install):
            return index
        if origin is None or after is None or view_of(after).place == view_of(origin).place:
            return index + 1
    return span.stop if cues[span.stop].upgrades else span.start


def _enters_data(cues: Sequence[Cue]) -> bool:
    return any(isinstance(cue.action, EnterText) or _toggles(cue) for cue in cues)


def _toggles(cue: Cue) -> bool:
    target = target_of(cue.action)
    if target is None or cue.before is None:
        return False
    return any(w.checkable for path, w in cue.before.widgets() if path[: len(target.path)] == target.path)
