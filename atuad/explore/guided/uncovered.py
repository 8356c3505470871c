"""The instructions of each target that have not run yet, as vectors for the heuristics to weigh."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from atuad.coverage import Coverage

_METHOD_BONUS = 10  # in instructions, so that a short method which has never run is still worth a few actions
_REST_SHARE = 0.3  # what a method left out on its first run lies behind a condition, and is harder to get

Vector = NDArray[np.float64]


class TargetWeights:
    """Some targets, each with the share of it that a move is expected to run."""

    def __init__(self, weights: Mapping[int, float]) -> None:
        self._targets = np.fromiter(weights, np.intp, len(weights))
        self._weights = np.fromiter(weights.values(), np.float64, len(weights))

    def dot(self, instructions: Vector) -> float:
        return float(instructions[self._targets] @ self._weights) if len(self._targets) else 0.0


class Uncovered:
    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        probes = coverage.probe_map
        measured = (name for name in probes.targets if name not in probes.unprobed)
        self.index = {name: position for position, name in enumerate(measured)}
        self.left: Vector = np.zeros(len(self.index))
        self.unrun: Vector = np.zeros(len(self.index))
        """The same as `left`, but 0 for the targets that have run."""
        self.update(self.index)

    @property
    def all_covered(self) -> bool:
        return not self.left.any()

    def update(self, methods: Iterable[str]) -> None:
        for name in methods:
            method, position = self._coverage.method(name), self.index[name]
            self.unrun[position] = 0 if method.covered else method.instructions + _METHOD_BONUS
            self.left[position] = self.unrun[position] or _REST_SHARE * (method.instructions - method.covered)

    def weights(self, by_name: Mapping[str, float]) -> TargetWeights:
        return TargetWeights({self.index[name]: each for name, each in by_name.items() if name in self.index})
