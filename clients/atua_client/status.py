"""What the daemon tells about its jobs, batches and devices."""

from datetime import datetime
from typing import Literal

import msgspec

from atua_client.needs import DeviceKind, DeviceNeeds
from atua_client.verdict import NotTested, Verdict

JobState = Literal["queued", "preparing", "running", "done", "failed", "cancelled"]
ENDED_STATES: tuple[JobState, ...] = ("done", "failed", "cancelled")
DeviceState = Literal["starting", "idle", "busy", "recovering", "offline", "benched"]
BATCH_PREFIX = "b"


def is_batch_id(name: str) -> bool:
    return name.startswith(BATCH_PREFIX)


class Counts(msgspec.Struct, frozen=True):
    methods: int
    instructions: int


class JobProgress(msgspec.Struct, frozen=True, kw_only=True):
    actions: int
    seconds: float
    """How much of its budget the job has used."""
    updated: Counts
    covered: Counts
    findings: int


class Release(msgspec.Struct, frozen=True):
    code: int
    name: str


class JobStatus(msgspec.Struct, frozen=True, kw_only=True):
    id: str
    state: JobState
    stage: str | None = None
    """The step of `preparing` or `running` that the job is in."""
    waiting_for: str | None = None
    """What holds the job up, if that is more than its turn."""
    batch: str | None = None
    follows: str | None = None
    """The job of the version before, which this one waits for and whose model it starts from."""
    apk: str
    base: str | None = None
    seed: int = 1
    priority: int = 0
    needs: DeviceNeeds = DeviceNeeds()
    submitted: datetime
    started: datetime | None = None
    ended: datetime | None = None
    package: str | None = None
    version: Release | None = None
    base_version: Release | None = None
    device: str | None = None
    lost_devices: tuple[str, ...] = ()
    """One line for each time that the job lost its device."""
    progress: JobProgress | None = None
    stop_reason: str | None = None
    stop_detail: str | None = None
    findings: tuple[str, ...] = ()
    """One line for each of the first findings. The run folder holds them all."""
    device_limits: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    unmatched_inputs: tuple[str, ...] = ()
    verdict: Verdict | None = None
    """Set when the job is `done`, as in its result.json."""
    verdict_reason: str = ""
    not_tested: tuple[NotTested, ...] = ()
    """The first entries. The run folder holds them all."""
    error: str | None = None
    exit_status: int | None = None
    """What `atuad run` would have exited with. Set when the job ends."""

    @property
    def has_ended(self) -> bool:
        return self.state in ENDED_STATES


class BatchStatus(msgspec.Struct, frozen=True, kw_only=True):
    id: str
    name: str
    state: JobState
    """`queued`, `running`, `done`, or `cancelled` if any of its jobs was."""
    submitted: datetime
    ended: datetime | None = None
    counts: dict[JobState, int]
    exit_status: int | None = None
    """The highest of its jobs'. Set when the last one ends."""
    jobs: tuple[JobStatus, ...] = ()
    """Empty on the wire, where each job is a message of its own."""

    @property
    def has_ended(self) -> bool:
        return self.state in ENDED_STATES


class DeviceStatus(msgspec.Struct, frozen=True, kw_only=True):
    name: str
    kind: DeviceKind
    state: DeviceState
    job: str | None = None
    model: str | None = None
    api_level: int | None = None
    abis: tuple[str, ...] = ()
    reason: str | None = None
    """Why it is recovering, offline or benched."""


class Overview(msgspec.Struct, frozen=True, kw_only=True):
    """The daemon at a glance, in a size that does not grow with its queue."""

    counts: dict[JobState, int]
    notices: tuple[str, ...] = ()
    """Troubles that belong to no one job or device, such as an adb server that does not answer."""
    devices: tuple[DeviceStatus, ...] = ()
    jobs: tuple[JobStatus, ...] = ()
    """Those under way, the first that wait, and the last that ended."""
