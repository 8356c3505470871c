"""A map of an app that stays true while its data grows.

The model's states split whenever a list gains a row, and its windows lump all the fragments of an activity
together. A *place* lies between the two: a window, and those of its controls that are in no list.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field

from msgspec.structs import replace

from atuad.device.actions import Action, Back, Click, ItemClick, Swipe
from atuad.explore.session import Session
from atuad.model.controls import Control, controls

Place = Hashable
Move = Hashable
"""The identity of a control to tap or to scroll, or BACK."""

BACK: Move = "back"


def place_of(session: Session) -> Place:
    found = controls(replace(session.screen, keyboard=None))
    rows = [each.target.path for each in found if each.owner]
    fixed = (
        each.widget.resource_id or each.identity
        for each in found
        if not each.widget.scrollable and not any(each.target.path[: len(row)] == row for row in rows)
    )
    return session.model.state.window, frozenset(fixed)


def action_on(control: Control) -> Action | None:
    """A tap, or else a scroll towards the end."""
    taps = (each for each in control.inputs if isinstance(each, Click | ItemClick))
    scrolls = (
        each for each in control.inputs if isinstance(each, Swipe) and each.direction in ("up", "left")
    )
    return next(taps, None) or next(scrolls, None)


def action_for(move: Move, session: Session) -> Action | None:
    """None if the screen does not offer the move."""
    if move == BACK:
        return Back()
    return next((action_on(each) for each in session.model.controls if each.identity == move), None)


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
