"""How near each method lies to the targets, by the call graph."""

from collections import defaultdict
from collections.abc import Iterable

from atuad.explore.guided.uncovered import TargetWeights, Uncovered
from atuad.model.analysis import Analysis

MAX_CALLERS = 100  # a target with more callers than this is near everything, which says nothing


class Nearness:
    def __init__(self, analysis: Analysis, uncovered: Uncovered, *, max_calls: int, per_call: float) -> None:
        self._uncovered = uncovered
        self._below: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for target in uncovered.index:
            for method, calls in _ways_in(analysis, target, max_calls).items():
                self._below[method][target] = per_call**calls

    def by_target(self, methods: Iterable[str]) -> dict[str, float]:
        """The weight of each target, by the nearest of these methods."""
        weights: dict[str, float] = {}
        for method in sorted(self._below.keys() & methods):
            for target, weight in self._below[method].items():
                weights[target] = max(weight, weights.get(target, 0))
        return weights

    def weights(self, methods: Iterable[str]) -> TargetWeights:
        return self._uncovered.weights(self.by_target(methods))


def _ways_in(analysis: Analysis, target: str, max_calls: int) -> dict[str, int]:
    """The target and its nearest callers, each with the number of calls from it to the target."""
    calls = {target: 0}
    order = [target]
    for method in order:
        for caller in analysis.callers.get(method, ()) if calls[method] < max_calls else ():
            if caller not in calls and len(calls) <= MAX_CALLERS:
                calls[caller] = calls[method] + 1
                order.append(caller)
    return calls
