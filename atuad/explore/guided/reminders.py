"""A move is worth trying if, in an earlier version, it ran one of today's targets or a caller of one.

This needs no tie between widgets and code, so it works where the analysis finds none.
"""

from atuad.explore.guided.heuristic import Heuristic
from atuad.explore.guided.moves import Move
from atuad.explore.guided.nearness import Nearness
from atuad.explore.guided.uncovered import TargetWeights, Uncovered
from atuad.model.analysis import Analysis

PER_CALL, MAX_CALLS = 0.4, 3  # the callee did not run then, so each call between them is likely guarded


class Reminders(Heuristic):
    def __init__(self, analysis: Analysis, uncovered: Uncovered) -> None:
        self._uncovered = uncovered
        self._nearness = Nearness(analysis, uncovered, max_calls=MAX_CALLS, per_call=PER_CALL)
        self._weights: dict[Move, TargetWeights] = {}

    def expected_gain(self, move: Move) -> float:
        if move.tries or not move.ran_before:
            return 0
        if move not in self._weights:
            self._weights[move] = self._nearness.weights(move.ran_before)
        return self._weights[move].dot(self._uncovered.unrun)
