"""Judges a run whose exploring is over."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import trio

from atuad.device import Versions
from atuad.device.actions import VersionName
from atuad.inputs import Inputs
from atuad.oracle.causes import Causes
from atuad.oracle.crashes import CrashInquiry, Fault, faults_of
from atuad.oracle.describing import difference_findings
from atuad.oracle.differences import DifferenceInquiry
from atuad.oracle.effort import Allowance, cost_of
from atuad.oracle.evidence import Evidence
from atuad.oracle.laboratory import Laboratory
from atuad.oracle.replayer import Replayer
from atuad.oracle.script import episodes, recorded
from atuad.oracle.survey import Survey, survey
from atuad.oracle.suspects import Suspects
from atuad.oracle.symptoms import Symptoms
from atuad.runfolder import RunFolder, RunWriter
from atuad.runfolder.findings import Comparison, Finding

# The effort for crashes and for differences, as shares of the exploring. A short run gets the least cost.
CRASH_SHARE, LEAST_CRASH_COST = 0.5, 800
VERDICT_COST = 150  # for each crash: a few short tries on the new version, and two on the base
DIFFERENCE_SHARE, LEAST_DIFFERENCE_COST = 1.0, 1200
# The share of a time limit by which each stage must end, so that the next has some.
_CRASHES_END, _SURVEY_ENDS = 0.3, 0.7


@dataclass(frozen=True)
class Verdict:
    findings: tuple[Finding, ...]
    comparison: Comparison | None = None
    skipped: str | None = None
    """Why a comparison that began is not complete."""


async def judge(
    run: RunFolder,
    writer: RunWriter,
    versions: Versions,
    inputs: Inputs,
    on_progress: Callable[[int], None] | None = None,
    *,
    limit_seconds: float = math.inf,
) -> Verdict:
    """The run's findings. With no base to compare with, its crashes are still grouped and shortened.

    `on_progress` gets the number of actions replayed so far. Only screens are added to the folder, so a
    call that was cut off can be made again.
    """
    started = trio.current_time()
    replayer = Replayer(versions, inputs, lambda _: on_progress(replayer.actions) if on_progress else None)
    case = await trio.to_thread.run_sync(_Case, run, writer)
    compare = case.job.options.compare and versions.base is not None
    wants_replays = case.job.options.compare or case.job.options.suite
    if not (versions.may_reset and wants_replays and (compare or case.faults)):
        return Verdict(tuple(fault.finding for fault in case.faults))
    laboratory = await trio.to_thread.run_sync(lambda: Laboratory(replayer, episodes(recorded(run))))
    crashes = await trio.to_thread.run_sync(CrashInquiry, laboratory, case.faults, case.causes, case.evidence)
    explored = sum(cost_of(each.cue for each in episode) for episode in laboratory.episodes)

    replayer.deadline = started + limit_seconds * (_CRASHES_END if compare else 1)
    effort = max(LEAST_CRASH_COST, CRASH_SHARE * explored, VERDICT_COST * len(case.faults))
    await crashes.investigate(case.faults, Allowance(replayer, effort), compare=compare)
    if not compare:
        return Verdict(tuple(await trio.to_thread.run_sync(crashes.findings)))

    replayer.deadline = started + limit_seconds * _SURVEY_ENDS
    surveyed = await survey(laboratory, crashes.new_crash_actions)

    replayer.deadline = started + limit_seconds
    suspects = await trio.to_thread.run_sync(case.suspects, laboratory, surveyed)
    differences = await trio.to_thread.run_sync(DifferenceInquiry, laboratory, surveyed, suspects)
    await differences.investigate(
        Allowance(replayer, max(LEAST_DIFFERENCE_COST, DIFFERENCE_SHARE * explored))
    )
    late = crashes.unjudged  # they get the time that the other stages have left
    await crashes.investigate(late, Allowance(replayer, VERDICT_COST * len(late)), compare=True)
    fixed = crashes.weigh([pair.old for pair in surveyed.pairs])

    findings = await trio.to_thread.run_sync(
        lambda: (*crashes.findings(), *difference_findings(suspects.unmasked(), case.evidence))
    )
    comparison = _summary(laboratory, surveyed, suspects, fixed)
    return Verdict(findings, comparison, _shortfall(surveyed, comparison, len(crashes.unjudged)))


class _Case:
    """What is read from the run folder. Making one blocks."""

    def __init__(self, run: RunFolder, writer: RunWriter) -> None:
        self.job, probes = run.job(), run.probes()
        options = self.job.options
        self.causes: dict[VersionName, Causes] = {
            "new": Causes(options.mapping, (probe.method for probe in probes.probes)),
            "base": Causes(options.base_mapping),
        }
        self.faults: list[Fault] = faults_of(run, self.causes["new"])
        self.evidence = Evidence(run, writer, probes)

    def suspects(self, laboratory: Laboratory, surveyed: Survey) -> Suspects:
        assert self.job.base is not None
        on_new = [pair.new for pair in surveyed.pairs]
        typed = (each.cue.action for episode in laboratory.episodes for each in episode)
        symptoms = Symptoms(surveyed.on_base, on_new, typed, (self.job.base, self.job.new), laboratory.noise)
        return Suspects(symptoms, self.job.options.accepted)


def _summary(
    laboratory: Laboratory, surveyed: Survey, suspects: Suspects, fixed: tuple[str, ...]
) -> Comparison:
    pairs = surveyed.pairs
    unconfirmed = [each for each in suspects.unmasked() if not each.is_confirmed]
    untried = sum(
        each.is_sound and (each.showing is not None or not each.was_replayed) for each in unconfirmed
    )
    return Comparison(
        compared_actions=sum(pair.is_shared for pair in pairs),
        skipped_actions=sum(not pair.is_shared for pair in pairs),
        accepted=len(suspects.accepted),
        unconfirmed=len(unconfirmed) - untried,
        untried=untried,
        masked=laboratory.noise.masked(),
        fixed_crashes=fixed,
        replayed_actions=laboratory.replayer.actions,
        replayed_starts=laboratory.replayer.starts,
    )


def _shortfall(surveyed: Survey, comparison: Comparison, unjudged_crashes: int) -> str | None:
    if surveyed.unreached:
        return f"the time ran out before the last {surveyed.unreached:,} actions were replayed on the base"
    if unjudged_crashes:
        return f"there was no time left to try {unjudged_crashes:,} of the crashes on the base"
    if comparison.untried:
        return (
            f"there was no effort left to confirm {comparison.untried:,} more changes; a longer run has more"
        )
    if surveyed.pairs and all(pair.old.seen.crashes for pair in surveyed.pairs if pair.new.cue.starts_app):
        return "the base crashed each time that it was started"
    return None
