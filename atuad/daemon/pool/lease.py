"""One job's claim on one device."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import trio

from atua_client.needs import DeviceNeeds
from atuad.daemon.pool.rig import Attempt
from atuad.errors import DeviceError
from atuad.runfolder import RunResult


class DeviceLost(DeviceError):
    """The device failed under a job, which says nothing about the app."""

    def __init__(self, device: str, reason: str) -> None:
        super().__init__(f"{device}: {reason}")
        self.device = device


@dataclass(eq=False)
class Lease:
    job: str
    attempt: Attempt
    needs: DeviceNeeds
    rank: tuple[int, ...]
    """The lowest is served first."""
    on_start: Callable[[str], None]
    """Gets the name of the device, once that has passed its check."""
    avoid: Collection[str] = ()
    """The devices that have lost this job. It goes back to one only if there is no other."""
    started: bool = False
    scope: trio.CancelScope = field(default_factory=trio.CancelScope)
    over: trio.Event = field(default_factory=trio.Event)
    outcome: RunResult | Exception | None = None
    """None if it was cancelled."""

    def finish(self, outcome: RunResult | Exception | None) -> None:
        self.outcome = outcome
        self.over.set()
