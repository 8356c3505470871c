"""Guesses at short ways to a step of the trace. Each is tried before anything is cut down step by step."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

from atuad.device.actions import Restart, Rotate
from atuad.replay.routes import RecordedRoutes
from atuad.replay.script import FRESH_INSTALL, Command, upgrade_index


@dataclass(frozen=True, eq=False)
class Occurrence:
    episode: Sequence[Command]
    index: int

    @property
    def command(self) -> Command:
        return self.episode[self.index]

    @property
    def prefix(self) -> list[Command]:
        return list(self.episode[: self.index + 1])


def direct(occurrence: Occurrence, routes: RecordedRoutes) -> list[Command] | None:
    """Straight there from a fresh install."""
    route = routes.route_to(occurrence.command)
    return (
        _turned(route, occurrence.command)
        if route and isinstance(occurrence.command.action, Rotate)
        else route
    )


def after_upgrade(occurrence: Occurrence, routes: RecordedRoutes, *, with_data: bool) -> list[Command] | None:
    """Straight there from the upgrade: with all that was done on the base, or after merely starting it."""
    upgrade = upgrade_index(occurrence.episode)
    route = direct(occurrence, routes)
    if not (upgrade and route) or (with_data and upgrade == 1):
        return None
    return [*occurrence.episode[: upgrade if with_data else 1], occurrence.episode[upgrade], *route[1:]]


def recent(
    occurrence: Occurrence, routes: RecordedRoutes, count: int, avoiding: Container[int] = ()
) -> list[Command] | None:
    """The last steps as they were, after a direct way to the first of them."""
    episode, end = occurrence.episode, occurrence.index
    start = max(end - count, upgrade_index(episode))
    start = max(
        (index + 1 for index in range(start, end) if episode[index].number in avoiding), default=start
    )
    for first in range(start, end + 1):
        if route := routes.route_to(episode[first]):
            return _turned(route, episode[first]) + list(episode[first + 1 : end + 1])
    return None


def without_upgrade(commands: Sequence[Command]) -> list[Command]:
    """The same steps with the new version making the data itself."""
    return [
        replace(commands[0], action=FRESH_INSTALL),
        *(replace(command, action=Restart()) if command.upgrades else command for command in commands[1:]),
    ]


def _turned(route: list[Command], command: Command) -> list[Command]:
    """With the device held as it was for that command. A start ends the route, or it would turn too late."""
    screen = command.after if command.starts_app else command.before
    return [route[0], Command(Rotate(screen.rotation)), *route[1:]] if screen and screen.rotation else route
