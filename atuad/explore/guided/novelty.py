"""The gain of a move for what it may show. With no other heuristic, this alone explores the app."""

from collections.abc import Collection

from atuad.explore.forms.roles import Role
from atuad.explore.forms.values import is_search
from atuad.explore.guided.heuristic import Heuristic
from atuad.explore.guided.history import History
from atuad.explore.guided.moves import Move

NOVELTY = 3.0
"""The gain of an untried button, in instructions. It is low, so that known ways to targets come first."""
# How likely each kind of input is to show something new, next to a tap.
_BY_KIND = {
    "text": 1.2,  # above a tap, so that a form is filled before its buttons are pressed
    "swipe": 0.7,
    "long_click": 0.4,
    "menu": 0.4,
    "close_keyboard": 0.3,
    "enter": 0.2,
    "touch": 0.15,
    "back": 0.08,  # routes take it when it is needed, and the tour rotates each touched window
    "rotate": 0.08,
    "home_and_return": 0.05,
    "start": 0.05,
}
_LONG_CLICK_ON_CARD, _LONG_CLICK_ON_ICON = 2, 0.3  # a row or a card has a menu; an icon has only a tooltip
_UNLIKELY_MENU = 0.02  # a dialog or a Compose destination hardly ever answers the Menu key
_ENTER_IN_SEARCH = 5  # a search field has no other way to submit
_BACKWARD_SWIPE = 0.4  # most lists start at their top or their left
_CREATING, _CLOSING = 1.5, 0.25  # most screens have little to show without records, so those are made first
# By (it ran code in the earlier version that has changed since, it was the first to run something there).
_BY_MEMORY = {(True, True): 1.5, (True, False): 1, (False, True): 0.6, (False, False): 0.25}
_GIVEN_INTENT = 3  # the engineer wrote it down, so it goes before any button
_IN_NEW_FRAGMENT = 0.7  # such a button mostly has another handler
_RETRY_ON_NEW_SCREEN, _RETRY = 0.2, 0.1  # the app's state may have changed since the last try
_RETYPING = 0.05  # for a field that acts on its text as it is typed
_RETRY_DECAY = 1.5  # faster than linear, so that no single move can use up a run


def appeal(move: Move) -> float:
    """How likely a move is to show something new, next to an untried button."""
    by_memory = 1 if move.meets_change is None else _BY_MEMORY[move.meets_change, move.found_before]
    return _BY_KIND.get(move.kind, 1.0) * _by_widget(move) * move.group.chance * by_memory


def _by_widget(move: Move) -> float:
    if move.control is None:
        has_no_menu = move.is_in_popup or (move.window_key and move.window_key.destination)
        return _UNLIKELY_MENU if move.kind == "menu" and has_no_menu else 1
    widget = move.control.widget
    if move.kind == "long_click" and not widget.text:
        return _LONG_CLICK_ON_CARD if widget.children else _LONG_CLICK_ON_ICON
    if "click" in move.kind and move.role:
        return (
            _CLOSING
            if move.role & (Role.DISMISS | Role.REMOVE | Role.OVERWRITE)
            else _CREATING
            if Role.CREATE in move.role
            else 1
        )
    if move.kind == "enter" and is_search(widget):
        return _ENTER_IN_SEARCH
    return _BACKWARD_SWIPE if move.key.detail in ("down", "right") else 1


class Novelty(Heuristic):
    def __init__(self, history: History, given: Collection[Move]) -> None:
        """`given` are the engineer's intents, each of which is to be sent."""
        self._history, self._given = history, given

    def expected_gain(self, move: Move) -> float:
        if self._history.is_untried(move):
            return NOVELTY * (_GIVEN_INTENT if move in self._given else appeal(move))
        if self._history.is_in_new_fragment(move):
            return NOVELTY * appeal(move) * _IN_NEW_FRAGMENT
        if move.kind == "text":  # a form's button varies its fields, and a text without it is thrown away
            return NOVELTY * _RETYPING / (1 + move.tries)
        share = _RETRY_ON_NEW_SCREEN if self._history.is_untried_here(move) else _RETRY
        return float(NOVELTY * appeal(move) * share / (1 + move.idle_tries) ** _RETRY_DECAY)
