"""A map of an app that stays true while its data grows.

The model's states split whenever a list gains a row, and its windows lump all the fragments of an activity
together. A *place* lies between the two: a window, and those of its controls that are in no list.
"""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from atuad.device.actions import Action, Back, Click, ItemClick, Swipe
from atuad.explore.session import Session
from atuad.model.controls import Control, controls


class Place(NamedTuple):
    activity: str | None
    popup: str | None
    """The model's name for the dialog or menu, if one is in front."""
    fixtures: frozenset[Hashable]


class Move(NamedTuple):
    """A control to tap or to scroll, or BACK."""

    identity: Hashable
    resource_id: str = ""
    words: str = ""

    @classmethod
    def of(cls, control: Control) -> "Move":
        widget = control.widget
        words = "" if widget.scrollable else re.sub(r"\d+", "", widget.label).casefold()
        return cls(control.identity, "" if control.owner else widget.resource_id, words)


BACK = Move("back")


def place_of(session: Session) -> Place:
    found = controls(replace(session.screen, keyboard=None))
    rows = [each.target.path for each in found if each.owner]
    fixed = (
        each.widget.resource_id or each.target.path
        for each in found
        if not each.widget.scrollable and not any(each.target.path[: len(row)] == row for row in rows)
    )
    window = session.model.windows.windows.get(session.model.state.window)
    popup = window.id if window and window.owners else None
    return Place(session.screen.activity, popup, frozenset(fixed))


def action_on(control: Control) -> Action | None:
    """A tap, or else a scroll towards the end."""
    taps = (each for each in control.inputs if isinstance(each, Click | ItemClick))
    scrolls = (
        each for each in control.inputs if isinstance(each, Swipe) and each.direction in ("up", "left")
    )
    return next(taps, None) or next(scrolls, None)


def action_for(move: Move, session: Session) -> Action | None:
    """None if the screen does not offer the move. An update may keep only a control's id, or its words."""
    if move == BACK:
        return Back()
    offered = [(Move.of(each), each) for each in session.model.controls]
    for aspect, wanted in enumerate(move):
        if wanted and (found := next((each for name, each in offered if name[aspect] == wanted), None)):
            return action_on(found)
    return None


@dataclass
class Atlas:
    home: Place
    """Where the app was after its last start."""
    ways: defaultdict[Place, dict[Move, Place]] = field(default_factory=lambda: defaultdict(dict))
    """The moves that lead to another place, and are not known to change any data."""
    with_data: set[Place] = field(default_factory=set)
    """The places that showed what was typed, or where a choice was changed."""
    plain: set[Place] = field(default_factory=set)
    """Other whole screens with no form. They may show sums and counts."""
    records: dict[Place, list[Move]] = field(default_factory=dict)
    """For each list whose rows are known to open a screen, the rows that last showed what was typed."""

    def most_like(self, place: Place) -> Place:
        """The base's counterpart of a whole screen of the new version. A tie goes to where it starts."""

        def likeness(known: Place) -> float:
            shared = len(known.fixtures & place.fixtures) / max(1, len(known.fixtures | place.fixtures))
            return shared + (known.activity == place.activity)

        return max(
            (each for each in (self.home, *self.ways) if not each.popup), key=likeness, default=self.home
        )

    def routes(self, start: Place, *, back: bool = True) -> dict[Place, tuple[Move, ...]]:
        """The shortest known route to each place that has one, nearest first."""
        found: dict[Place, tuple[Move, ...]] = {start: ()}
        pending = [start]
        for place in pending:
            for move, destination in self.ways[place].items():
                if destination not in found and (back or move != BACK):
                    found[destination] = (*found[place], move)
                    pending.append(destination)
        return found
