"""The trace of a run, and the replays that are made to judge it."""

from collections.abc import Container, Hashable, Iterable, Sequence

from atuad.device.actions import VersionName
from atuad.oracle.screens.noise import Noise
from atuad.oracle.steps.shortcuts import Occurrence
from atuad.replay.replayer import Replayer
from atuad.replay.routes import RecordedRoutes, step_key
from atuad.replay.script import Command, Outcome, Playback, commands_of

MAX_OCCURRENCES = 50  # a route is searched for each, and more seldom give a shorter one


class Replays:
    """All replays go through here, so that each teaches what varies by itself."""

    def __init__(self, replayer: Replayer, episodes: Sequence[Sequence[Outcome]]) -> None:
        self.replayer = replayer
        self.episodes = episodes
        self.routes = RecordedRoutes(episodes)
        self.noise = Noise()
        self._occurrences: dict[int, Occurrence] = {}
        for episode in episodes:
            self.noise.learn(episode, "new")
            commands = commands_of(episode)
            self._occurrences |= {
                command.number: Occurrence(commands, index) for index, command in enumerate(commands)
            }

    async def play(
        self,
        commands: Sequence[Command],
        version: VersionName,
        *,
        rejoin: bool = True,
        routes: RecordedRoutes | None = None,
        stand_in: int | None = None,
        pictured: Container[int] | None = None,
    ) -> Playback:
        playback = await self.replayer.play(
            commands, version, rejoin=rejoin, routes=routes, stand_in=stand_in, pictured=pictured
        )
        self.noise.learn(playback.outcomes, version)
        return playback

    def occurrences(self, actions: Iterable[int]) -> list[Occurrence]:
        """The first of these actions for each widget that they were sent to."""
        found: dict[Hashable, Occurrence] = {}
        for each in filter(None, map(self._occurrences.get, actions)):
            found.setdefault((step_key(each.command), each.episode[0].number), each)
            if len(found) == MAX_OCCURRENCES:
                break
        return list(found.values())

    def recorded_until(self, action: int) -> list[Outcome]:
        """From the start of its episode."""
        for episode in self.episodes:
            if episode[0].command.number <= action <= episode[-1].command.number:
                return [each for each in episode if each.command.number <= action]
        return []


def used_stand_in(playback: Playback) -> bool:
    return any(
        step_key(each.command) != step_key(Command(each.sent, before=each.before))
        for each in playback.outcomes
        if each.sent
    )
