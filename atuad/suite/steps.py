"""The steps of a trace or a walk, each with the code that it ran and what it seems to have stored."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from atuad.coverage import ProbeMap
from atuad.device.actions import Install, Restart
from atuad.replay import Command, Outcome
from atuad.replay.aiming import element_of
from atuad.replay.elements import Element
from atuad.replay.routes import RecordedStep

_SUBMITTING = ("click", "item_click", "back", "enter")

Code = int
"""A set of target instructions, with a bit for each: `&` intersects, and `bit_count` weighs."""


class CodeIndex:
    def __init__(self, probes: ProbeMap, covered: Iterable[int]) -> None:
        """Only the covered probes get bits, which keeps the numbers small."""
        ids = sorted(covered)
        counts = [probes.probes[each].count for each in ids]
        self._spans = dict(
            zip(ids, zip(itertools.accumulate(counts, initial=0), counts, strict=False), strict=True)
        )
        self._known: dict[frozenset[int], Code] = {}
        self.whole: Code = (1 << sum(counts)) - 1

    def code(self, probes: frozenset[int]) -> Code:
        if probes not in self._known:
            spans = (self._spans[each] for each in probes if each in self._spans)
            self._known[probes] = sum(((1 << count) - 1) << start for start, count in spans)
        return self._known[probes]


class Effect(IntEnum):
    """What a step seems to leave behind for later ones."""

    NONE = 0
    ON_SCREEN = 1
    STORED = 2


@dataclass(frozen=True, eq=False)
class CoveringStep(RecordedStep):
    runs: Code
    effect: Effect
    crashed: bool

    @classmethod
    def of(cls, step: RecordedStep, outcome: Outcome, index: CodeIndex) -> "CoveringStep":
        runs, crashed = index.code(outcome.seen.probes), bool(outcome.seen.crashes)
        return cls(
            step.command, step.input, step.source, step.destination, step.fills, runs, _effect(step), crashed
        )

    def as_restart(self) -> "CoveringStep":
        return replace(self, command=as_restart(self.command)) if self.command.starts_app else self


def read_episode(
    steps: Sequence[RecordedStep], outcomes: Sequence[Outcome], index: CodeIndex
) -> Iterator[CoveringStep]:
    return (CoveringStep.of(step, outcome, index) for step, outcome in zip(steps, outcomes, strict=True))


def as_restart(command: Command) -> Command:
    """Within a sequence nothing is installed. A restart is the nearest thing."""
    if not isinstance(command.action, Install):
        return command
    return Command(Restart(), command.number, waited_seconds=command.waited_seconds)


def needed_fills(step: RecordedStep) -> tuple[Command, ...]:
    """The text in a form matters only to a step that may submit it."""
    return step.fills if step.input.kind in _SUBMITTING else ()


def is_turned(step: RecordedStep) -> bool:
    return step.source is not None and step.command.before is not None and step.command.before.rotation != 0


def checked_state(element: Element | None) -> bool | None:
    """None unless it is a check box or the like, or a row with one."""
    if element is None or element.widget.scrollable:
        return None
    return next((each.checked for _, each in element.widget.walk() if each.checkable), None)


def _effect(step: RecordedStep) -> Effect:
    command, kind, source, destination = step.command, step.input.kind, step.source, step.destination
    if source is None or command.before is None or command.after == command.before:
        return Effect.NONE
    if kind not in _SUBMITTING:
        return Effect.ON_SCREEN if kind in ("swipe", "text") else Effect.NONE
    stays = source.resembles(destination)
    if step.fills and not stays:
        return Effect.STORED
    if kind == "back":
        return Effect.NONE
    is_same_activity = source.window.activity == destination.window.activity
    closes_popup = is_same_activity and source.window.is_popup and not destination.window.is_popup
    if closes_popup or checked_state(element_of(command.action, command.before)) is not None:
        return Effect.STORED
    return Effect.ON_SCREEN if stays else Effect.NONE
