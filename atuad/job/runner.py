"""Runs a prepared job on a device, and leaves a valid run folder however that ends."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import msgspec
import trio

from atua_client.options import JobOptions
from atuad.device import Device
from atuad.errors import AtuadError, DeviceError, ToolError
from atuad.explore import CHANGE_BLIND, Limits, Session, explore
from atuad.job.preparation import Prepared
from atuad.job.recorder import Progress, Recorder
from atuad.model.window_graph import WindowGraph
from atuad.runfolder import JobRecord, RunResult, RunWriter, StopReason
from atuad.tasks import sole_cause

STOP_APP_LIMIT_SECONDS = 5


async def run_job(
    prepared: Prepared,
    options: JobOptions,
    device: Device | None,
    out: Path,
    on_progress: Callable[[Progress], None],
    *,
    resume: bool = False,
) -> RunResult:
    """`out` must be missing or empty. An update with no targets needs no device, and does not use one."""
    graph = WindowGraph()
    if options.strategy not in CHANGE_BLIND:
        graph = await trio.to_thread.run_sync(lambda: prepared.analysis.graph)
    writer = RunWriter(out)
    recorder = Recorder(writer, prepared, options, graph)
    try:
        recorder.save("running")
        with trio.CancelScope(shield=True):
            job = _job_record(prepared, options, device)
            await trio.to_thread.run_sync(writer.add_inputs, job, prepared.folder, prepared.probes)
        if not prepared.has_targets:
            return recorder.save("no_targets")
        assert device is not None
        await device.install(prepared.app, allow_reset=options.allow_reset)
    except AtuadError:
        writer.discard()
        raise
    except BaseException as error:
        _record_failure(recorder, error)
        raise
    try:
        limits = Limits(options.budget_seconds, options.max_actions)
        session = Session(
            device,
            prepared.app,
            recorder.coverage,
            limits,
            lambda step: on_progress(recorder.record(step)),
            recorder.inputs,
            recorder.model,
        )
        stop = await explore(
            session,
            options.strategy,
            seed=options.seed,
            literals=prepared.summary.literals,
            scale_factor=options.scale_factor,
        )
        return recorder.save(stop.reason, stop.detail)
    except BaseException as error:
        _record_failure(recorder, error)
        raise
    finally:
        with trio.move_on_after(STOP_APP_LIMIT_SECONDS, shield=True), suppress(DeviceError):
            await device.stop_app()


def _job_record(prepared: Prepared, options: JobOptions, device: Device | None) -> JobRecord:
    summary = prepared.summary
    if options.manual_inputs:
        options = msgspec.structs.replace(options, manual_inputs=options.manual_inputs.withheld())
    return JobRecord(
        package=summary.package,
        new=summary.new,
        base=summary.base,
        options=options,
        device=device.info if device else None,
    )


def _record_failure(recorder: Recorder, error: BaseException) -> None:
    cause = sole_cause(error)
    with suppress(ToolError):  # a full disk must not hide the first error
        if isinstance(cause, Exception):
            reason: StopReason = "device_lost" if isinstance(cause, DeviceError) else "error"
            recorder.save(reason, str(cause) if isinstance(cause, AtuadError) else repr(cause))
        else:
            recorder.save("interrupted")
