"""The stages after exploring: comparing with the base, reducing to a suite, and writing the reports.

Each reads the run folder and ends by replacing result.json with the name of the next stage in it. So one
that fails or is interrupted loses only its own work, and is begun again when the job is resumed.
"""

import functools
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


@dataclass(frozen=True)
class Closing:
    """Each stage takes the result so far, and returns it with what it found."""

    writer: RunWriter
    options: JobOptions
    on_progress: Callable[[Progress], None]

    async def replay(self, result: RunResult, versions: Versions) -> RunResult:
        """The stages that need the device."""
        inputs = Inputs(self.options.manual_inputs, result.package, self.options.seed)
        if result.stage == "comparing":
            result = await self._compare(result, versions, inputs)
        if result.stage == "reducing":
            result = await self._reduce(result, versions, inputs)
        return result

    async def report(self, result: RunResult, *, write: bool) -> RunResult:
        self._show(result, 0)
        started = trio.current_time()
        result = await self._advance(result, "reporting")
        if write:
            await trio.to_thread.run_sync(_write_reports, self.writer.path)
        return await self._advance(result, "done", report=_since(started))

    async def _compare(self, result: RunResult, versions: Versions, inputs: Inputs) -> RunResult:
        show, started = functools.partial(self._show, result), trio.current_time()
        show(0)
        run, limit = RunFolder(self.writer.path), _limit(result, COMPARE_TIMES)
        verdict = await judge(run, self.writer, versions, inputs, show, limit_seconds=limit)
        result = replace(
            _with_skipped(result, "compare", verdict.skipped),
            findings=_with_checks(verdict.findings, result),
            comparison=verdict.comparison,
            skipped_checks=(*result.skipped_checks, *verdict.skipped_checks),
        )
        return await self._advance(result, "reducing", compare=_since(started))

    async def _reduce(self, result: RunResult, versions: Versions, inputs: Inputs) -> RunResult:
        show, started = functools.partial(self._show, result), trio.current_time()
        if self.options.suite and versions.may_reset and result.covered.instructions:
            show(0)
            run, limit = RunFolder(self.writer.path), _limit(result, REDUCE_TIMES)
            shortfall = await reduce_run(run, self.writer, versions, inputs, show, limit_seconds=limit)
            result = _with_skipped(result, "suite", shortfall)
        return await self._advance(result, "reporting", reduce=_since(started))

    async def _advance(self, result: RunResult, stage: RunStage, **seconds: float) -> RunResult:
        result = replace(result, stage=stage, seconds=replace(result.seconds, **seconds))
        with trio.CancelScope(shield=True):
            result = await trio.to_thread.run_sync(save_judged, self.writer, result)
        return result  # noqa: RET504 (mypy takes the scope for one that may swallow an error)

    def _show(self, result: RunResult, replayed: int) -> None:
        counts = (
            result.actions,
            result.seconds.explore,
            result.covered,
            result.updated,
            len(result.findings),
        )
        self.on_progress(Progress(*counts, window="", stage=result.stage, stage_actions=replayed))


def _limit(result: RunResult, times: float) -> float:
    return max(MIN_STAGE_SECONDS, times * result.seconds.explore)


def _with_skipped(result: RunResult, stage: SkippableStage, reason: str | None) -> RunResult:
    """A reason that was known before the run stays."""
    return replace(result, skipped={stage: reason} | result.skipped) if reason else result


def save_judged(writer: RunWriter, result: RunResult) -> RunResult:
    """Store a result with the verdict that it gives now. Blocks."""
    judged = with_verdict(result, RunFolder(writer.path).job())
    writer.save_result(judged)
    return judged


def _with_checks(findings: Iterable[Finding], earlier: RunResult) -> tuple[Finding, ...]:
    return (*findings, *(each for each in earlier.findings if each.is_static))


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
