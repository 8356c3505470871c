"""Takes one stored job through the steps of `atuad run`, and keeps its status current."""

import contextlib
import functools
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import msgspec
import structlog
import trio

from atua_client.options import JobOptions
from atua_client.status import Counts, JobProgress, JobStatus
from atuad import job as atuad_job
from atuad.daemon.pool import DeviceOpener, Pool
from atuad.daemon.store import JobFolder
from atuad.device import Device
from atuad.job import Prepared, Progress
from atuad.runfolder import RunResult
from atuad.terminal import plain

# A status must fit in a frame whatever an app puts in its messages.
MAX_LINES = 20
MAX_LINE_CHARACTERS = 1000

log = structlog.get_logger()

_open_embedded_device = functools.partial(atuad_job.open_device, None)


@dataclass(frozen=True)
class JobSteps:
    """The slow parts of a job. Tests and benchmarks put light ones in their place."""

    prepare: Callable[[Path, Path | None, JobOptions], Awaitable[Prepared]] = atuad_job.prepare
    open_device: DeviceOpener = _open_embedded_device
    run_job: Callable[
        [Prepared, JobOptions, Device | None, Path, Callable[[Progress], None]], Awaitable[RunResult]
    ] = atuad_job.run_job


class LiveJob:
    """A job that the daemon is working on: its current status, and the scope that stops it."""

    def __init__(self, status: JobStatus, folder: JobFolder) -> None:
        self.status = status
        self.cancel_scope = trio.CancelScope()
        self._folder = folder

    def update(self, **changes: Any) -> None:
        self.status = msgspec.structs.replace(self.status, **changes)

    async def run(self, options: JobOptions, pool: Pool, steps: JobSteps) -> int:
        """The job's exit status."""
        self.update(state="preparing")
        log.info("preparing", apk=self.status.apk, base=self.status.base)
        folder = self._folder
        folder.set_aside_run()
        options = await trio.to_thread.run_sync(self._with_files, options)
        new = folder.inputs / "new" / self.status.apk
        prepared = await steps.prepare(new, folder.input("base"), options)
        self.update(package=prepared.package)
        async with contextlib.AsyncExitStack() as stack:
            device = None
            if prepared.has_targets:
                lease = await stack.enter_async_context(pool.lease(self.status.id))
                device = lease.device
                self.update(device=lease.name)
                structlog.contextvars.bind_contextvars(device=lease.name)
            self.update(state="running")
            log.info("running", package=prepared.package)
            result = await steps.run_job(prepared, options, device, folder.run, self._show_progress)
            self._show_result(result)
        return atuad_job.exit_status(result, options.fail_on)

    def as_line(self, text: str) -> str:
        """Text for the client, who knows an input by its own name and not by the path of our copy."""
        for role in ("new", "base"):
            text = text.replace(f"{self._folder.inputs / role}/", "")
        return plain(text)[:MAX_LINE_CHARACTERS]

    def _as_lines(self, texts: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(self.as_line, islice(texts, MAX_LINES)))

    def _with_files(self, options: JobOptions) -> JobOptions:
        files = {role: self._folder.input(role) for role in ("mapping", "base_mapping")}
        mappings = {role: file.read_bytes() for role, file in files.items() if file}
        return msgspec.structs.replace(options, manual_inputs=self._folder.manual_inputs(), **mappings)

    def _show_progress(self, progress: Progress) -> None:
        self.update(progress=_progress_of(progress, progress.findings))

    def _show_result(self, result: RunResult) -> None:
        self.update(
            progress=_progress_of(result, len(result.findings)),
            stop_reason=result.stop_reason,
            stop_detail=result.stop_detail and self.as_line(result.stop_detail),
            findings=self._as_lines(f"{finding.kind}: {finding.title}" for finding in result.findings),
            device_limits=self._as_lines(f"{limit.cause}: {limit.title}" for limit in result.device_limits),
            warnings=self._as_lines(result.warnings),
            unmatched_inputs=self._as_lines(result.unmatched_inputs),
        )


def _progress_of(run: Progress | RunResult, findings: int) -> JobProgress:
    return JobProgress(
        actions=run.actions,
        updated=Counts(run.updated.methods, run.updated.instructions),
        covered=Counts(run.covered.methods, run.covered.instructions),
        findings=findings,
    )
