"""The worth of a move for what it may show. With no other advice, this alone explores the app."""

import math
from collections.abc import Collection

from atuad.device.actions import Swipe
from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.atlas import Atlas
from atuad.explore.guided.pages import Move
from atuad.explore.guided.roles import CREATING, DISMISSING, REMOVING
from atuad.explore.guided.values import is_search

NOVELTY = 3.0
"""The worth of an untried button, in instructions."""
_BY_KIND = {
    "text": 1.2,
    "swipe": 0.7,
    "long_click": 0.4,
    "menu": 0.4,
    "close_keyboard": 0.3,
    "enter": 0.2,
    "touch": 0.15,
    "back": 0.08,
    "rotate": 0.08,
    "home_and_return": 0.05,
    "start": 0.05,
}


def appeal(move: Move) -> float:
    """How likely a move is to show something new, next to an untried button.

    Records are made before they are deleted, since most screens have little to show without any.
    """
    likely = _BY_KIND.get(move.kind, 1.0)
    if move.kind == "long_click" and move.first.control and not move.first.control.widget.text:
        # A row or a card has a menu. An icon has only a tooltip.
        likely *= 2 if move.first.control.widget.children else 0.3
    elif move.kind == "menu" and move.scope and move.scope.is_popup:
        likely *= 0.02
    elif move.kind == "enter" and move.first.control and is_search(move.first.control.widget):
        likely *= 5
    elif isinstance(action := move.first.action, Swipe) and action.direction in ("down", "right"):
        likely *= 0.4  # most things start at their top or their left
    elif "click" in move.kind:
        likely *= 0.25 if move.names & (DISMISSING | REMOVING) else 1.5 if move.names & CREATING else 1
    return likely * move.family.chance * _by_memory(move)


def _by_memory(move: Move) -> float:
    if move.meets_change is None:
        return 1
    if move.meets_change:
        return 1.5 if move.found_before else 1
    return 0.6 if move.found_before else 0.25


class Novelty(Adviser):
    def __init__(self, atlas: Atlas, given: Collection[Move]) -> None:
        """`given` are the engineer's intents, each of which is to be sent."""
        self._atlas, self._given = atlas, given

    def worth(self, move: Move) -> float:
        if self._atlas.is_untried(move):
            return NOVELTY * (3 if move in self._given else appeal(move))
        if self._atlas.is_out_of_place(move):
            return NOVELTY * appeal(move) * 0.7
        here = self._atlas.page
        in_new_setting = here is not None and move in here.moves and move not in here.outcomes
        return NOVELTY * appeal(move) * (0.2 if in_new_setting else 0.1) / math.pow(1 + move.vain, 1.5)
