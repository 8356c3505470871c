"""Cuts the loops out of a walk: wrong turns, and recipes that failed."""

from collections.abc import Callable, Iterator, Sequence

from atuad.device.actions import Install
from atuad.suite.steps import CoveringStep, Effect, is_turned
from atuad.suite.walk import WalkStep


def prunings(taken: Sequence[WalkStep]) -> Iterator[list[CoveringStep]]:
    """Each is longer than the one before, and likelier to run all that the walk ran."""
    rules: tuple[Callable[[WalkStep], bool], ...] = (
        lambda entry: entry.prepares,
        lambda entry: entry.prepares or entry.step.effect is Effect.STORED,
        lambda _: True,
    )
    length = 0
    for rule in rules:
        steps = _shortest(up_to_last_gain(taken), rule)
        if len(steps) > length:
            length = len(steps)
            yield steps


def up_to_last_gain(taken: Sequence[WalkStep]) -> Sequence[WalkStep]:
    return taken[: max((index + 1 for index, entry in enumerate(taken) if entry.gain), default=0)]


def _shortest(taken: Sequence[WalkStep], is_needed: Callable[[WalkStep], bool]) -> list[CoveringStep]:
    """The shortest subsequence in which each step is offered by the screen that the one before it led to.

    So a detour that made a record stays, if a later step taps a row that was not there before it.
    """
    groups = list(_groups(taken))
    best: dict[int, list[CoveringStep]] = {}
    for index, group in enumerate(groups):
        steps = [entry.step for entry in group]
        ways = [way for earlier, way in best.items() if earlier == index - 1 or _can_follow(way[-1], steps)]
        way = [*min(ways, key=len, default=[]), *steps]
        if any(
            each.gain or is_needed(each) or isinstance(each.step.command.action, Install) for each in group
        ):
            best.clear()
        best[index] = way
    return best.get(len(groups) - 1, [])


def _groups(taken: Sequence[WalkStep]) -> Iterator[Sequence[WalkStep]]:
    start = 0
    for index, entry in enumerate(taken, 1):
        if not entry.belongs_to_next or index == len(taken):
            yield taken[start:index]
            start = index


def _can_follow(last: CoveringStep, steps: Sequence[CoveringStep]) -> bool:
    is_turned_after = last.command.after is not None and last.command.after.rotation != 0
    ends = (steps[0], steps[-1])
    return is_turned_after == is_turned(steps[0]) and all(
        last.destination.can_repeat(each.input, each.source) for each in ends
    )
