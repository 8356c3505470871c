"""Takes one stored job through the steps of `atuad run`, from device to device, and keeps its status."""

import contextlib
import sqlite3
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Any

import msgspec
import structlog
import trio

from atua_client.needs import DeviceNeeds
from atua_client.options import JobOptions
from atua_client.protocol import OPTION_ROLES
from atua_client.status import Counts, JobProgress, JobStatus
from atuad.daemon.failures import as_line
from atuad.daemon.jobs.inputs import read_manual_inputs, with_client_names
from atuad.daemon.jobs.planning import as_release
from atuad.daemon.jobs.store import JobStore
from atuad.daemon.jobs.verdicts import verdict_fields
from atuad.daemon.pool import Attempt, DeviceLost, Lease, Pool
from atuad.daemon.steps import JobSteps
from atuad.errors import DeviceError, InputError
from atuad.job import Prepared, Progress
from atuad.runfolder import Finding, RunResult, exit_status
from atuad.runfolder.records import MODEL_FILE

MAX_LINES = 20
MAX_API_LEVEL = 999

log = structlog.get_logger()


class NeedsNarrowed(Exception):
    """The app runs on fewer devices than its job asked for, so the job goes to wait for one of those."""


@dataclass(frozen=True)
class Workshop:
    """What all jobs share."""

    store: JobStore
    pool: Pool
    steps: JobSteps
    max_moves: int
    preparing: "weakref.WeakValueDictionary[object, trio.Lock]" = field(
        default_factory=weakref.WeakValueDictionary
    )


