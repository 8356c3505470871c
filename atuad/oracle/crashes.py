"""Groups a run's crashes, finds short steps for each, and tries those on the base."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from atuad.device import Crash
from atuad.device.actions import Action, VersionName
from atuad.oracle import shortcuts
from atuad.oracle.atlas import Atlas
from atuad.oracle.causes import Cause, Causes, class_of
from atuad.oracle.effort import Allowance
from atuad.oracle.evidence import Evidence, count_repeats
from atuad.oracle.laboratory import Laboratory, used_stand_in
from atuad.oracle.script import Cue, Outcome, cues_of, rank_of
from atuad.oracle.shortening import shorten
from atuad.oracle.symptoms import stable_id
from atuad.runfolder import Finding, RunFolder

LATE_CRASH_SECONDS = 2.0
MAX_ROUTES = 2
RECENT_STEPS = (10, 50)
MAX_UNCONFIRMED_STEPS = 200
_NOT_TRIED_ON_BASE = "There was no time left to try it on the base."


@dataclass(eq=False)
class Fault:
    cause: Cause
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


def faults_of(run: RunFolder, causes: Causes) -> list[Fault]:
    """What the trace alone says. The base's crashes and the device's limits are no faults of the update."""
    faults: dict[tuple[str, str], Fault] = {}
    ids: Counter[str] = Counter()
    for entry in run.trace():
        for crash in run.crashes(entry) if entry.version == "new" else ():
            if crash.device_limit:
                continue
            cause = causes.of(crash)
            if (key := (crash.kind, cause.key)) not in faults:
                ids[cause.id] += 1  # two lines of one method can fail in the same way
                finding = Finding(
                    id=cause.id if ids[cause.id] == 1 else stable_id(cause.id, ids[cause.id]),
                    kind=crash.kind,
                    title=cause.title,
                    reason="It was not tried on the base.",
                    action=entry.action,
                    process=crash.process,
                    log=cause.log,
                )
                faults[key] = Fault(cause, finding)
            faults[key].actions.append(entry.action)
    for fault in faults.values():
        count_repeats(fault.finding, fault.actions)
    return list(faults.values())


def crash_findings(run: RunFolder) -> tuple[Finding, ...]:
    """Grouped by cause and de-obfuscated, for a run that cannot be replayed. Blocks."""
    causes = Causes(run.job().options.mapping, (probe.method for probe in run.probes().probes))
    return tuple(fault.finding for fault in faults_of(run, causes))


class CrashInquiry:
    def __init__(
        self,
        laboratory: Laboratory,
        faults: Sequence[Fault],
        causes: dict[VersionName, Causes],
        evidence: Evidence,
    ) -> None:
        self._lab = laboratory
        self._faults = faults
        self._causes = causes
        self._evidence = evidence
        self._atlas = Atlas(laboratory.episodes)

    @property
    def new_crash_actions(self) -> set[int]:
        return {number for each in self._faults if each.finding.new_in_update for number in each.actions}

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
                if await self._reproduces(fault, script, share):
                    await self._shorten(fault, share.share(0.6))
                    break
            if fault.steps and compare:
                await self._try_on_base(fault, allowance)
            elif compare and fault.is_cut_short:
                fault.mark(
                    None, "There was no time left to find steps that show it again.", is_cut_short=True
                )
            elif compare:
                fault.mark(None, "No replay on the new version showed it again.")

    def weigh(self, on_base: Sequence[Outcome]) -> tuple[str, ...]:
        """Take in the replay of the whole run on the base. Gives the titles of crashes that only it had."""
        fixed: dict[str, str] = {}
        for outcome in on_base:
            for cause in map(self._causes["base"].of, _of_the_app(outcome)):
                known = False
                for fault in self._faults:
                    at_its_step = outcome.cue.number in fault.actions and fault.cause.resembles(cause)
                    if at_its_step or fault.cause.is_same_as(cause):
                        known = True
                        _mark_as_shared(fault, outcome.cue.number)
                if not known:
                    fixed.setdefault(cause.key, cause.title)
        return tuple(fixed.values())

    def findings(self) -> list[Finding]:
        """Blocks while it stores their screens."""
        for fault in self._faults:
            steps = fault.steps or self._lab.recorded_until(fault.actions[0])
            fault.finding.confirmed = bool(fault.steps)
            if 0 < len(steps) <= MAX_UNCONFIRMED_STEPS or fault.steps:
                self._evidence.attach(fault.finding, steps, fault.on_base)
        return [fault.finding for fault in self._faults]

    async def _try_routes(self, fault: Fault, allowance: Allowance) -> None:
        routes = filter(
            None, (shortcuts.direct(each, self._atlas) for each in self._lab.occurrences(fault.actions))
        )
        distinct = {tuple(cue.action for cue in route): route for route in routes}
        for key in sorted(distinct, key=len)[:MAX_ROUTES]:
            if fault.steps or key in fault.failed_routes:
                continue
            shown = await self._reproduces(fault, distinct[key], allowance, stand_ins=True)
            if not (shown or fault.is_cut_short):
                fault.failed_routes.add(key)

    def _longer_scripts(self, fault: Fault) -> Iterator[list[Cue]]:
        occurrences = self._lab.occurrences(fault.actions)
        if not occurrences:
            return
        first, atlas = min(occurrences, key=lambda each: each.index), self._atlas
        scripts = [
            shortcuts.recent(first, atlas, RECENT_STEPS[0]),
            shortcuts.after_upgrade(first, atlas, with_data=False),
            shortcuts.after_upgrade(first, atlas, with_data=True),
            shortcuts.recent(first, atlas, RECENT_STEPS[1]),
            first.prefix,
        ]
        yield from {tuple(cue.action for cue in each): each for each in scripts if each}.values()

    async def _reproduces(
        self, fault: Fault, script: Sequence[Cue], allowance: Allowance, *, stand_ins: bool = False
    ) -> bool:
        for stand_in in (0, 1) if stand_ins else (None,):
            if not allowance.affords(script):
                fault.is_cut_short = True
                break
            playback = await self._lab.play(script, "new", rejoin=False, stand_in=stand_in)
            steps = await self._with_late_crashes(playback.as_it_went())
            for index, step in enumerate(steps):
                if any(self._causes["new"].of(each).key == fault.cause.key for each in _of_the_app(step)):
                    if not fault.steps or rank_of(steps[: index + 1]) < rank_of(fault.steps):
                        fault.steps = steps[: index + 1]
                    return True
            if self._lab.replayer.is_out_of_time:
                fault.is_cut_short = True
                break
            if not used_stand_in(playback):
                break
        return False

    async def _with_late_crashes(self, steps: list[Outcome]) -> list[Outcome]:
        if not steps or steps[-1].seen.crashes:
            return steps
        last, later = steps[-1], await self._lab.replayer.linger(LATE_CRASH_SECONDS)
        if not later.crashes:
            return steps
        cue = replace(last.cue, after=later.screen, waited_seconds=last.waited + LATE_CRASH_SECONDS)
        return [
            *steps[:-1],
            replace(last, cue=cue, seen=replace(later, probes=last.seen.probes | later.probes)),
        ]

    async def _shorten(self, fault: Fault, allowance: Allowance) -> None:
        if any(step.cue.upgrades for step in fault.steps):
            await self._reproduces(fault, shortcuts.without_upgrade(cues_of(fault.steps)), allowance)
        await shorten(cues_of(fault.steps), lambda cues: self._reproduces(fault, cues, allowance))

    async def _try_on_base(self, fault: Fault, allowance: Allowance) -> None:
        """To call it new takes two rounds, since a race can spare the base once by chance."""
        script = cues_of(fault.steps)
        for is_last_round in (False, True):
            if not allowance.affords(script):
                return fault.mark(None, _NOT_TRIED_ON_BASE, is_cut_short=True)
            outcomes = await self._with_late_crashes(list((await self._lab.play(script, "base")).outcomes))
            if len(outcomes) < len(script):
                return fault.mark(None, _NOT_TRIED_ON_BASE, is_cut_short=True)
            fault.on_base = outcomes[-1] if outcomes[-1].sent else None
            is_new, reason = self._verdict(fault, outcomes)
            if is_last_round or not is_new:
                return fault.mark(is_new, reason)
        return None

    def _verdict(self, fault: Fault, on_base: Sequence[Outcome]) -> tuple[bool | None, str]:
        causes = [self._causes["base"].of(crash) for each in on_base for crash in _of_the_app(each)]
        if any(map(fault.cause.resembles, causes)):
            return False, "The same steps end in it on the base too."
        if len(on_base) == 1 and (deaths := on_base[0].seen.crashes):
            return False, f"Neither version starts on this device. The base ends with: {deaths[0].title}"
        if causes:
            return None, f"On the base, the same steps end in another crash: {causes[0].title}"
        if any(each.seen.crashes for each in on_base):
            return None, "On the base, the same steps meet a limit of the device."
        if on_base[-1].sent:
            return True, "The base takes the same steps without it."
        trouble = next(each.trouble for each in on_base if each.sent is None)
        changed = {class_of(method) for method in self._evidence.changed_methods(fault.steps[-1:])}
        if changed & fault.cause.classes:
            return True, f"It is in changed code, and the base cannot take its steps: {trouble}."
        return None, f"The base cannot take its steps: {trouble}."


def _of_the_app(outcome: Outcome) -> list[Crash]:
    return [crash for each in outcome.inputs for crash in each.seen.crashes if not crash.device_limit]


def _mark_as_shared(fault: Fault, action: int) -> None:
    if fault.finding.new_in_update:
        fault.mark(None, f"The base takes these steps without it, but has one like it at action {action}.")
    elif fault.finding.new_in_update is None and fault.on_base is None:
        fault.mark(False, f"The base has it too, at action {action}.")
