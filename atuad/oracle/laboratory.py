"""The trace of a run, and the replays that are made to judge it."""

from collections.abc import Container, Hashable, Iterable, Sequence

from atuad.device.actions import VersionName
from atuad.oracle.atlas import Atlas, move_of
from atuad.oracle.noise import Noise
from atuad.oracle.replayer import Replayer
from atuad.oracle.script import Cue, Outcome, Playback, cues_of
from atuad.oracle.shortcuts import Occurrence

MAX_OCCURRENCES = 50


class Laboratory:
    """All replays go through here, so that each teaches what varies by itself."""

    def __init__(self, replayer: Replayer, episodes: Sequence[Sequence[Outcome]]) -> None:
        self.replayer = replayer
        self.episodes = episodes
        self.noise = Noise()
        self._occurrences: dict[int, Occurrence] = {}
        for episode in episodes:
            self.noise.learn(episode, "new")
            cues = cues_of(episode)
            self._occurrences |= {cue.number: Occurrence(cues, index) for index, cue in enumerate(cues)}

    async def play(
        self,
        cues: Sequence[Cue],
        version: VersionName,
        *,
        rejoin: bool = True,
        atlas: Atlas | None = None,
        stand_in: int | None = None,
        pictured: Container[int] | None = None,
    ) -> Playback:
        playback = await self.replayer.play(
            cues, version, rejoin=rejoin, atlas=atlas, stand_in=stand_in, pictured=pictured
        )
        self.noise.learn(playback.outcomes, version)
        return playback

    def occurrences(self, actions: Iterable[int]) -> list[Occurrence]:
        """The first of these actions for each widget that they were sent to."""
        found: dict[Hashable, Occurrence] = {}
        for each in filter(None, map(self._occurrences.get, actions)):
            found.setdefault((move_of(each.cue), each.episode[0].number), each)
            if len(found) == MAX_OCCURRENCES:
                break
        return list(found.values())

    def recorded_until(self, action: int) -> list[Outcome]:
        """From the start of its episode."""
        for episode in self.episodes:
            if episode[0].cue.number <= action <= episode[-1].cue.number:
                return [each for each in episode if each.cue.number <= action]
        return []


def used_stand_in(playback: Playback) -> bool:
    return any(
        move_of(each.cue) != move_of(Cue(each.sent, before=each.before))
        for each in playback.outcomes
        if each.sent
    )
