"""The first stage of a job. It leaves a valid run folder however it ends."""

from collections.abc import Callable
from contextlib import suppress

import trio

from atua_client.options import MAX_INTEGER, JobOptions
from atuad.device import Versions
from atuad.errors import AtuadError, DeviceError, ToolError
from atuad.explore import Limits, Session, Stop, Superseded, explore
from atuad.explore.paper import default_scale_factor
from atuad.explore.strategies import find_strategy
from atuad.explore.upgrade import BASE_PHASE, UPGRADE_PHASE
from atuad.job.episodes import explore_fresh, explore_upgraded
from atuad.job.preparation import Prepared
from atuad.job.recorder import Progress, Recorder
from atuad.model.storage import SavedModel
from atuad.runfolder import RunResult, StopReason
from atuad.tasks import sole_cause


async def explore_update(
    prepared: Prepared,
    options: JobOptions,
    versions: Versions,
    recorder: Recorder,
    memory: SavedModel | None,
    on_progress: Callable[[Progress], None],
) -> RunResult:
    """The new version must be installed. A recorder that has been restored goes on in a new episode."""
    session = Session(
        versions,
        versions.new,
        recorder.coverage,
        Limits(options.budget_seconds, options.max_actions),
        lambda step: on_progress(recorder.record(step)),
        recorder.inputs,
        recorder.model,
        actions_spent=recorder.actions,
        seconds_spent=recorder.seconds,
        between_steps=recorder.save_if_due,
    )
    scale_factor = options.scale_factor
    if options.strategy == "paper":  # by the whole budget, not by an episode's
        scale_factor = scale_factor or default_scale_factor(options.budget_seconds)

    async def run(stage: Session, strategy: str) -> Stop:
        while True:
            if not find_strategy(strategy).change_blind:
                await trio.to_thread.run_sync(recorder.take_analysis)
            with suppress(Superseded):
                return await run_once(stage, strategy)

    async def run_once(stage: Session, strategy: str) -> Stop:
        return await explore(
            stage,
            strategy,
            seed=(options.seed + session.actions) % MAX_INTEGER,  # or each episode would make the same moves
            literals=prepared.summary.literals,
            scale_factor=scale_factor,
            analysis=await trio.to_thread.run_sync(lambda: recorder.analysis),
            memory=memory,
            is_superseded=recorder.is_analysis_newer,
        )

    async def run_strategy(stage: Session) -> Stop:
        """The paper's algorithm knows only changed methods, so `guided` makes the tour that follows it."""
        stop = await run(stage, options.strategy)
        return (
            await run(stage, "guided")
            if options.strategy == "paper" and stop.reason == "all_covered"
            else stop
        )

    # An attempt that died before its strategy began has not finished with the upgrade.
    upgrade = options.upgrade and recorder.phases.keys() <= {BASE_PHASE, UPGRADE_PHASE}
    upgrade = (
        upgrade and versions.base is not None and versions.may_reset and "upgrade" not in recorder.skipped
    )
    if upgrade and (shortfall := await explore_upgraded(session, run_strategy)):
        recorder.skipped["upgrade"] = shortfall
    stop = await explore_fresh(session, versions, run_strategy)
    return await trio.to_thread.run_sync(recorder.save, stop.reason, stop.detail, "comparing")


async def record_failure(recorder: Recorder, error: BaseException) -> None:
    cause = sole_cause(error)
    reason: StopReason = "interrupted"
    detail = None
    if isinstance(cause, Exception):
        reason = "device_lost" if isinstance(cause, DeviceError) else "error"
        detail = str(cause) if isinstance(cause, AtuadError) else repr(cause)
    with trio.CancelScope(shield=True), suppress(ToolError):  # a full disk must not hide the first error
        await trio.to_thread.run_sync(recorder.save, reason, detail)
