"""Replays the whole run on the base, once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from atuad.oracle.atlas import Atlas
from atuad.oracle.laboratory import Laboratory
from atuad.oracle.script import Outcome, cues_of, upgrade_index
from atuad.oracle.sightings import Pair, paired


@dataclass(frozen=True)
class Survey:
    episodes: Sequence[Sequence[Pair]]
    """As far as there was time."""
    unreached: int

    @property
    def pairs(self) -> list[Pair]:
        """Those that ran on the new version."""
        return [pair for each in self.episodes for pair in _on_new(each)]

    @property
    def on_base(self) -> list[Outcome]:
        return [pair.old for each in self.episodes for pair in each]


async def survey(laboratory: Laboratory, left_out: Collection[int]) -> Survey:
    """`left_out` are the actions that end in a new crash. On the base they would do what they never did."""
    atlas = Atlas(laboratory.episodes)
    episodes, unreached = [], 0
    for episode in laboratory.episodes:
        steps = [each for each in episode if each.cue.starts_app or each.cue.number not in left_out]
        if upgrade_index(cues_of(steps)) < len(steps):
            playback = await laboratory.play(cues_of(steps), "base", atlas=atlas, pictured=())
            episodes.append(paired(steps, playback.outcomes))
            unreached += len(steps) - len(playback.outcomes)
    return Survey(episodes, unreached)


def _on_new(pairs: Sequence[Pair]) -> Sequence[Pair]:
    return pairs[upgrade_index([pair.new.cue for pair in pairs]) :]
