"""Ways to make a move run the code that it ran in the trace, each with more of its past than the last.

Code may depend on how its window was opened, on the last few inputs, or on data stored long before.
Nothing says which, so the cheap guesses are tried first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from atuad.device.actions import Install
from atuad.oracle.elements import view_of
from atuad.suite.moves import Code, Effect, Move
from atuad.suite.routes import as_restart

ALONE, ALONE_AGAIN, ENTERED, RECENT, STORED, LONG = LEVELS = range(6)
RECENT_MOVES, LONG_MOVES, STORED_MOVES = 5, 16, 5
WAY_TO_A_MOVE = 2  # a guess at the steps between two moves that were far apart


@dataclass(frozen=True, eq=False)
class Recipe:
    level: int
    moves: tuple[Move, ...]
    code: Code
    """What its last move ran."""

    @property
    def cost(self) -> int:
        between = WAY_TO_A_MOVE * (len(self.moves) - 1) if self.level == STORED else 0
        return sum(move.cost for move in self.moves) + between


def recipes_of(episode: Sequence[Move]) -> Iterator[Recipe]:
    """The past of a move matters where it ran something for the first time: the cause is nearest there."""
    seen: Code = 0
    for index, move in enumerate(episode):
        if move.crashed or not move.runs:
            continue
        goal = as_restart(move)
        yield Recipe(ALONE, (goal,), move.runs)
        yield Recipe(ALONE_AGAIN, (goal,), move.runs)
        if index and move.runs & ~seen:
            past = [
                each for each in episode[:index] if not (each.crashed or isinstance(each.cue.action, Install))
            ]
            entry = _entry(past, move)
            for level, before in (
                (ENTERED, entry),
                (RECENT, past[-RECENT_MOVES:]),
                (STORED, [*_stores(past, move, entry), *entry]),
                (LONG, past[-LONG_MOVES:]),
            ):
                yield Recipe(level, (*before, goal), move.runs & ~seen)
        seen |= move.runs


def _entry(past: Sequence[Move], move: Move) -> list[Move]:
    """The move that opened the window, and for a pop-up also the one that opened the window under it."""
    screen, found = move.cue.before, list[Move]()
    for earlier in reversed(past):
        if screen is None or earlier.cue.before is None or len(found) == 2:
            break
        if view_of(earlier.cue.before).window != view_of(screen).window:
            found.insert(0, earlier)
            screen = earlier.cue.before if view_of(earlier.cue.before).is_popup else None
    return found


def _stores(past: Sequence[Move], move: Move, entry: Sequence[Move]) -> list[Move]:
    """The last moves that stored something. If the move was made before, the cause is likely since then."""
    last_try = max((index for index, each in enumerate(past) if each.key == move.key), default=0)
    for part in (past[last_try:], past):
        latest: dict[object, Move] = {}
        for each in part:
            if each.effect is Effect.STORED and each not in entry:
                latest.pop(each.key, None)
                latest[each.key] = each
        if latest:
            return list(latest.values())[-STORED_MOVES:]
    return []
