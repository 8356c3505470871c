"""The public Python API. docs/api.md describes each name."""

import os
from collections.abc import Callable
from pathlib import Path

import trio

from atua_client.mappings import with_found_mappings
from atua_client.options import JobOptions
from atuad.device import Bounds, Screen, Widget, actions
from atuad.errors import AtuadError, DeviceError, InputError, ToolError
from atuad.explore import Step, Stop
from atuad.explore.strategies import StrategyContext, StrategySpec
from atuad.explore.walker import Walker
from atuad.job import Progress, check_update, exit_status
from atuad.model.controls import Control
from atuad.oracle.checks import ScreenCheck
from atuad.runfolder import Finding, RunFolder, RunResult

__all__ = [
    "AtuadError",
    "Bounds",
    "Control",
    "DeviceError",
    "Finding",
    "InputError",
    "JobOptions",
    "Progress",
    "RunFolder",
    "RunResult",
    "Screen",
    "ScreenCheck",
    "Step",
    "Stop",
    "StrategyContext",
    "StrategySpec",
    "ToolError",
    "Walker",
    "Widget",
    "actions",
    "exit_status",
    "run_update",
]


def run_update(
    new: str | os.PathLike[str],
    base: str | os.PathLike[str] | None = None,
    *,
    out: str | os.PathLike[str],
    options: JobOptions | None = None,
    device: str | None = None,
    resume: bool = False,
    on_progress: Callable[[Progress], None] = lambda _: None,
) -> RunResult:
    """Test an update as `atuad run` does, write the run folder `out`, and return the result. Blocks."""
    new_path, base_path = Path(new), Path(base) if base else None

    async def run() -> RunResult:
        return await check_update(
            new_path,
            base_path,
            with_found_mappings(options or JobOptions(), new_path, base_path),
            Path(out),
            serial=device,
            resume=resume,
            on_stage=lambda _: None,
            on_prepared=lambda _: None,
            on_progress=on_progress,
        )

    return trio.run(run)
