"""Replays the whole run on the base, once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from atuad.oracle.differences.sightings import Pair, paired
from atuad.oracle.steps.replays import Replays
from atuad.replay.script import Outcome, commands_of, upgrade_index


@dataclass(frozen=True)
class BaseReplay:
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


async def replay_on_base(replays: Replays, left_out: Collection[int]) -> BaseReplay:
    """`left_out` are the actions that end in a new crash. On the base they would do what they never did."""
    episodes, unreached = [], 0
    for episode in replays.episodes:
        steps = [each for each in episode if each.command.starts_app or each.command.number not in left_out]
        if upgrade_index(commands_of(steps)) < len(steps):
            playback = await replays.play(commands_of(steps), "base", routes=replays.routes, pictured=())
            episodes.append(paired(steps, playback.outcomes))
            unreached += len(steps) - len(playback.outcomes)
    return BaseReplay(episodes, unreached)


def _on_new(pairs: Sequence[Pair]) -> Sequence[Pair]:
    return pairs[upgrade_index([pair.new.command for pair in pairs]) :]
