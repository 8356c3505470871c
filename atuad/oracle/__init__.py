"""Judges a run by replaying it on both versions.

judging      the entry point
faults       finds steps to a crash or a failed check, and tries them on the base
crashes      which crashes are one, and whether each is new
checks       the screen checks that plugins add
differences  the screens that differ from the base's, and the replays that confirm them
screens      what differs between two screens, and what varies by itself
steps        finds short steps to a finding, within a limit on the effort
evidence     stores what a finding shows

The names of `atuad.replay` can be imported from here too, as in the first release.
"""

from atuad import renames, replay
from atuad.oracle.crashes.faults import crash_findings
from atuad.oracle.judging import Verdict, judge
from atuad.oracle.screens.noise import is_masked
from atuad.replay import Outcome, Playback, Replayer, Sent, episodes, recorded

globals().update({old: getattr(replay, new) for old, new in renames.CLASSES.items()})

__all__ = [
    "Outcome",
    "Playback",
    "Replayer",
    "Sent",
    "Verdict",
    "crash_findings",
    "episodes",
    "is_masked",
    "judge",
    "recorded",
]
__all__ += list(renames.CLASSES)
