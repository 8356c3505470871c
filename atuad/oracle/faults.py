"""Finds short steps to each fault of a run, and tries those on the base.

A fault is something that the new version shows by itself: a crash, a freeze, or a screen that fails a check.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from atuad.device.actions import Action
from atuad.oracle.evidence import Evidence
from atuad.oracle.steps import shortcuts
from atuad.oracle.steps.effort import Allowance, cost_of
from atuad.oracle.steps.replays import Replays, used_stand_in
from atuad.oracle.steps.shortening import shorten
from atuad.replay.script import Command, Outcome, commands_of, rank_of
from atuad.runfolder import Finding

LATE_CRASH_SECONDS = 2.0  # a background thread may crash a moment after the screen has settled
MAX_ROUTES = 2  # if the shortest routes do not show a fault, it needs data, and longer ones will not either
RECENT_STEPS = (10, 50)  # about one form, and about one visit to each window
MAX_UNCONFIRMED_STEPS = 200  # nobody follows a longer list by hand
SHORTENING_SHARE = 0.6  # of a fault's effort; the rest is for its verdict
NOT_TRIED = "It was not tried on the base."
_NOT_TRIED_ON_BASE = "There was no time left to try it on the base."


@dataclass(eq=False)
class Fault(ABC):
    finding: Finding
    actions: list[int] = field(default_factory=list)
    steps: list[Outcome] = field(default_factory=list)
    """The shortest replay that ended in it."""
    on_base: Outcome | None = None
    is_cut_short: bool = False
    """Whether a replay that its verdict needs was left out for lack of time or effort."""
    failed_routes: set[tuple[Action, ...]] = field(default_factory=set)

    def mark(self, is_new: bool | None, reason: str, *, is_cut_short: bool = False) -> None:
        self.finding.new_in_update, self.finding.reason, self.is_cut_short = is_new, reason, is_cut_short

    @abstractmethod
    def is_shown_by(self, step: Outcome) -> bool:
        """For a step on the new version."""

    @abstractmethod
    def judge(self, on_base: Sequence[Outcome], evidence: Evidence) -> tuple[bool | None, str]:
        """Whether it is new, and why, given what its steps did on the base."""


class FaultTriage:
    def __init__(self, replays: Replays, faults: Sequence[Fault], evidence: Evidence) -> None:
        self._replays = replays
        self._faults = faults
        self._evidence = evidence

    @property
    def unjudged(self) -> list[Fault]:
        """Those that the time or the effort did not suffice for."""
        return [each for each in self._faults if each.is_cut_short]

    async def investigate(self, faults: Sequence[Fault], allowance: Allowance, *, compare: bool) -> None:
        """Every fault gets its cheap tries and its verdict before any gets the costly ones."""
        for fault in faults:
            fault.is_cut_short = False
            await self._try_routes(fault, allowance)
            if fault.steps and compare:
                await self._try_on_base(fault, allowance)
        left = [fault for fault in faults if not fault.steps]
        for position, fault in enumerate(left):
            share = allowance.share(min(1, 2 / (len(left) - position)))
            for script in self._longer_scripts(fault):
                if await self._reproduces(fault, script, share, stand_ins=True):
                    await self._shorten(fault, _for_shortening(fault, share))
                    break
            if fault.steps and compare:
                await self._try_on_base(fault, allowance)
            elif compare and fault.is_cut_short:
                fault.mark(
                    None, "There was no time left to find steps that show it again.", is_cut_short=True
                )
            elif compare:
                fault.mark(None, "No replay on the new version showed it again.")

    def findings(self) -> list[Finding]:
        """Blocks while it stores their screens."""
        for fault in self._faults:
            steps = fault.steps or self._replays.recorded_until(fault.actions[0])
            fault.finding.confirmed = bool(fault.steps)
            if 0 < len(steps) <= MAX_UNCONFIRMED_STEPS or fault.steps:
                self._evidence.attach(fault.finding, steps, fault.on_base)
        return [fault.finding for fault in self._faults]

    async def _try_routes(self, fault: Fault, allowance: Allowance) -> None:
        routes = filter(
            None,
            (
                shortcuts.direct(each, self._replays.routes)
                for each in self._replays.occurrences(fault.actions)
            ),
        )
        distinct = {tuple(command.action for command in route): route for route in routes}
        for key in sorted(distinct, key=len)[:MAX_ROUTES]:
            if fault.steps or key in fault.failed_routes:
                continue
            shown = await self._reproduces(fault, distinct[key], allowance, stand_ins=True)
            if not (shown or fault.is_cut_short):
                fault.failed_routes.add(key)

    def _longer_scripts(self, fault: Fault) -> Iterator[list[Command]]:
        occurrences = self._replays.occurrences(fault.actions)
        if not occurrences:
            return
        first, routes = min(occurrences, key=lambda each: each.index), self._replays.routes
        scripts = [
            shortcuts.recent(first, routes, RECENT_STEPS[0]),
            shortcuts.after_upgrade(first, routes, with_data=False),
            shortcuts.after_upgrade(first, routes, with_data=True),
            shortcuts.recent(first, routes, RECENT_STEPS[1]),
            first.prefix,
        ]
        yield from {tuple(command.action for command in each): each for each in scripts if each}.values()

    async def _reproduces(
        self, fault: Fault, script: Sequence[Command], allowance: Allowance, *, stand_ins: bool = False
    ) -> bool:
        for stand_in in (0, 1) if stand_ins else (None,):
            if not allowance.affords(script):
                fault.is_cut_short = True
                break
            playback = await self._replays.play(script, "new", rejoin=False, stand_in=stand_in)
            steps = await self._with_late_crashes(playback.as_it_went())
            for index, step in enumerate(steps):
                if fault.is_shown_by(step):
                    if not fault.steps or rank_of(steps[: index + 1]) < rank_of(fault.steps):
                        fault.steps = steps[: index + 1]
                    return True
            if self._replays.replayer.is_out_of_time:
                fault.is_cut_short = True
                break
            if not used_stand_in(playback):
                break
        return False

    async def _with_late_crashes(self, steps: list[Outcome]) -> list[Outcome]:
        if not steps or steps[-1].seen.crashes:
            return steps
        last, later = steps[-1], await self._replays.replayer.linger(LATE_CRASH_SECONDS)
        if not later.crashes:
            return steps
        command = replace(last.command, after=later.screen, waited_seconds=last.waited + LATE_CRASH_SECONDS)
        return [
            *steps[:-1],
            replace(last, command=command, seen=replace(later, probes=last.seen.probes | later.probes)),
        ]

    async def _shorten(self, fault: Fault, allowance: Allowance) -> None:
        if any(step.command.upgrades for step in fault.steps):
            await self._reproduces(fault, shortcuts.without_upgrade(commands_of(fault.steps)), allowance)
        await shorten(commands_of(fault.steps), lambda commands: self._reproduces(fault, commands, allowance))

    async def _try_on_base(self, fault: Fault, allowance: Allowance) -> None:
        """To call it new takes two rounds, since a race can spare the base once by chance."""
        script = commands_of(fault.steps)
        for is_last_round in (False, True):
            if not allowance.affords(script):
                return fault.mark(None, _NOT_TRIED_ON_BASE, is_cut_short=True)
            outcomes = await self._with_late_crashes(
                list((await self._replays.play(script, "base")).outcomes)
            )
            if len(outcomes) < len(script):
                return fault.mark(None, _NOT_TRIED_ON_BASE, is_cut_short=True)
            fault.on_base = outcomes[-1] if outcomes[-1].sent else None
            is_new, reason = fault.judge(outcomes, self._evidence)
            if is_last_round or not is_new:
                return fault.mark(is_new, reason)
        return None


def _for_shortening(fault: Fault, allowance: Allowance) -> Allowance:
    """Leaves enough for two replays on the base, unless only shorter steps could be afforded there."""
    verdict = 2 * cost_of(commands_of(fault.steps))
    spare = 1 - verdict / allowance.left if verdict < allowance.left else 1
    return allowance.share(min(SHORTENING_SHARE, spare))
