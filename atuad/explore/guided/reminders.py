"""Advice from an earlier version: a move is worth trying if it ran one of today's targets there, or a caller.

This needs no tie between widgets and code, so it works where the analysis finds none, as in Compose.
"""

from collections import defaultdict

from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.pages import Move
from atuad.explore.guided.stakes import Leads, Stakes
from atuad.model.analysis import Analysis

PER_CALL = 0.4
MAX_CALLS = 3
MAX_CALLERS = 100


class Reminders(Adviser):
    def __init__(self, analysis: Analysis, stakes: Stakes) -> None:
        self._stakes = stakes
        self._below: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for target in stakes.index:
            for method, calls in _ways_in(analysis, target).items():
                self._below[method][target] = PER_CALL**calls
        self._leads: dict[Move, Leads] = {}

    def worth(self, move: Move) -> float:
        if move.tries or not move.ran_before:
            return 0
        if move not in self._leads:
            weights: dict[str, float] = {}
            for method in sorted(move.ran_before):
                for target, weight in self._below.get(method, {}).items():
                    weights[target] = max(weight, weights.get(target, 0))
            self._leads[move] = self._stakes.leads(weights)
        return self._leads[move].worth(self._stakes.unrun)


def _ways_in(analysis: Analysis, target: str) -> dict[str, int]:
    """The target and its nearest callers, each with the number of calls from it to the target."""
    calls = {target: 0}
    order = [target]
    for method in order:
        for caller in analysis.callers.get(method, ()) if calls[method] < MAX_CALLS else ():
            if caller not in calls and len(calls) <= MAX_CALLERS:
                calls[caller] = calls[method] + 1
                order.append(caller)
    return calls
