"""A run's crashes as faults: grouped by cause, and judged by what the base does on the same steps."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from atuad.device import Crash
from atuad.oracle.crashes.causes import Cause, Causes, class_of
from atuad.oracle.evidence import Evidence, count_repeats
from atuad.oracle.faults import NOT_TRIED, Fault
from atuad.oracle.screens.symptoms import stable_id
from atuad.replay import Outcome
from atuad.runfolder import Finding, RunFolder


@dataclass(eq=False, kw_only=True)
class CrashFault(Fault):
    cause: Cause
    causes: Causes
    base_causes: Causes

    def is_shown_by(self, step: Outcome) -> bool:
        return any(self.causes.of(each).key == self.cause.key for each in _of_the_app(step))

    def judge(self, on_base: Sequence[Outcome], evidence: Evidence) -> tuple[bool | None, str]:
        causes = [self.base_causes.of(crash) for each in on_base for crash in _of_the_app(each)]
        if any(map(self.cause.resembles, causes)):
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
        changed = {class_of(method) for method in evidence.changed_methods(self.steps[-1:])}
        if changed & self.cause.classes:
            return True, f"It is in changed code, and the base cannot take its steps: {trouble}."
        return None, f"The base cannot take its steps: {trouble}."


def crash_faults(run: RunFolder, own_methods: Iterable[str], base_causes: Causes) -> list[CrashFault]:
    """What the trace alone says. The base's crashes and the device's limits are no faults of the update."""
    causes = Causes(run.job().options.mapping, own_methods)
    faults: dict[tuple[str, str], CrashFault] = {}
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
                    reason=NOT_TRIED,
                    action=entry.action,
                    process=crash.process,
                    log=cause.log,
                )
                faults[key] = CrashFault(finding, cause=cause, causes=causes, base_causes=base_causes)
            faults[key].actions.append(entry.action)
    for fault in faults.values():
        count_repeats(fault.finding, fault.actions)
    return list(faults.values())


def crash_findings(run: RunFolder) -> tuple[Finding, ...]:
    """Grouped by cause and de-obfuscated, for a run that cannot be replayed. Blocks."""
    faults = crash_faults(run, (probe.method for probe in run.probes().probes), Causes(None))
    return tuple(fault.finding for fault in faults)


def weigh(faults: Sequence[CrashFault], on_base: Sequence[Outcome], base_causes: Causes) -> tuple[str, ...]:
    """Take in the replay of the whole run on the base. Gives the titles of crashes that only it had."""
    fixed: dict[str, str] = {}
    for outcome in on_base:
        for cause in map(base_causes.of, _of_the_app(outcome)):
            known = False
            for fault in faults:
                at_its_step = outcome.command.number in fault.actions and fault.cause.resembles(cause)
                if at_its_step or fault.cause.is_same_as(cause):
                    known = True
                    _mark_as_shared(fault, outcome.command.number)
            if not known:
                fixed.setdefault(cause.key, cause.title)
    return tuple(fixed.values())


def _of_the_app(outcome: Outcome) -> list[Crash]:
    return [crash for each in outcome.inputs for crash in each.seen.crashes if not crash.device_limit]


def _mark_as_shared(fault: Fault, action: int) -> None:
    if fault.finding.new_in_update:
        fault.mark(None, f"The base takes these steps without it, but has one like it at action {action}.")
    elif fault.finding.new_in_update is None and fault.on_base is None:
        fault.mark(False, f"The base has it too, at action {action}.")
