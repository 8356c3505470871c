"""The one verdict of a run. It is stored in result.json, and all that shows a verdict reads it there."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from atua_client.verdict import Verdict
from atuad.errors import DeviceError
from atuad.runfolder.findings import Finding, by_suspicion
from atuad.runfolder.gaps import Gap, code_name, gaps, percent
from atuad.runfolder.records import JobRecord, RunResult

PASSED, FINDINGS = 0, 1
_ALWAYS_FAILING = ("crash", "anr", "check")
_NOUNS = {
    "crash": ("crash", "crashes"),
    "anr": ("freeze", "freezes"),
    "check": ("fault that the binaries prove", "faults that the binaries prove"),
    "screen check": ("failed screen check", "failed screen checks"),
    "visual": ("visual defect", "visual defects"),
}


def with_verdict(result: RunResult, job: JobRecord) -> RunResult:
    found = gaps(result, job)
    verdict, reason = _decide(result, job, found)
    return replace(
        result,
        verdict=verdict,
        verdict_reason=reason,
        not_tested=tuple(each.entry for each in found),
        tested_enough=not any(each.doubt for each in found),
        findings=by_suspicion(result.findings),
    )


def failing_findings(result: RunResult, fail_on: Collection[str]) -> list[Finding]:
    """Only what is known to be in the base too is let off."""
    return [each for each in result.findings if each.kind in fail_on and each.new_in_update is not False]


def exit_status(result: RunResult, fail_on: Collection[str]) -> int:
    if failing_findings(result, fail_on):
        return FINDINGS
    # An app that could not be used was not tested. That is no pass, unless its own crash explains it.
    if result.stop_reason == "app_unusable" and not any(not each.is_static for each in result.findings):
        return DeviceError.exit_status
    return FINDINGS if "inconclusive" in fail_on and not result.tested_enough else PASSED


def _decide(result: RunResult, job: JobRecord, found: Sequence[Gap]) -> tuple[Verdict, str]:
    if failing_findings(result, {*_ALWAYS_FAILING, *job.options.fail_on}):
        return "failed", _findings_sentence(result)
    if doubt := next((each.doubt for each in found if each.doubt), None):
        return "inconclusive", doubt
    if any(each.new_in_update is not False for each in result.findings):
        return "review", _findings_sentence(result)
    return "passed", _passing_sentence(result, job)


def _findings_sentence(result: RunResult) -> str:
    faults = [each for each in result.findings if each.kind != "difference"]
    screens = len(result.findings) - len(faults)
    differ = f"{screens:,} {'screen differs' if screens == 1 else 'screens differ'} from the old version"
    also = f", and {differ}" if screens else ""
    if new := [each for each in faults if each.new_in_update]:
        return f"The update brings {count_faults(new, 'new ')}{also}"
    if unknown := [each for each in faults if each.new_in_update is None]:
        return f"The app has {count_faults(unknown)}{also}"
    return differ


def count_faults(faults: Sequence[Finding], adjective: str = "") -> str:
    kinds = ["screen check" if each.screen_check else each.kind for each in faults]
    counts = [(kinds.count(kind), nouns) for kind, nouns in _NOUNS.items()]
    return " and ".join(f"{count:,} {adjective}{nouns[count > 1]}" for count, nouns in counts if count)


def _passing_sentence(result: RunResult, job: JobRecord) -> str:
    if result.stop_reason == "no_targets":
        return "There is nothing to test, since the two builds differ only in their version and signature"
    if result.is_replay:
        return "No new crash in this replay"
    is_compared = result.comparison and result.comparison.compared_actions
    nothing = f"No {'regression' if is_compared else 'new crash' if result.findings else 'crash'} found"
    if not result.updated.methods:
        places = (result.affected_methods, result.affected_windows)
        reached, total = sum(each.reached for each in places), sum(each.total for each in places)
        return f"{nothing} in {reached:,} of the {total:,} methods and windows that the update touches"
    share = percent(result.covered.instructions, result.updated.instructions)
    return (
        f"{nothing} in {code_name(job) if share == '100%' else f'the {share} of {code_name(job)} that ran'}"
    )
