"""Judges a run whose exploring is over."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import trio

from atua_client.verdict import NotTested
from atuad.device import Versions
from atuad.inputs import Inputs
from atuad.oracle.checks import check_faults
from atuad.oracle.crashes.causes import Causes
from atuad.oracle.crashes.faults import crash_faults, weigh
from atuad.oracle.differences.base_replay import BaseReplay, replay_on_base
from atuad.oracle.differences.candidates import Candidates
from atuad.oracle.differences.describing import difference_findings
from atuad.oracle.differences.triage import DifferenceTriage
from atuad.oracle.evidence import Evidence
from atuad.oracle.faults import Fault, FaultTriage
from atuad.oracle.screens.symptoms import Symptoms
from atuad.oracle.steps.effort import Allowance, cost_of
from atuad.oracle.steps.replays import Replays
from atuad.replay.replayer import Replayer
from atuad.replay.script import episodes, recorded
from atuad.runfolder import RunFolder, RunWriter
from atuad.runfolder.findings import Comparison, Finding

# The effort for crashes and for differences, as shares of the exploring. A short run gets the least cost.
CRASH_SHARE, LEAST_CRASH_COST = 0.5, 800
VERDICT_COST = 150  # for each crash: a few short tries on the new version, and two on the base
DIFFERENCE_SHARE, LEAST_DIFFERENCE_COST = 1.0, 1200
# The share of a time limit by which each stage must end, so that the next has some.
_CRASHES_END, _BASE_REPLAY_ENDS = 0.3, 0.7


@dataclass(frozen=True)
class Verdict:
    findings: tuple[Finding, ...]
    comparison: Comparison | None = None
    skipped: str | None = None
    """Why a comparison that began is not complete."""
    skipped_checks: tuple[NotTested, ...] = ()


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
    stored = await trio.to_thread.run_sync(_StoredRun, run, writer)
    compare = stored.job.options.compare and versions.base is not None
    wants_replays = stored.job.options.compare or stored.job.options.suite
    if not (versions.may_reset and wants_replays and (compare or stored.faults)):
        return Verdict(tuple(fault.finding for fault in stored.faults), skipped_checks=stored.skipped_checks)
    replays = await trio.to_thread.run_sync(lambda: Replays(replayer, episodes(recorded(run))))
    faults = FaultTriage(replays, stored.faults, stored.evidence)
    explored = sum(cost_of(each.command for each in episode) for episode in replays.episodes)

    replayer.deadline = started + limit_seconds * (_CRASHES_END if compare else 1)
    effort = max(LEAST_CRASH_COST, CRASH_SHARE * explored, VERDICT_COST * len(stored.faults))
    await faults.investigate(stored.faults, Allowance(replayer, effort), compare=compare)
    if not compare:
        return Verdict(
            tuple(await trio.to_thread.run_sync(faults.findings)), skipped_checks=stored.skipped_checks
        )

    replayer.deadline = started + limit_seconds * _BASE_REPLAY_ENDS
    new_crashes = {number for each in stored.crashes if each.finding.new_in_update for number in each.actions}
    base_replay = await replay_on_base(replays, new_crashes)

    replayer.deadline = started + limit_seconds
    candidates = await trio.to_thread.run_sync(stored.candidates, replays, base_replay)
    differences = await trio.to_thread.run_sync(DifferenceTriage, replays, base_replay, candidates)
    await differences.investigate(
        Allowance(replayer, max(LEAST_DIFFERENCE_COST, DIFFERENCE_SHARE * explored))
    )
    late = faults.unjudged  # they get the time that the other stages have left
    await faults.investigate(late, Allowance(replayer, VERDICT_COST * len(late)), compare=True)
    fixed = weigh(stored.crashes, [pair.old for pair in base_replay.pairs], stored.base_causes)

    findings = await trio.to_thread.run_sync(
        lambda: (*faults.findings(), *difference_findings(candidates.unmasked(), stored.evidence))
    )
    comparison = _summary(replays, base_replay, candidates, fixed)
    return Verdict(
        findings, comparison, _shortfall(base_replay, comparison, len(faults.unjudged)), stored.skipped_checks
    )


class _StoredRun:
    """What is read from the run folder. Making one blocks."""

    def __init__(self, run: RunFolder, writer: RunWriter) -> None:
        self.job, probes = run.job(), run.probes()
        self.base_causes = Causes(self.job.options.base_mapping)
        self.crashes = crash_faults(run, (probe.method for probe in probes.probes), self.base_causes)
        failed_checks, self.skipped_checks = check_faults(run)
        self.faults: list[Fault] = [*self.crashes, *failed_checks]
        self.evidence = Evidence(run, writer, probes)

    def candidates(self, replays: Replays, base_replay: BaseReplay) -> Candidates:
        assert self.job.base is not None
        on_new = [pair.new for pair in base_replay.pairs]
        typed = (each.command.action for episode in replays.episodes for each in episode)
        symptoms = Symptoms(base_replay.on_base, on_new, typed, (self.job.base, self.job.new), replays.noise)
        return Candidates(symptoms, self.job.options.accepted)


def _summary(
    replays: Replays, base_replay: BaseReplay, candidates: Candidates, fixed: tuple[str, ...]
) -> Comparison:
    pairs = base_replay.pairs
    unconfirmed = [each for each in candidates.unmasked() if not each.is_confirmed]
    untried = sum(
        each.is_independent and (each.reproduction is not None or not each.was_replayed)
        for each in unconfirmed
    )
    return Comparison(
        compared_actions=sum(pair.is_shared for pair in pairs),
        skipped_actions=sum(not pair.is_shared for pair in pairs),
        accepted=len(candidates.accepted),
        unconfirmed=len(unconfirmed) - untried,
        untried=untried,
        masked=replays.noise.masked(),
        fixed_crashes=fixed,
        replayed_actions=replays.replayer.actions,
        replayed_starts=replays.replayer.starts,
    )


def _shortfall(base_replay: BaseReplay, comparison: Comparison, unjudged_crashes: int) -> str | None:
    if base_replay.unreached:
        return f"the time ran out before the last {base_replay.unreached:,} actions were replayed on the base"
    if unjudged_crashes:
        return f"there was no time left to try {unjudged_crashes:,} of the crashes on the base"
    if comparison.untried:
        return (
            f"there was no effort left to confirm {comparison.untried:,} more changes; a longer run has more"
        )
    if base_replay.pairs and all(
        pair.old.seen.crashes for pair in base_replay.pairs if pair.new.command.starts_app
    ):
        return "the base crashed each time that it was started"
    return None
