"""What `atuad run` prints on stdout when it ends."""

from collections.abc import Iterator
from pathlib import Path

from atua_client.verdict import verdict_line
from atuad.report import REPORT_FILE
from atuad.runfolder import (
    DeviceLimit,
    Finding,
    RunFolder,
    RunResult,
    StopReason,
)
from atuad.terminal import plain, plain_console

MAX_LISTED_FINDINGS = 15
MAX_LISTED_MINOR = 3  # and those only if the run found nothing graver
MAX_LISTED_LIBRARIES = 6

_STOPS: dict[StopReason, str] = {
    "budget": "the budget was spent",
    "max_actions": "the action limit was reached",
    "all_covered": "every target instruction has run, and the windows that the update touches were operated",
    "exhausted": "nothing was left to try",
    "app_unusable": "the app could not be used",
    "interrupted": "interrupted",
    "device_lost": "the device was lost",
}
_ORIGINS = {True: "new", False: "also in the base", None: ""}


def print_summary(result: RunResult, out: Path) -> None:
    console = plain_console()
    for line in (*_lines(result, out), f"Run folder: {out}"):
        console.print(plain(line))
    if (out / REPORT_FILE).exists():
        console.print(plain(f"Report: {out / REPORT_FILE}"))


def _lines(result: RunResult, out: Path) -> Iterator[str]:
    if result.stop_reason == "no_targets":
        yield f"{result.package}: only the version or the signature differs, so there is nothing to test."
        yield "--all tests every method."
    else:
        stop = _STOPS.get(result.stop_reason, result.stop_reason)
        spent = f"{count(result.actions, 'action')} in {clock(result.seconds.explore)}"
        yield f"{result.package}: {spent}; {stop}"
        if result.stop_detail:
            yield f"  {result.stop_detail}"
        yield from _coverage_lines(result)
        yield from _stage_lines(result, RunFolder(out))
    if result.findings or result.stop_reason != "no_targets":
        yield from _finding_lines(result)
    if result.unmatched_inputs:
        yield f"Manual inputs that never matched: {len(result.unmatched_inputs)}"
        yield from (f"  {line}" for line in result.unmatched_inputs)
    if result.not_tested:
        yield "Not tested:"
        yield from (f"  {each.line}" for each in result.not_tested)
    if result.stage != "done":
        yield f"The run was cut off while {result.stage}. Add --resume to the command to finish it."
    if result.verdict:
        yield f"Verdict: {verdict_line(result.verdict, result.verdict_reason)}"


def _coverage_lines(result: RunResult) -> Iterator[str]:
    covered, updated = result.covered, result.updated
    if updated.methods:
        yield f"Updated methods covered: {_share(covered.methods, updated.methods)}"
        yield f"Updated instructions covered: {_share(covered.instructions, updated.instructions)}"
    if libraries := result.libraries:
        more = (
            f" and {len(libraries) - MAX_LISTED_LIBRARIES} more" if libraries[MAX_LISTED_LIBRARIES:] else ""
        )
        yield f"Libraries: {', '.join(libraries[:MAX_LISTED_LIBRARIES])}{more}"
    if impacts := result.impacts:
        unseen = {spot.what for spot in result.blind_spots}
        seen = [
            each for each in impacts if each.exercised and not (each.configurations or each.what in unseen)
        ]
        yield f"Other changes exercised: {_share(len(seen), len(impacts))}"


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
    if "suite" in result.skipped:
        yield f"Suite not completed: {result.skipped['suite']}"


def _finding_lines(result: RunResult) -> Iterator[str]:
    yield f"Findings: {len(result.findings) or 'none'}"
    has_others = any(each.new_in_update is not False and not each.is_minor for each in result.findings)
    minor = [each for each in result.findings if each.is_minor][0 if has_others else MAX_LISTED_MINOR :]
    listed = [each for each in result.findings if not any(each is other for other in minor)]
    for finding in listed[:MAX_LISTED_FINDINGS]:
        if finding.is_static:
            yield f"  {finding.id} check {finding.place}: {finding.title}"
            yield f"    {finding.remedy}"
            continue
        steps = count(len(finding.steps), "step") if finding.confirmed else ""
        yield _fault_line(
            f"{finding.id} {finding.kind}".lstrip(), finding, _ORIGINS[finding.new_in_update], steps
        )
    if more := listed[MAX_LISTED_FINDINGS:]:
        yield f"  and {len(more)} more"
    if minor:
        yield f"  and {count(len(minor), 'difference')} with only additions and rewording; see the report"
    if result.device_limits:
        yield f"Device limits (not the app's faults): {len(result.device_limits)}"
        yield from (_fault_line(limit.cause, limit) for limit in result.device_limits)


def _fault_line(kind: str, fault: Finding | DeviceLimit, *notes: str) -> str:
    remarks = ", ".join(filter(None, (*notes, f"{fault.count} times" if fault.count > 1 else "")))
    return f"  {kind} at action {fault.action}{f' ({remarks})' if remarks else ''}: {fault.title}"


def _share(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,} ({part / (whole or 1):.1%})"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"
