"""What is left to win in each target, in instructions."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from atuad.coverage import Coverage

METHOD_WORTH = 10
"""A method that has never run is worth this much beyond its instructions, however short it is."""
REST_SHARE = 0.3
"""What a method left out on its first run lies behind some condition, and is harder to get."""

Vector = NDArray[np.float64]


class Leads:
    """Some targets, each with a weight."""

    def __init__(self, weights: Mapping[int, float]) -> None:
        self.targets = np.fromiter(weights, np.intp, len(weights))
        self.weights = np.fromiter(weights.values(), np.float64, len(weights))

    def worth(self, stakes: Vector) -> float:
        return float(stakes[self.targets] @ self.weights) if len(self.targets) else 0.0


class Stakes:
    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        probes = coverage.probe_map
        measured = (name for name in probes.targets if name not in probes.unprobed)
        self.index = {name: position for position, name in enumerate(measured)}
        self.left: Vector = np.zeros(len(self.index))
        self.unrun: Vector = np.zeros(len(self.index))
        """The same, but 0 for the targets that have run."""
        self.update(self.index)

    @property
    def all_covered(self) -> bool:
        return not self.left.any()

    def update(self, methods: Iterable[str]) -> None:
        for name in methods:
            method, position = self._coverage.method(name), self.index[name]
            self.unrun[position] = 0 if method.covered else method.instructions + METHOD_WORTH
            self.left[position] = self.unrun[position] or REST_SHARE * (method.instructions - method.covered)

    def leads(self, weights: Mapping[str, float]) -> Leads:
        return Leads({self.index[name]: weight for name, weight in weights.items() if name in self.index})
