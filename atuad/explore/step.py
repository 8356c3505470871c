"""What one action led to, and the reasons to send no more."""

from dataclasses import dataclass

from atuad.coverage import Gain
from atuad.device import Observation, Screen
from atuad.device.actions import Action, VersionName
from atuad.runfolder import StopReason


@dataclass(frozen=True)
class Step:
    number: int
    seconds: float
    """From the session's start to the end of this step."""
    phase: str
    action: Action
    recovery: str | None
    before: Screen | None
    after: Observation
    gain: Gain
    waited_seconds: float
    refusal: str | None
    """Why the device would not carry the action out."""
    state_before: str | None
    state_after: str
    """The id of the abstract state, at the level that its window had by then."""
    version: VersionName = "new"


class Stop(Exception):
    """Raised through the strategy when the session is over."""

    def __init__(self, reason: StopReason, detail: str | None = None) -> None:
        super().__init__(reason, detail)
        self.reason = reason
        self.detail = detail


class Superseded(Exception):
    """The strategy is to be started again, with what has become known."""