class LiveJob:
    """A job that the daemon is working on: its current status, and the scope that stops it."""

    def __init__(self, status: JobStatus, workshop: Workshop, on_device: Callable[[], None]) -> None:
        self.status = msgspec.structs.replace(status, state="preparing")
        self.cancel_scope = trio.CancelScope()
        self.prepared_folder: Path | None = None
        self._workshop = workshop
        self._on_device = on_device
        self._inputs = workshop.store.inputs(status.id)

    def update(self, **changes: Any) -> None:
        self.status = msgspec.structs.replace(self.status, **changes)

    async def run(self) -> int:
        """The job's exit status."""
        store, steps = self._workshop.store, self._workshop.steps
        log.info("preparing", apk=self.status.apk, base=self.status.base)
        options = await trio.to_thread.run_sync(
            self._with_files, store.options(self.status.id), self._earlier_model()
        )
        prepared = await self._prepare(options)
        out = store.run_folder(self.status)
        attempt = Attempt(prepared, options, out, self._show_progress)
        if prepared.has_targets:
            result = await self._run_on_devices(attempt, self._needs_of(prepared))
        else:
            self._show_start(None)
            result = await attempt.run(steps.run_job, None)
        self._show_result(result)
        return exit_status(result, options.fail_on)

    async def save(self) -> None:
        """So that the next daemon can show how far the job had come. The job does not depend on it."""
        with contextlib.suppress(sqlite3.Error):
            await self._workshop.store.save([self.status])

    def as_line(self, text: str) -> str:
        return as_line(with_client_names(text, self._inputs.values()))

    async def _prepare(self, options: JobOptions) -> Prepared:
        """Jobs on the same APKs take turns, so that all but the first find the work done."""
        new, base = self._inputs["new"].path, self._inputs["base"].path if "base" in self._inputs else None
        async with self._workshop.preparing.setdefault((new, base), trio.Lock()):
            prepared = await self._workshop.steps.prepare(
                new, base, options, on_stage=lambda stage: self.update(stage=stage)
            )
        self.prepared_folder, summary = prepared.folder, prepared.summary
        self.update(
            stage="ready",
            package=as_line(summary.package),
            version=as_release(summary.new.version_code, summary.new.version_name),
            base_version=summary.base and as_release(summary.base.version_code, summary.base.version_name),
        )
        return prepared

    def _needs_of(self, prepared: Prepared) -> DeviceNeeds:
        asked, pool = self.status.needs, self._workshop.pool
        lowest = min(max(asked.min_api or 1, prepared.summary.min_api), MAX_API_LEVEL)
        if asked.max_api and lowest > asked.max_api:
            raise InputError(f"the job asks for {asked}, and the app needs API {lowest} or later")
        needs = msgspec.structs.replace(asked, min_api=lowest if lowest > 1 else asked.min_api)
        if pool.candidates(needs) != pool.candidates(asked):
            self.update(needs=needs)
            raise NeedsNarrowed
        return needs

    async def _run_on_devices(self, attempt: Attempt, needs: DeviceNeeds) -> RunResult:
        avoid: set[str] = set()
        while True:
            rank = (-self.status.priority, not self.status.started, int(self.status.id))
            try:
                return await self._workshop.pool.run(
                    Lease(self.status.id, attempt, needs, rank, self._show_start, avoid)
                )
            except DeviceLost as loss:
                avoid.add(loss.device)
                losses = (*self.status.lost_devices, self.as_line(str(loss)))
                self.update(lost_devices=losses)
                if len(losses) > self._workshop.max_moves:
                    times = f"{len(losses)} times, last" if len(losses) > 1 else "once,"
                    raise DeviceError(f"the job lost its device {times} on {loss}") from loss
                self.update(state="preparing", stage="ready", device=None)
                await self.save()
                log.warning("moving", device=loss.device, reason=str(loss))

    def _earlier_model(self) -> Path | None:
        """Of the nearest job before this one that left one. An update with nothing to test leaves none."""
        store, follows = self._workshop.store, self.status.follows
        while follows and (earlier := store.job(follows)):
            if (model := store.run_folder(earlier) / MODEL_FILE).exists():
                return model
            follows = earlier.follows
        return None

    def _with_files(self, options: JobOptions, model: Path | None) -> JobOptions:
        paths = {role: self._inputs[role].path for role in OPTION_ROLES if role in self._inputs}
        if model:
            paths["model"] = model
        contents = {
            role: read_manual_inputs(path) if role == "manual_inputs" else path.read_bytes()
            for role, path in paths.items()
        }
        try:
            return msgspec.structs.replace(options, **contents)
        except ValueError as error:
            raise InputError(str(error)) from error

    def _show_start(self, device: str | None) -> None:
        started = self.status.started or datetime.now(UTC)
        self.update(state="running", stage="starting", device=device and as_line(device), started=started)
        log.info("running", package=self.status.package)
        self._on_device()

    def _show_progress(self, progress: Progress) -> None:
        counts = _progress_of(progress, progress.seconds, progress.findings)
        self.update(stage=progress.stage, progress=counts)

    def _show_result(self, result: RunResult) -> None:
        self.update(
            progress=_progress_of(result, result.seconds.explore, len(result.findings)),
            stop_reason=result.stop_reason,
            stop_detail=result.stop_detail and self.as_line(result.stop_detail),
            findings=self._as_lines(map(_headline, result.findings)),
            device_limits=self._as_lines(f"{limit.cause}: {limit.title}" for limit in result.device_limits),
            warnings=self._as_lines(result.warnings),
            unmatched_inputs=self._as_lines(result.unmatched_inputs),
            **verdict_fields(result),
        )

    def _as_lines(self, texts: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(self.as_line, islice(texts, MAX_LINES)))


def _headline(finding: Finding) -> str:
    origin = {True: " (new)", False: " (also in the base)", None: ""}[finding.new_in_update]
    place = f" ({finding.place})" if finding.place else ""
    return f"{finding.kind}{origin if finding.is_crash else ''}: {finding.title}{place}"


def _progress_of(run: Progress | RunResult, seconds: float, findings: int) -> JobProgress:
    return JobProgress(
        actions=run.actions,
        seconds=round(seconds, 1),
        updated=Counts(run.updated.methods, run.updated.instructions),
        covered=Counts(run.covered.methods, run.covered.instructions),
        findings=findings,
    )
