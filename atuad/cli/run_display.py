"""What `atuad run` prints: progress on stderr as it goes, and a summary on stdout at the end."""

from pathlib import Path
from typing import Self

from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.text import Text

from atua_client.options import JobOptions
from atuad.coverage import Totals
from atuad.job import Prepared, Progress, Stage
from atuad.runfolder import DeviceLimit, Finding, RunResult, StopReason
from atuad.terminal import plain, plain_console

LOG_LINE_SECONDS = 10  # how often progress is printed when stderr is a file or a pipe
BAR_WIDTH = 60

_STAGES: dict[Stage, str] = {
    "comparing": "Finding the target methods",
    "analyzing": "Finding the ways to them",
    "instrumenting": "Adding probes",
}
_STOPS: dict[StopReason, str] = {
    "budget": "the budget was spent",
    "max_actions": "the action limit was reached",
    "all_covered": "every target instruction has run",
    "exhausted": "nothing was left to try",
    "app_unusable": "the app could not be used",
    "interrupted": "interrupted",
    "device_lost": "the device was lost",
}


class ProgressDisplay:
    def __init__(self, options: JobOptions) -> None:
        self._options = options
        self._console = plain_console(stderr=True)
        self._live = Live(console=self._console, transient=True, redirect_stdout=False)
        self._logged_at = 0.0
        self.has_progress = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def show_stage(self, stage: Stage) -> None:
        self._console.print(_STAGES[stage])

    def show_prepared(self, prepared: Prepared) -> None:
        for warning in prepared.summary.warnings:
            self._console.print(f"warning: {plain(warning)}", style="yellow")
        if prepared.has_targets:
            targets = _count(len(prepared.probes.targets), "target method")
            self._console.print(f"Installing and starting {plain(prepared.package)}, with {targets}")

    def show_progress(self, progress: Progress) -> None:
        covered, updated = progress.covered, progress.updated
        line = (
            f"{_clock(progress.seconds)}  {_count(progress.actions, 'action')}  "
            f"methods {covered.methods:,}/{updated.methods:,}  "
            f"instructions {covered.instructions:,}/{updated.instructions:,}  "
            f"{_count(progress.findings, 'finding')}"
        )
        if self._console.is_interactive:
            bar = ProgressBar(total=1, completed=self._fraction_done(progress), width=BAR_WIDTH)
            text = Text(f"\n{line}\n{plain(progress.window)}", no_wrap=True, overflow="ellipsis")
            self._live.update(Group(bar, text))
            self._live.start()
        elif not self.has_progress or progress.seconds - self._logged_at >= LOG_LINE_SECONDS:
            self._logged_at = progress.seconds
            self._console.print(line)
        self.has_progress = True

    def _fraction_done(self, progress: Progress) -> float:
        limit = self._options.max_actions
        return max(progress.seconds / self._options.budget_seconds, progress.actions / limit if limit else 0)


def print_summary(result: RunResult, out: Path) -> None:
    console = plain_console()
    for line in summary_lines(result, out):
        console.print(plain(line))


def summary_lines(result: RunResult, out: Path) -> list[str]:
    if result.stop_reason == "no_targets":
        return [
            f"{result.package}: no method of the app is new or changed, so there is nothing to test.",
            "--all tests every method; --code-package says where the app's own code is.",
            f"Run folder: {out}",
        ]
    stop = _STOPS.get(result.stop_reason, result.stop_reason)
    return [
        f"{result.package}: {_count(result.actions, 'action')} in {_clock(result.seconds.explore)}; {stop}",
        *([f"  {result.stop_detail}"] if result.stop_detail else []),
        *_coverage_lines(result.covered, result.updated),
        f"Findings: {len(result.findings) or 'none'}",
        *(_fault_line(finding.kind, finding) for finding in result.findings),
        *(
            [f"Device limits (not the app's faults): {len(result.device_limits)}"]
            if result.device_limits
            else []
        ),
        *(_fault_line(limit.cause, limit) for limit in result.device_limits),
        *(
            [f"Manual inputs that never matched: {len(result.unmatched_inputs)}"]
            if result.unmatched_inputs
            else []
        ),
        *(f"  {line}" for line in result.unmatched_inputs),
        f"Run folder: {out}",
    ]


def _coverage_lines(covered: Totals, updated: Totals) -> list[str]:
    rows = (
        ("methods", covered.methods, updated.methods),
        ("instructions", covered.instructions, updated.instructions),
    )
    return [
        f"Updated {name} covered: {part:,} of {whole:,} ({part / (whole or 1):.1%})"
        for name, part, whole in rows
    ]


def _fault_line(kind: str, fault: Finding | DeviceLimit) -> str:
    repeats = f" ({fault.count} times)" if fault.count > 1 else ""
    return f"  {kind} at action {fault.action}{repeats}: {fault.title}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"
