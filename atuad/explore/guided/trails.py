"""Advice from what this run has seen of Compose code: which composables drew a window, and what a tap ran.

A composable makes the lambdas that its controls run, so the targets below the ones that drew a window are
likely behind that window's controls. No static tie to a widget is needed for this.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.atlas import Atlas
from atuad.explore.guided.nearness import Nearness
from atuad.explore.guided.novelty import appeal
from atuad.explore.guided.pages import Move
from atuad.explore.guided.stakes import Leads, Stakes
from atuad.explore.guided.ties import tempered
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel

PER_CALL, MAX_CALLS = 0.7, 8
SEARCH_SHARE = 0.2
"""What an untried move gets of the targets near its window."""
RETRY_SHARE = 0.1
"""What a move gets of the targets near what it ran: in another state of the app, it may get to them."""
FORM_SHARE, FORM_WORTH = 2, 10


class _Trail(NamedTuple):
    known: int
    """How many methods the move had run when this was made."""
    ran: Leads
    near: Leads


class Trails(Adviser):
    def __init__(self, model: AppModel, analysis: Analysis, atlas: Atlas, stakes: Stakes) -> None:
        self._model, self._atlas, self._stakes = model, atlas, stakes
        self._composables = frozenset(analysis.graph.composables)
        self._nearness = Nearness(analysis, stakes, max_calls=MAX_CALLS, per_call=PER_CALL)
        self._drawn: defaultdict[str, set[str]] = defaultdict(set)
        self._weights: dict[str, dict[str, float]] = {}
        self._of_window: dict[str, Leads] = {}
        self._of_move: dict[Move, _Trail] = {}
        self._hopes: dict[str, float] = {}
        self._position = 0

    def prepare(self) -> None:
        changed = set()
        for taken in self._model.screens.transitions[self._position :]:
            self._position += 1
            window = taken.destination.window
            if fresh := (taken.ran & self._composables) - self._drawn[window]:
                self._drawn[window] |= fresh
                changed.add(window)
        for window in changed:
            self._weights[window] = self._nearness.weights(self._drawn[window])
        if changed:
            # The root of the app draws every window, and lies above every target.
            totals: Counter[str] = Counter()
            for weights in self._weights.values():
                totals.update({target: weight**2 for target, weight in weights.items()})
            self._of_window = {
                window: self._stakes.leads(
                    {target: weight**3 / totals[target] for target, weight in weights.items()}
                )
                for window, weights in self._weights.items()
            }
        self._hopes = {window: leads.worth(self._stakes.left) for window, leads in self._of_window.items()}

    def worth(self, move: Move) -> float:
        if self._atlas.is_untried(move):
            return tempered(SEARCH_SHARE * self._hopes.get(move.window, 0)) * appeal(move)
        if not move.ran:
            return 0
        if move not in self._of_move or self._of_move[move].known != len(move.ran):
            ran, near = (
                self._stakes.leads(dict.fromkeys(move.ran, 1)),
                self._nearness.leads(move.ran - self._composables),
            )
            self._of_move[move] = _Trail(len(move.ran), ran, near)
        trail = self._of_move[move]
        worth = tempered(RETRY_SHARE * trail.near.worth(self._stakes.unrun)) / (1 + move.vain) ** 2
        if move.varies and not move.is_edit:  # other values in its form may take the branches that are left
            worth += min(FORM_WORTH, FORM_SHARE * trail.ran.worth(self._stakes.left)) / (1 + move.vain)
        return worth
