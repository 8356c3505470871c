"""Cuts the loops out of a walk: wrong turns, and recipes that failed."""

from collections.abc import Callable, Iterator, Sequence

from atuad.device.actions import Install, Rotate
from atuad.suite.moves import Effect, Move
from atuad.suite.walk import Stride


def prunings(strides: Sequence[Stride]) -> Iterator[list[Move]]:
    """Each is longer than the one before, and likelier to run all that the walk ran."""
    rules: tuple[Callable[[Stride], bool], ...] = (
        lambda stride: stride.prepares,
        lambda stride: stride.prepares or stride.move.effect is Effect.STORED,
        lambda _: True,
    )
    length = 0
    for rule in rules:
        moves = _shortest(up_to_last_gain(strides), rule)
        if len(moves) > length:
            length = len(moves)
            yield moves


def up_to_last_gain(strides: Sequence[Stride]) -> Sequence[Stride]:
    return strides[: max((index + 1 for index, stride in enumerate(strides) if stride.gain), default=0)]


def _shortest(strides: Sequence[Stride], is_needed: Callable[[Stride], bool]) -> list[Move]:
    """The shortest subsequence in which each step is offered by the screen that the one before it led to.

    So a detour that made a record stays, if a later step taps a row that was not there before it.
    """
    groups = list(_groups(strides))
    best: dict[int, list[Move]] = {}
    for index, group in enumerate(groups):
        moves = [stride.move for stride in group]
        needs = {move.need for move in (moves[0], moves[-1])}
        ways = [
            way
            for earlier, way in best.items()
            if earlier == index - 1
            or (needs <= way[-1].leads_to and _turned_after(way[-1]) == moves[0].turned)
        ]
        way = [*min(ways, key=len, default=[]), *moves]
        if any(each.gain or is_needed(each) or isinstance(each.move.cue.action, Install) for each in group):
            best.clear()
        best[index] = way
    return best.get(len(groups) - 1, [])


def _groups(strides: Sequence[Stride]) -> Iterator[Sequence[Stride]]:
    start = 0
    for index, stride in enumerate(strides, 1):
        if not stride.belongs_to_next or index == len(strides):
            yield strides[start:index]
            start = index


def _turned_after(move: Move) -> bool:
    action = move.cue.action
    return action.rotation != 0 if isinstance(action, Rotate) else move.turned
