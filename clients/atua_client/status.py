"""What the daemon tells about its jobs and devices."""

from datetime import datetime
from typing import Literal

import msgspec

JobState = Literal["queued", "preparing", "running", "done", "failed", "cancelled"]
ENDED_STATES: tuple[JobState, ...] = ("done", "failed", "cancelled")


class Counts(msgspec.Struct, frozen=True):
    methods: int
    instructions: int


class JobProgress(msgspec.Struct, frozen=True, kw_only=True):
    actions: int
    updated: Counts
    covered: Counts
    findings: int


class JobStatus(msgspec.Struct, frozen=True, kw_only=True):
    id: str
    state: JobState
    apk: str
    base: str | None = None
    submitted: datetime
    ended: datetime | None = None
    package: str | None = None
    device: str | None = None
    progress: JobProgress | None = None
    stop_reason: str | None = None
    stop_detail: str | None = None
    findings: tuple[str, ...] = ()
    """One line for each of the first findings. The run folder holds them all."""
    device_limits: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    unmatched_inputs: tuple[str, ...] = ()
    error: str | None = None
    exit_status: int | None = None
    """What `atuad run` would have exited with. Set when the job ends."""

    @property
    def has_ended(self) -> bool:
        return self.state in ENDED_STATES


class DeviceStatus(msgspec.Struct, frozen=True, kw_only=True):
    name: str
    kind: Literal["embedded"]
    state: Literal["idle", "busy"]
    job: str | None = None
