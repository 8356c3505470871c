"""The stages after exploring: comparing with the base, reducing to a suite, and writing the reports.

Each reads the run folder and ends by replacing result.json with the name of the next stage in it. So one
that fails or is interrupted loses only its own work, and is begun again when the job is resumed.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import trio
from msgspec.structs import replace

from atua_client.options import JobOptions
from atuad.device import Versions
from atuad.errors import AtuadError
from atuad.inputs import Inputs
from atuad.job.recorder import Progress
from atuad.oracle import crash_findings, judge
from atuad.runfolder import (
    Finding,
    RunFolder,
    RunResult,
    RunStage,
    RunWriter,
    SkippableStage,
    StopReason,
    with_verdict,
)
from atuad.suite import reduce_run

# Each stage may take so many times as long as the exploring did, and no less than the minimum.
COMPARE_TIMES, REDUCE_TIMES = 3, 1
MIN_STAGE_SECONDS = 300


@dataclass
class Closing:
    writer: RunWriter
    options: JobOptions
    result: RunResult
    on_progress: Callable[[Progress], None]

    async def replay(self, versions: Versions) -> None:
        """The stages that need the device."""
        inputs = Inputs(self.options.manual_inputs, self.result.package, self.options.seed)
        if self.result.stage == "comparing":
            await self._compare(versions, inputs)
        if self.result.stage == "reducing":
            await self._reduce(versions, inputs)

    async def report(self) -> None:
        self._show(0)
        started = trio.current_time()
        await self._advance("reporting")
        await trio.to_thread.run_sync(_write_reports, self.writer.path)
        await self._advance("done", report=_since(started))

    async def _compare(self, versions: Versions, inputs: Inputs) -> None:
        self._show(0)
        run, started, limit = RunFolder(self.writer.path), trio.current_time(), self._limit(COMPARE_TIMES)
        verdict = await judge(run, self.writer, versions, inputs, self._show, limit_seconds=limit)
        self.result = replace(
            self.result, findings=_with_checks(verdict.findings, self.result), comparison=verdict.comparison
        )
        if verdict.skipped:
            self._skip("compare", verdict.skipped)
        await self._advance("reducing", compare=_since(started))

    async def _reduce(self, versions: Versions, inputs: Inputs) -> None:
        run, started, limit = RunFolder(self.writer.path), trio.current_time(), self._limit(REDUCE_TIMES)
        if self.options.suite and versions.may_reset and self.result.covered.instructions:
            self._show(0)
            if shortfall := await reduce_run(
                run, self.writer, versions, inputs, self._show, limit_seconds=limit
            ):
                self._skip("suite", shortfall)
        await self._advance("reporting", reduce=_since(started))

    def _limit(self, times: float) -> float:
        return max(MIN_STAGE_SECONDS, times * self.result.seconds.explore)

    def _skip(self, stage: SkippableStage, reason: str) -> None:
        """A reason that was known before the run stays."""
        self.result = replace(self.result, skipped={stage: reason} | self.result.skipped)

    async def _advance(self, stage: RunStage, **seconds: float) -> None:
        self.result = replace(self.result, stage=stage, seconds=replace(self.result.seconds, **seconds))
        with trio.CancelScope(shield=True):
            self.result = await trio.to_thread.run_sync(save_judged, self.writer, self.result)

    def _show(self, replayed: int) -> None:
        result = self.result
        counts = (
            result.actions,
            result.seconds.explore,
            result.covered,
            result.updated,
            len(result.findings),
        )
        self.on_progress(Progress(*counts, window="", stage=result.stage, stage_actions=replayed))


def save_judged(writer: RunWriter, result: RunResult) -> RunResult:
    """Store a result with the verdict that it gives now. Blocks."""
    judged = with_verdict(result, RunFolder(writer.path).job())
    writer.save_result(judged)
    return judged


def _with_checks(findings: Iterable[Finding], earlier: RunResult) -> tuple[Finding, ...]:
    return (*findings, *(each for each in earlier.findings if each.kind == "check"))


def _write_reports(out: Path) -> None:
    from atuad.report import write_reports  # it takes half a second to import, which would delay each start

    write_reports(out)


def _since(started: float) -> float:
    return round(trio.current_time() - started, 3)


def report_unfinished(out: Path) -> None:
    """Write the reports of a job that failed or was interrupted, if that can be done. Blocks."""
    with suppress(AtuadError):  # a full disk must not hide the first error
        run = RunFolder(out)
        result = run.result()
        if result.stage in ("exploring", "comparing"):
            save_judged(
                RunWriter(out, resume=True),
                replace(result, findings=_with_checks(crash_findings(run), result)),
            )
        _write_reports(out)


def close_run(out: Path, reason: StopReason, detail: str | None = None) -> None:
    """Give a reason and its reports to a job that was cut off and will not be resumed. Blocks."""
    with suppress(AtuadError):
        result = RunFolder(out).result()
        if result.stop_reason in ("running", "interrupted"):
            save_judged(RunWriter(out, resume=True), replace(result, stop_reason=reason, stop_detail=detail))
        report_unfinished(out)
