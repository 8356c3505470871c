"""What the folder of a replay holds beyond any other run's: where it parted from the run that it repeats."""

from typing import Literal

from msgspec import Struct

from atuad.runfolder.findings import Change
from atuad.runfolder.records import Versioned

REPLAY_FILE = "replay.json"


class Divergence(Struct, frozen=True, kw_only=True):
    kind: Literal["not_taken", "crash", "no_crash", "screen"]
    step: int
    """The action of the recorded run, or the step of its finding."""
    steps: int = 1
    """How many in a row could not be taken."""
    action: int
    """The line of the replay's own trace that shows it."""
    reason: str
    changes: tuple[Change, ...] = ()
    """`old` is what was recorded, and `new` what the replay showed."""


class ReplayRecord(Versioned, frozen=True, kw_only=True):
    recorded_sha256: str
    """Of the version that the steps were recorded on."""
    finding: str | None
    steps: int
    taken: int
    divergences: tuple[Divergence, ...]
