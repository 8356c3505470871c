"""The slow parts of a job. Tests and benchmarks put light ones in their place."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from atuad import job
from atuad.daemon.identify import Identity, identify_apps
from atuad.daemon.pool import DeviceOpener, RunJob, open_watched_embedded_device


@dataclass(frozen=True)
class JobSteps:
    identify: Callable[[Sequence[Path]], Awaitable[dict[Path, Identity | str]]] = identify_apps
    prepare: Callable[..., Awaitable[job.Prepared]] = job.prepare
    open_embedded: DeviceOpener = open_watched_embedded_device
    run_job: RunJob = job.run_job
