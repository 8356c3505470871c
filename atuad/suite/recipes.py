"""Ways to make a step run the code that it ran in the trace, each with more of its past than the last.

Code may depend on how its window was opened, on the last few inputs, or on data stored long before.
Nothing says which, so the cheap guesses are tried first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from atuad.device.actions import Install
from atuad.suite.steps import Code, CoveringStep, Effect, needed_fills

ALONE, ALONE_AGAIN, ENTERED, RECENT, STORED, LONG = LEVELS = range(6)
RECENT_STEPS, LONG_STEPS, STORED_STEPS = 5, 16, 5  # a longer past costs more steps than its code is worth
WAY_TO_A_STEP = 2  # a guess at the steps between two steps that were far apart


@dataclass(frozen=True, eq=False)
class Recipe:
    level: int
    steps: tuple[CoveringStep, ...]
    code: Code
    """What its last step ran."""

    @property
    def cost(self) -> int:
        between = WAY_TO_A_STEP * (len(self.steps) - 1) if self.level == STORED else 0
        return sum(1 + len(needed_fills(step)) for step in self.steps) + between


def recipes_of(episode: Sequence[CoveringStep]) -> Iterator[Recipe]:
    """The past of a step matters where it ran something for the first time: the cause is nearest there."""
    seen: Code = 0
    for index, step in enumerate(episode):
        if step.crashed or not step.runs:
            continue
        goal = step.as_restart()
        yield Recipe(ALONE, (goal,), step.runs)
        yield Recipe(ALONE_AGAIN, (goal,), step.runs)
        if index and step.runs & ~seen:
            past = list(filter(_may_matter, episode[:index]))
            entry = _entry(past, step)
            for level, before in (
                (ENTERED, entry),
                (RECENT, past[-RECENT_STEPS:]),
                (STORED, [*_stores(past, step, entry), *entry]),
                (LONG, past[-LONG_STEPS:]),
            ):
                yield Recipe(level, (*before, goal), step.runs & ~seen)
        seen |= step.runs


def _may_matter(step: CoveringStep) -> bool:
    is_inert = step.command.before == step.command.after and not step.runs
    return not (is_inert or step.crashed or isinstance(step.command.action, Install))


def _entry(past: Sequence[CoveringStep], step: CoveringStep) -> list[CoveringStep]:
    """The step that opened the window, and for a pop-up also the one that opened the window under it."""
    screen, found = step.source, list[CoveringStep]()
    for earlier in reversed(past):
        if screen is None or earlier.source is None or len(found) == 2:
            break
        if earlier.source.window != screen.window:
            found.insert(0, earlier)
            screen = earlier.source if earlier.source.window.is_popup else None
    return found


def _stores(
    past: Sequence[CoveringStep], step: CoveringStep, entry: Sequence[CoveringStep]
) -> list[CoveringStep]:
    """The last steps that stored something. If the step was made before, the cause is likely since then."""
    last_try = max((index for index, each in enumerate(past) if each.input == step.input), default=0)
    for part in (past[last_try:], past):
        latest: dict[object, CoveringStep] = {}
        for each in part:
            if each.effect is Effect.STORED and each not in entry:
                latest.pop(each.input, None)
                latest[each.input] = each
        if latest:
            return list(latest.values())[-STORED_STEPS:]
    return []
