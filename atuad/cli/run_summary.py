"""What `atuad run` prints on stdout when it ends."""

from collections.abc import Iterator
from pathlib import Path

from atua_client.options import JobOptions
from atuad.report import REPORT_FILE
from atuad.runfolder import (
    DeviceLimit,
    Finding,
    RunFolder,
    RunResult,
    SkippableStage,
    StopReason,
    exit_status,
    failing_findings,
)
from atuad.terminal import plain, plain_console

MAX_LISTED_FINDINGS = 15

_STOPS: dict[StopReason, str] = {
    "budget": "the budget was spent",
    "max_actions": "the action limit was reached",
    "all_covered": "every target instruction has run",
    "exhausted": "nothing was left to try",
    "app_unusable": "the app could not be used",
    "interrupted": "interrupted",
    "device_lost": "the device was lost",
}
_SKIPS: dict[SkippableStage, str] = {
    "upgrade": "Upgrade not tested",
    "compare": "Comparison with the base not completed",
    "suite": "Suite not completed",
}
_ORIGINS = {True: "new", False: "also in the base", None: ""}


def print_summary(result: RunResult, options: JobOptions, out: Path) -> None:
    console = plain_console()
    for line in (*_lines(result, options, out), f"Run folder: {out}"):
        console.print(plain(line))
    if (out / REPORT_FILE).exists():
        console.print(plain(f"Report: {out / REPORT_FILE}"))


def _lines(result: RunResult, options: JobOptions, out: Path) -> Iterator[str]:
    if result.stop_reason == "no_targets":
        yield f"{result.package}: no method of the app is new or changed, so there is nothing to test."
        yield "--all tests every method; --code-package says where the app's own code is."
        return
    stop = _STOPS.get(result.stop_reason, result.stop_reason)
    yield f"{result.package}: {count(result.actions, 'action')} in {clock(result.seconds.explore)}; {stop}"
    if result.stop_detail:
        yield f"  {result.stop_detail}"
    covered, updated = result.covered, result.updated
    yield f"Updated methods covered: {_share(covered.methods, updated.methods)}"
    yield f"Updated instructions covered: {_share(covered.instructions, updated.instructions)}"
    yield from _stage_lines(result, RunFolder(out))
    yield from _finding_lines(result)
    if result.unmatched_inputs:
        yield f"Manual inputs that never matched: {len(result.unmatched_inputs)}"
        yield from (f"  {line}" for line in result.unmatched_inputs)
    yield f"Verdict: {_verdict(result, options)}"


def _stage_lines(result: RunResult, run: RunFolder) -> Iterator[str]:
    if comparison := result.comparison:
        actions = comparison.compared_actions + comparison.skipped_actions
        accepted = (
            f"; {count(comparison.accepted, 'accepted change')} left out" if comparison.accepted else ""
        )
        yield f"Screens compared with the base: {_share(comparison.compared_actions, actions)}{accepted}"
    if suite := run.suite():
        size = f"{count(suite.actions, 'action')} in {count(len(suite.sequences), 'sequence')}"
        kept = suite.kept.instructions / (result.covered.instructions or 1)
        yield f"Suite: {size}, with {kept:.1%} of the covered instructions"
    yield from (
        f"{title}: {result.skipped[stage]}" for stage, title in _SKIPS.items() if stage in result.skipped
    )


def _finding_lines(result: RunResult) -> Iterator[str]:
    yield f"Findings: {len(result.findings) or 'none'}"
    for finding in result.findings[:MAX_LISTED_FINDINGS]:
        steps = count(len(finding.steps), "step") if finding.confirmed else ""
        yield _fault_line(
            f"{finding.id} {finding.kind}".lstrip(), finding, _ORIGINS[finding.new_in_update], steps
        )
    if more := result.findings[MAX_LISTED_FINDINGS:]:
        yield f"  and {len(more)} more"
    if result.device_limits:
        yield f"Device limits (not the app's faults): {len(result.device_limits)}"
        yield from (_fault_line(limit.cause, limit) for limit in result.device_limits)


def _fault_line(kind: str, fault: Finding | DeviceLimit, *notes: str) -> str:
    remarks = ", ".join(filter(None, (*notes, f"{fault.count} times" if fault.count > 1 else "")))
    return f"  {kind} at action {fault.action}{f' ({remarks})' if remarks else ''}: {fault.title}"


def _verdict(result: RunResult, options: JobOptions) -> str:
    if result.stage != "done":
        return (
            f"none, since the run was cut off while {result.stage}. Add --resume to the command to finish it."
        )
    if failing := failing_findings(result, options.fail_on):
        return f"FAILED, with {count(len(failing), 'finding')} of a --fail-on kind"
    if exit_status(result, options.fail_on):
        return "NOT TESTED, since the app could not be used"
    others = [each for each in result.findings if each.new_in_update is not False]
    return f"PASSED, with {count(len(others), 'finding')} to review" if others else "PASSED"


def _share(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,} ({part / (whole or 1):.1%})"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"
