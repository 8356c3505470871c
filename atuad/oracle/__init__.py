"""Replays steps on any version of an app, and judges a run by comparing the two versions.

Screens
    elements     a screen without its layouts
    alignment    pairs the elements of two screens
    deltas       what differs between two screens
    wording      how two texts differ
Replay
    script       steps to replay, and what came of them
    aiming       finds a step's widget again
    scrolling    looks for one that is out of view
    atlas        short ways through the app
    replayer     sends steps, and finds its way back
    divergences  where one replay parted from its recording
Short steps
    effort       what replaying may cost
    shortcuts    guesses at a short way to a step
    shortening   cuts a sequence down
Crashes
    retrace      original names in a stack trace
    causes       which crashes are one
    crashes      their steps, and whether they are new
Differences
    survey       the replay of the run on the base
    noise        what varies by itself
    symptoms     a change's stable name
    sightings    two playbacks side by side
    suspects     the evidence for each change
    differences  the replays that confirm them
    describing   confirmed changes -> findings
    accepting    writes the accept file
The whole
    laboratory   the trace and all replays of it
    evidence     stores what a finding shows
    judging      the entry point
"""

from atuad.oracle.atlas import Atlas
from atuad.oracle.crashes import crash_findings
from atuad.oracle.judging import Verdict, judge
from atuad.oracle.noise import is_masked
from atuad.oracle.replayer import Replayer
from atuad.oracle.script import Cue, Outcome, Playback, Sent, episodes, recorded

__all__ = [
    "Atlas",
    "Cue",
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
