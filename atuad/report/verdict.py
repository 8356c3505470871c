"""The answer to "did the update break anything?", in no stronger words than the run supports."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from atuad.report import words
from atuad.runfolder import Finding, JobRecord, RunResult, failing_findings

Tone = Literal["bad", "warn", "good", "neutral"]

REASSURING_SHARE = 0.5  # with less of the code run, finding nothing is not shown as good news
_STOPS = {
    "budget": "its time was spent",
    "max_actions": "it reached the action limit",
    "all_covered": "all the target code had run",
    "exhausted": "nothing was left to try",
    "no_targets": "there was nothing to test",
}
_BREAKS = {
    "running": "The run was killed, or is still going",
    "interrupted": "The run was interrupted",
    "device_lost": "The device was lost",
    "error": "The run failed",
    "app_unusable": "The app could not be used",
}
_KINDS = {"crash": "Crash", "anr": "Freeze (ANR)", "difference": "Screen difference"}
_NOVELTIES = {True: "New in this update", False: "Also in the old version", None: "Not known if new"}
_UNFINISHED = {"comparing": "The comparison with the old version did not finish"}


@dataclass(frozen=True)
class Verdict:
    tone: Tone
    label: str
    """Two or three words, for a table."""
    headline: str
    detail: str


def judge(result: RunResult, job: JobRecord) -> Verdict:
    if result.stop_reason == "no_targets":
        detail = "No method of the app is new or changed, so the app was not run. --all tests every method."
        return Verdict("neutral", "Nothing to test", "Nothing to test", detail)
    if verdict := _by_findings(result, job):
        return verdict
    if trouble := breakage(result):
        return _no_verdict(trouble[0].lower() + trouble[1:], _extent(result, job))
    if _is_replay(result):
        return Verdict("neutral", "Replay", "No new crash in this replay", ending(result))
    if not result.covered.instructions:
        return _no_verdict(f"none of {code_name(job)} ran", _extent(result, job))
    share = words.percent(result.covered.instructions, result.updated.instructions)
    where = f"in {code_name(job)}" if share == "100%" else f"in the {share} of {code_name(job)} that ran"
    compared = result.comparison and result.comparison.compared_actions
    label = f"No {'regression' if compared else 'new crash' if result.findings else 'crash'} found"
    if result.covered.instructions < REASSURING_SHARE * result.updated.instructions:
        return Verdict("warn", "Mostly untested", f"{label} {where}", _extent(result, job))
    return Verdict("good", label, f"{label} {where}", _extent(result, job))


def breakage(result: RunResult) -> str | None:
    """What cut the run short, if anything did before it had been judged."""
    return _BREAKS.get(result.stop_reason) or _UNFINISHED.get(result.stage)


def ending(result: RunResult) -> str:
    """A sentence on why the exploring ended."""
    after = f"after {words.count(result.actions, 'action')} in {words.clock(result.seconds.explore)}"
    detail = f": {result.stop_detail.rstrip('.')}" if result.stop_detail else ""
    if trouble := _BREAKS.get(result.stop_reason):
        return f"{trouble} {after}{detail}."
    if _is_replay(result):
        return f"This is {(result.stop_detail or 'a replay').rstrip('.')}."
    return f"Exploring ended {after}, because {_STOPS.get(result.stop_reason, result.stop_reason)}{detail}."


def code_name(job: JobRecord) -> str:
    return "the changed code" if is_update(job) else "the app's code"


def is_update(job: JobRecord) -> bool:
    """Whether the targets are what changed, and not every method."""
    return job.base is not None and not job.options.all_methods


def why_not_compared(result: RunResult, job: JobRecord) -> str:
    if job.base is None:
        return "no old version was given"
    if _is_replay(result):
        return "a replay runs one version"
    return result.skipped.get("compare", "the run ended before that").rstrip(".")


def kind_name(finding: Finding) -> str:
    return _KINDS[finding.kind]


def novelty(finding: Finding) -> str:
    return _NOVELTIES[finding.new_in_update]


def _no_verdict(cause: str, detail: str) -> Verdict:
    return Verdict("warn", "No verdict", f"No verdict: {cause}", detail)


def _by_findings(result: RunResult, job: JobRecord) -> Verdict | None:
    faults = [each for each in result.findings if each.kind != "difference"]
    new = [each for each in faults if each.new_in_update]
    unknown = [each for each in faults if each.new_in_update is None]
    differences = len(result.findings) - len(faults)
    screens = words.count(differences, "screen")
    differ = f"{screens} {'differs' if differences == 1 else 'differ'} from the old version"
    tone: Tone = "bad" if failing_findings(result, job.options.fail_on) else "warn"
    also = f", and {differ}" if differences else ""
    if new:
        return Verdict(
            tone, "Regression", f"The update brings {_faults(new, 'new ')}{also}", _extent(result, job)
        )
    if unknown:
        doubt = "It is not known whether the old version does the same. " if job.base else ""
        label = "Crashes" if any(each.kind == "crash" for each in unknown) else "Freezes"
        return Verdict(tone, label, f"The app had {_faults(unknown)}{also}", doubt + _extent(result, job))
    if differences:
        return Verdict(tone, "Screens differ", differ, f"Check that this is intended. {_extent(result, job)}")
    return None


def _faults(faults: list[Finding], adjective: str = "") -> str:
    crashes = sum(each.kind == "crash" for each in faults)
    counts = [(crashes, "crash", "crashes"), (len(faults) - crashes, "freeze", "freezes")]
    return " and ".join(words.count(n, adjective + one, adjective + many) for n, one, many in counts if n)


def _extent(result: RunResult, job: JobRecord) -> str:
    """What the verdict rests on, and what it leaves open."""
    sentences = []
    if old := [each for each in result.findings if each.new_in_update is False]:
        sentences.append(f"{_faults(old)} {'is' if len(old) == 1 else 'are'} in the old version too.")
    if breakage(result) or _is_replay(result):
        sentences.append(ending(result))
    if unrun := result.updated.methods - result.covered.methods:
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


def _is_replay(result: RunResult) -> bool:
    return any(phase.name == "replay" for phase in result.phases)
