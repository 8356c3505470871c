"""Gains by what this run has seen of Compose code: which composables drew a window, and what a tap ran.

A composable makes the lambdas that its controls run, so the targets below the ones that drew a window are
likely behind that window's controls. No static tie to a widget is needed for this.
"""

from collections import Counter, defaultdict
from typing import Final, NamedTuple

from atuad.explore.guided.heuristic import Heuristic
from atuad.explore.guided.history import History
from atuad.explore.guided.moves import Move
from atuad.explore.guided.nearness import Nearness
from atuad.explore.guided.novelty import appeal
from atuad.explore.guided.ties import tempered
from atuad.explore.guided.uncovered import TargetWeights, Uncovered
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel

_PER_CALL, _MAX_CALLS = 0.7, 8  # Compose puts several lambdas between a screen and the code of its buttons
_SEARCH_SHARE = 0.2  # for an untried move, of the targets near its window; a window has about five controls
_RETRY_SHARE = 0.1  # for a tried move, of the targets near what it ran, which another state may lead to
_RETRY_DECAY: Final = 2  # most such targets cannot be reached at all, so a few idle tries end the attempt
# For a form's button, of the branches left in what it ran. The cap keeps a large method from using up a run.
_FORM_SHARE, _MAX_FORM_GAIN = 2, 10


class _Trail(NamedTuple):
    known: int
    """How many methods the move had run when this was made."""
    ran: TargetWeights
    near: TargetWeights


class Trails(Heuristic):
    def __init__(self, model: AppModel, analysis: Analysis, history: History, uncovered: Uncovered) -> None:
        self._model, self._history, self._uncovered = model, history, uncovered
        self._composables = frozenset(analysis.graph.composables)
        self._nearness = Nearness(analysis, uncovered, max_calls=_MAX_CALLS, per_call=_PER_CALL)
        self._drawn: defaultdict[str, set[str]] = defaultdict(set)
        self._weights: dict[str, dict[str, float]] = {}
        self._of_window: dict[str, TargetWeights] = {}
        self._of_move: dict[Move, _Trail] = {}
        self._window_gains: dict[str, float] = {}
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
            self._weights[window] = self._nearness.by_target(self._drawn[window])
        if changed:
            # The app's root composable lies above every target, so the nearest windows share each one.
            totals: Counter[str] = Counter()
            for weights in self._weights.values():
                totals.update({target: weight**2 for target, weight in weights.items()})
            self._of_window = {
                window: self._uncovered.weights(
                    {target: weight**3 / totals[target] for target, weight in weights.items()}
                )
                for window, weights in self._weights.items()
            }
        self._window_gains = {
            window: weights.dot(self._uncovered.left) for window, weights in self._of_window.items()
        }

    def expected_gain(self, move: Move) -> float:
        if self._history.is_untried(move):
            return tempered(_SEARCH_SHARE * self._window_gains.get(move.window, 0)) * appeal(move)
        if not move.ran:
            return 0
        if move not in self._of_move or self._of_move[move].known != len(move.ran):
            ran, near = (
                self._uncovered.weights(dict.fromkeys(move.ran, 1)),
                self._nearness.weights(move.ran - self._composables),
            )
            self._of_move[move] = _Trail(len(move.ran), ran, near)
        trail = self._of_move[move]
        gain = (
            tempered(_RETRY_SHARE * trail.near.dot(self._uncovered.unrun))
            / (1 + move.idle_tries) ** _RETRY_DECAY
        )
        if move.varies and not move.is_edit:  # other values in its form may take the branches that are left
            gain += min(_MAX_FORM_GAIN, _FORM_SHARE * trail.ran.dot(self._uncovered.left)) / (
                1 + move.idle_tries
            )
        return gain
