"""What release 365a949 exported can still be imported and called."""

import dataclasses
import re
from pathlib import Path

from atuad import oracle, renames
from atuad.device import Observation, Screen
from atuad.inputs import Inputs
from tests.oracle.notes_app import PACKAGE
from tests.oracle.runs import FRESH, notes_device, record, versions_on
from tests.released.surface import surface


def test_every_name_and_argument_is_still_there():
    released = (Path(__file__).parent / "format1" / "surface.txt").read_text().split()
    today = set(surface())

    def renamed(line):
        return re.sub(r"\((\w+)\)", lambda found: f"({renames.ARGUMENTS.get(found[1], found[1])})", line)

    assert [line for line in released if today.isdisjoint((line, renamed(line)))] == []


async def test_a_replay_written_with_the_old_names_runs(tmp_path):
    device = notes_device()
    trace = oracle.recorded(await record(tmp_path, device, [FRESH, "Statistics"]))
    atlas = oracle.Atlas(episodes=oracle.episodes(trace))
    replayer = oracle.Replayer(versions_on(device), Inputs(None, PACKAGE))
    playback = await replayer.play(cues=atlas.route_to(cue=trace[-1].cue), version="base", atlas=atlas)
    assert [each.cue.number for each in playback.outcomes] == [1, 2]
    assert (await replayer.step(cue=oracle.Cue(FRESH))).sent == FRESH

    outcome = oracle.Outcome(cue=oracle.Cue(FRESH), sent=None, before=None, seen=Observation(Screen("")))
    assert dataclasses.replace(outcome, cue=oracle.Cue(FRESH, 7)).cue.number == 7
