"""One job: from two APKs to a run folder. `atuad run` and the daemon both use this.

bounded       a child process with limits
preparation   the cached result of reading, comparing and probing
worker        the child that does that work
devices       an embedded device, or the user's
folder        a new run folder, or that of an earlier attempt
installing    both versions on the device, and which stages it allows
recorder      steps -> run folder, and back
exposure      how much a run saw of the changes that are not targets
episodes      the budget, split between an upgraded and a fresh install
exploring     the first stage
closing       the stages after it: comparing, reducing, reporting
runner        a prepared job on a device
pipeline      all of it, for one job on a device of its own
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from atuad.job.closing import close_run, report_unfinished
    from atuad.job.devices import open_device
    from atuad.job.pipeline import check_update
    from atuad.job.preparation import Prepared, Stage, prepare
    from atuad.job.recorder import Progress
    from atuad.job.runner import run_job
    from atuad.runfolder import exit_status

__all__ = [
    "Prepared",
    "Progress",
    "Stage",
    "check_update",
    "close_run",
    "exit_status",
    "open_device",
    "prepare",
    "report_unfinished",
    "run_job",
]

_HOMES = {
    "Prepared": "job.preparation",
    "Progress": "job.recorder",
    "Stage": "job.preparation",
    "check_update": "job.pipeline",
    "close_run": "job.closing",
    "exit_status": "runfolder",
    "open_device": "job.devices",
    "prepare": "job.preparation",
    "report_unfinished": "job.closing",
    "run_job": "job.runner",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imported on first use: the worker needs none of the explorer, and each job waits for its start."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"atuad.{_HOMES[name]}"), name)
