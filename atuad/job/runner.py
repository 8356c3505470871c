"""Takes a prepared job through its stages on a device, from the start or from where it was cut off."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import trio
from msgspec.structs import replace

from atua_client.options import JobOptions
from atuad.device import Device, Versions
from atuad.errors import AtuadError, DeviceError
from atuad.explore.strategies import find_strategy
from atuad.explore.upgrade import UPGRADE_PHASE
from atuad.job.closing import Closing, report_unfinished
from atuad.job.exploring import explore_update, record_failure
from atuad.job.folder import job_record, take_up
from atuad.job.installing import install_versions
from atuad.job.preparation import Prepared
from atuad.job.recorder import Progress, Recorder
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph
from atuad.runfolder import JobRecord, RunFolder, RunResult, RunWriter, SkippableStage, hold_folder

STOP_APP_LIMIT_SECONDS = 5


async def run_job(
    prepared: Prepared,
    options: JobOptions,
    device: Device | None,
    out: Path,
    on_progress: Callable[[Progress], None],
    *,
    resume: bool = False,
    reports: bool = True,
) -> RunResult:
    """`out` must be missing or empty, or with `resume` may hold any earlier attempt at this job.

    An update that gives no work needs no device, and does not use one. Without `reports`, they are left
    for `atuad report` to write.
    """
    memory = None
    if options.model:
        memory = await trio.to_thread.run_sync(SavedModel.decode, options.model, prepared.package)
    with hold_folder(out, resume=resume):
        earlier = None
        if resume:
            prepared, earlier = await trio.to_thread.run_sync(take_up, out, prepared, options)
        if earlier and earlier.stage == "done":
            return earlier
        writer = RunWriter(out, resume=resume)
        try:
            return await _Attempt(prepared, options, device, writer, memory, on_progress, reports).run(
                earlier
            )
        except Exception:
            await trio.to_thread.run_sync(report_unfinished, out)
            raise


@dataclass
class _Attempt:
    prepared: Prepared
    options: JobOptions
    device: Device | None
    writer: RunWriter
    memory: SavedModel | None
    on_progress: Callable[[Progress], None]
    reports: bool
    _versions: Versions | None = None

    async def run(self, earlier: RunResult | None) -> RunResult:
        try:
            if earlier is None or earlier.stage == "exploring":
                result = await self._explore(earlier)
            elif earlier.stage == "reporting":
                result = earlier
            else:
                result = await self._rejoin(earlier)
            closing = Closing(self.writer, self.options, self.on_progress)
            if self._versions:
                result = await closing.replay(result, self._versions)
        finally:
            if self._versions and self._versions.installed:
                with trio.move_on_after(STOP_APP_LIMIT_SECONDS, shield=True), suppress(DeviceError):
                    await self._versions.device.stop_app()
        return await closing.report(result, write=self.reports)

    async def _explore(self, earlier: RunResult | None) -> RunResult:
        with trio.CancelScope(shield=True):  # the folder has been claimed, and must become valid
            recorder = await trio.to_thread.run_sync(self._open_recorder, earlier)
        if not self.prepared.has_targets:
            return await trio.to_thread.run_sync(recorder.save, "no_targets", None, "reporting")
        try:
            versions, obstacles = await self._install()
            if UPGRADE_PHASE in recorder.phases:
                obstacles.pop("upgrade", None)
            recorder.skipped |= obstacles
            return await explore_update(
                self.prepared, self.options, versions, recorder, self.memory, self.on_progress
            )
        except BaseException as error:
            if isinstance(error, AtuadError) and self._versions is None and not recorder.actions:
                self.writer.discard()
            else:
                await record_failure(recorder, error)
            raise

    def _open_recorder(self, earlier: RunResult | None) -> Recorder:
        prepared, options = self.prepared, self.options
        graph = WindowGraph() if find_strategy(options.strategy).change_blind else prepared.analysis.graph
        recorder = Recorder(self.writer, prepared, options, graph, self.device.info if self.device else None)
        if earlier:
            self.writer.mend_trace()
            recorder.restore(earlier)
            recorder.save("running")
            self.writer.save_job(self._job_record())
            return recorder
        try:
            recorder.save("running")
            self.writer.add_inputs(self._job_record(), prepared.folder, prepared.probes)
        except AtuadError:
            self.writer.discard()
            raise
        return recorder

    async def _rejoin(self, earlier: RunResult) -> RunResult:
        """The result so far, with what this device rules out in the stages that are left."""
        await trio.to_thread.run_sync(self.writer.save_job, self._job_record())
        _, obstacles = await self._install()
        left = ("compare", "suite") if earlier.stage == "comparing" else ("suite",)
        skipped = {stage: reason for stage, reason in earlier.skipped.items() if stage not in left}
        skipped |= {stage: reason for stage, reason in obstacles.items() if stage in left}
        return replace(earlier, skipped=skipped)

    async def _install(self) -> tuple[Versions, dict[SkippableStage, str]]:
        assert self.device is not None
        self._versions, obstacles = await install_versions(
            RunFolder(self.writer.path), self.options, self.device
        )
        return self._versions, obstacles

    def _job_record(self) -> JobRecord:
        return job_record(self.prepared, self.options, self.device.info if self.device else None)
