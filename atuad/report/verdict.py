"""The run's verdict as the pages show it, with the sentences that say what it rests on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import atua_client
from atua_client.verdict import verdict_line, verdict_word
from atuad.report import words
from atuad.runfolder import Finding, JobRecord, RunResult, with_verdict
from atuad.runfolder.gaps import BREAKS, breakage, code_name
from atuad.runfolder.verdict import count_faults

__all__ = [
    "Tone", "Verdict", "breakage", "code_name", "ending", "is_update", "judge", "kind_name", "novelty",
    "why_not_compared",
]  # fmt: skip

Tone = Literal["bad", "warn", "good", "neutral"]

_TONES: dict[atua_client.Verdict, Tone] = {
    "failed": "bad",
    "inconclusive": "warn",
    "review": "warn",
    "passed": "good",
}
_STOPS = {
    "budget": "its time was spent",
    "max_actions": "it reached the action limit",
    "all_covered": "all the target code had run",
    "exhausted": "nothing was left to try",
    "no_targets": "there was nothing to test",
}
_KINDS = {
    "crash": "Crash",
    "anr": "Freeze (ANR)",
    "check": "Check on the binaries",
    "visual": "Visual defect",
    "difference": "Screen difference",
}
_NOVELTIES = {True: "New in this update", False: "Also in the old version", None: "Not known if new"}


@dataclass(frozen=True)
class Verdict:
    tone: Tone
    label: str
    """The verdict's word, as the console and the client print it."""
    headline: str
    detail: str
    value: atua_client.Verdict = "inconclusive"


def judge(result: RunResult, job: JobRecord) -> Verdict:
    result = result if result.verdict else with_verdict(result, job)
    value = result.verdict or "inconclusive"
    was_run = result.stop_reason != "no_targets"
    detail = _extent(result, job) if was_run else "The app was not run. --all tests every method."
    tone = "neutral" if value == "passed" and (result.is_replay or not was_run) else _TONES[value]
    return Verdict(tone, verdict_word(value), verdict_line(value, result.verdict_reason), detail, value)


def ending(result: RunResult) -> str:
    """A sentence on why the exploring ended."""
    after = f"after {words.count(result.actions, 'action')} in {words.clock(result.seconds.explore)}"
    detail = f": {result.stop_detail.rstrip('.')}" if result.stop_detail else ""
    if trouble := BREAKS.get(result.stop_reason):
        return f"{trouble} {after}{detail}."
    if result.is_replay:
        return f"This is {(result.stop_detail or 'a replay').rstrip('.')}."
    return f"Exploring ended {after}, because {_STOPS.get(result.stop_reason, result.stop_reason)}{detail}."


def is_update(job: JobRecord) -> bool:
    """Whether the targets are what changed, and not every method."""
    return job.base is not None and not job.options.all_methods


def why_not_compared(result: RunResult, job: JobRecord) -> str:
    if job.base is None:
        return "no old version was given"
    if result.is_replay:
        return "a replay runs one version"
    if not job.options.compare:
        return "--no-compare was given"
    return result.skipped.get("compare", "the run ended before that").rstrip(".")


def kind_name(finding: Finding) -> str:
    return f"Screen check {finding.screen_check}" if finding.screen_check else _KINDS[finding.kind]


def novelty(finding: Finding) -> str:
    return _NOVELTIES[finding.new_in_update]


def _extent(result: RunResult, job: JobRecord) -> str:
    """What the verdict rests on, and what it leaves open."""
    sentences = []
    if job.base and any(each.new_in_update is None for each in result.findings):
        sentences.append("It is not known whether the old version does the same.")
    if result.verdict == "review":
        sentences.append("Check that this is intended.")
    if old := [each for each in result.findings if each.new_in_update is False]:
        sentences.append(f"{count_faults(old)} {'is' if len(old) == 1 else 'are'} in the old version too.")
    if breakage(result) or result.is_replay:
        sentences.append(ending(result))
    if (unrun := result.updated.methods - result.covered.methods) and not result.is_replay:
        methods = words.count(result.updated.methods, "changed method" if is_update(job) else "method")
        sentences.append(f"{unrun:,} of {methods} never ran.")
    return " ".join([*sentences, *_gaps_in_comparison(result, job)])


def _gaps_in_comparison(result: RunResult, job: JobRecord) -> Iterator[str]:
    comparison = result.comparison
    if comparison is None:
        yield f"Screens were not compared: {why_not_compared(result, job)}."
        return
    if "compare" in result.skipped:
        yield f"The comparison is not complete: {why_not_compared(result, job)}."
    if comparison.skipped_actions:
        yield f"{words.count(comparison.skipped_actions, 'screen')} could not be compared."
    if comparison.untried:
        yield f"{words.count(comparison.untried, 'possible difference')} went unchecked."
