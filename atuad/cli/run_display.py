"""What `atuad run` prints on stderr as it goes."""

import time
from typing import Self

import trio
from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.text import Text

from atua_client.options import JobOptions
from atuad.cli.run_summary import clock, count
from atuad.job import Prepared, Progress, Stage
from atuad.runfolder import RunStage
from atuad.terminal import plain, plain_console

LOG_LINE_SECONDS = 10  # how often progress is printed when stderr is a file or a pipe
BAR_WIDTH = 60

_STAGES: dict[Stage, str] = {
    "comparing": "Finding the target methods",
    "analyzing": "Finding the ways to them",
    "instrumenting": "Adding probes",
}
_LATER_STAGES: dict[RunStage, str] = {
    "comparing": "Replaying the run, to confirm and compare what it found",
    "reducing": "Reducing the run to a suite",
    "reporting": "Writing the reports",
}


class ProgressDisplay:
    def __init__(self, options: JobOptions) -> None:
        self._options = options
        self._console = plain_console(stderr=True)
        self._live = Live(console=self._console, transient=True, redirect_stdout=False)
        self._logged_at = 0.0
        self._stage: RunStage = "exploring"
        self._preparing: tuple[str, float] | None = None
        """The step that is going on, and when it began."""
        self.has_progress = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def show_stage(self, stage: Stage) -> None:
        self._console.print(_STAGES[stage])
        self._preparing, self._logged_at = (_STAGES[stage], time.monotonic()), time.monotonic()

    async def show_time_passing(self) -> None:
        """Until the run begins, so that a long step on a large app does not look like a hang."""
        while not self.has_progress:
            await trio.sleep(1)
            if self._preparing and not self.has_progress:
                what, since = self._preparing
                if time.monotonic() - self._logged_at >= LOG_LINE_SECONDS:
                    self._logged_at = time.monotonic()
                    self._console.print(f"  {clock(self._logged_at - since)}  {what[0].lower()}{what[1:]}")

    def show_prepared(self, prepared: Prepared) -> None:
        self._preparing = None
        analyzed = prepared.analysis.warnings if prepared.has_targets and prepared.is_analyzed else ()
        for warning in (*prepared.summary.warnings, *analyzed):
            self._console.print(f"warning: {plain(warning)}", style="yellow")
        summary = prepared.summary
        for finding in summary.check_findings:
            if finding.id not in self._options.accepted:
                self._console.print(plain(f"check: {finding.title} ({finding.place})"), style="red")
        if prepared.has_targets:
            work = count(len(prepared.probes.targets), "target method")
            work += f" and {count(len(summary.impacts), 'other change')}" if summary.impacts else ""
            self._console.print(f"Installing and starting {plain(prepared.package)}, with {work}")

    def show_progress(self, progress: Progress) -> None:
        if progress.stage == "exploring":
            self._show_exploring(progress)
        else:
            self._show_later_stage(progress)
        self.has_progress = True

    def _show_later_stage(self, progress: Progress) -> None:
        line = f"  {count(progress.stage_actions, 'action')} replayed"
        if not (progress.stage_actions or progress.stage == "reporting"):
            return  # the stage may find nothing to replay
        if progress.stage != self._stage:
            self._stage, self._logged_at = progress.stage, time.monotonic()
            self._live.update("")
            self._console.print(_LATER_STAGES[progress.stage])
        elif self._console.is_interactive:
            self._live.update(line)
            self._live.start()
        else:
            self._log(line)

    def _show_exploring(self, progress: Progress) -> None:
        covered, updated = progress.covered, progress.updated
        line = (
            f"{clock(progress.seconds)}  {count(progress.actions, 'action')}  "
            f"methods {covered.methods:,}/{updated.methods:,}  "
            f"instructions {covered.instructions:,}/{updated.instructions:,}  "
            f"{count(progress.findings, 'finding')}"
        )
        if self._console.is_interactive:
            bar = ProgressBar(total=1, completed=self._fraction_done(progress), width=BAR_WIDTH)
            text = Text(f"\n{line}\n{plain(progress.window)}", no_wrap=True, overflow="ellipsis")
            self._live.update(Group(bar, text))
            self._live.start()
        else:
            self._log(line)

    def _log(self, line: str) -> None:
        if not self.has_progress or time.monotonic() - self._logged_at >= LOG_LINE_SECONDS:
            self._logged_at = time.monotonic()
            self._console.print(line)

    def _fraction_done(self, progress: Progress) -> float:
        limit = self._options.max_actions
        return max(progress.seconds / self._options.budget_seconds, progress.actions / limit if limit else 0)
