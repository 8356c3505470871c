"""Guesses at short ways to a step of the trace. Each is tried before anything is cut down step by step."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

from atuad.device.actions import Restart, Rotate
from atuad.oracle.atlas import Atlas
from atuad.oracle.script import FRESH_INSTALL, Cue, upgrade_index


@dataclass(frozen=True, eq=False)
class Occurrence:
    episode: Sequence[Cue]
    index: int

    @property
    def cue(self) -> Cue:
        return self.episode[self.index]

    @property
    def prefix(self) -> list[Cue]:
        return list(self.episode[: self.index + 1])


def direct(occurrence: Occurrence, atlas: Atlas) -> list[Cue] | None:
    """Straight there from a fresh install."""
    route = atlas.route_to(occurrence.cue)
    return _turned(route, occurrence.cue) if route and isinstance(occurrence.cue.action, Rotate) else route


def after_upgrade(occurrence: Occurrence, atlas: Atlas, *, with_data: bool) -> list[Cue] | None:
    """Straight there from the upgrade: with all that was done on the base, or after merely starting it."""
    upgrade = upgrade_index(occurrence.episode)
    route = direct(occurrence, atlas)
    if not (upgrade and route) or (with_data and upgrade == 1):
        return None
    return [*occurrence.episode[: upgrade if with_data else 1], occurrence.episode[upgrade], *route[1:]]


def recent(
    occurrence: Occurrence, atlas: Atlas, count: int, avoiding: Container[int] = ()
) -> list[Cue] | None:
    """The last steps as they were, after a direct way to the first of them."""
    episode, end = occurrence.episode, occurrence.index
    start = max(end - count, upgrade_index(episode))
    start = max(
        (index + 1 for index in range(start, end) if episode[index].number in avoiding), default=start
    )
    for first in range(start, end + 1):
        if route := atlas.route_to(episode[first]):
            return _turned(route, episode[first]) + list(episode[first + 1 : end + 1])
    return None


def without_upgrade(cues: Sequence[Cue]) -> list[Cue]:
    """The same steps with the new version making the data itself."""
    return [
        replace(cues[0], action=FRESH_INSTALL),
        *(replace(cue, action=Restart()) if cue.upgrades else cue for cue in cues[1:]),
    ]


def _turned(route: list[Cue], cue: Cue) -> list[Cue]:
    """With the device held as it was for that cue. A start ends the route, or it would turn too late."""
    screen = cue.after if cue.starts_app else cue.before
    return [route[0], Cue(Rotate(screen.rotation)), *route[1:]] if screen and screen.rotation else route
