"""One job from start to end, with the device starting while the update is being prepared."""

from collections.abc import Callable
from pathlib import Path

import trio

from atua_client.options import JobOptions
from atuad.errors import AtuadError
from atuad.explore.strategies import find_strategy
from atuad.job.devices import open_device
from atuad.job.preparation import Prepared, Stage, prepare
from atuad.job.recorder import Progress
from atuad.job.runner import run_job
from atuad.runfolder import RunResult, require_unused
from atuad.tasks import open_nursery
from atuad.toolchain.signing import SigningKey


async def check_update(
    new: Path,
    base: Path | None,
    options: JobOptions,
    out: Path,
    *,
    serial: str | None = None,
    key: SigningKey | None = None,
    resume: bool = False,
    on_stage: Callable[[Stage], None],
    on_prepared: Callable[[Prepared], None],
    on_progress: Callable[[Progress], None],
) -> RunResult:
    require_unused(out, resume=resume)
    strategy = find_strategy(options.strategy)
    inputs_sound, ready = trio.Event(), trio.Event()
    results: list[RunResult] = []
    prepared: Prepared | None = None

    def note_stage(stage: Stage) -> None:
        inputs_sound.set()
        on_stage(stage)

    def begin(found: Prepared) -> None:
        nonlocal prepared
        if prepared is None:
            prepared = found
            on_prepared(found)
            if found.has_targets:
                inputs_sound.set()
                ready.set()
            else:
                nursery.cancel_scope.cancel()

    async def run_on_device() -> None:
        await inputs_sound.wait()  # a mistyped file name should start no device and no download
        try:
            async with open_device(serial) as device:
                await ready.wait()
                assert prepared
                results.append(await run_job(prepared, options, device, out, on_progress, resume=resume))
        except AtuadError:
            if not ready.is_set():
                await ready.wait()  # the update may turn out to need no device
            raise
        nursery.cancel_scope.cancel()  # of an analysis that the run has outlasted

    async with open_nursery() as nursery:
        nursery.start_soon(run_on_device)
        on_probed = None if strategy.waits_for_analysis else begin
        begin(await prepare(new, base, options, key=key, on_stage=note_stage, on_probed=on_probed))
    assert prepared
    return results[0] if results else await run_job(prepared, options, None, out, on_progress, resume=resume)
