"""The paper's formulas."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from atuad.model.window_graph import WindowGraph

T = TypeVar("T")


def method_weight(covering_transitions: int, transitions: int) -> float:
    """c_m = 1 - AA_m / AA."""
    return 1 - covering_transitions / transitions if transitions else 1.0


def score(methods: Iterable[str], weight: Callable[[str], float], uncovered: Callable[[str], int]) -> float:
    """The sum of c_m * u_m: WS over the target methods of a window, and AS over those of a state."""
    return math.fsum(weight(method) * left for method in set(methods) if (left := uncovered(method)))


def draw(random: np.random.Generator, scores: Mapping[T, float]) -> T:
    """One key, with a chance in proportion to its score."""
    weights = np.fromiter(scores.values(), float)
    return list(scores)[random.choice(len(weights), p=weights / weights.sum())]


def inverse_document_frequencies(windows: Sequence[Mapping[str, int]]) -> dict[str, float]:
    """IDF(t), given each window's term frequencies."""
    appearances = Counter(term for terms in windows for term in terms)
    return {term: math.log(len(windows) / count) for term, count in appearances.items()}


def normalized_weights(frequencies: Mapping[str, int], idf: Mapping[str, float]) -> dict[str, float]:
    """NW(t, d). A term that is in no window has no IDF, and relates nothing."""
    weights = {term: count * idf[term] for term, count in frequencies.items() if idf.get(term)}
    length = math.hypot(*weights.values())
    return {term: weight / length for term, weight in weights.items()}


class Dependencies:
    def __init__(self, graph: WindowGraph) -> None:
        self._handler_terms = graph.handler_terms
        self._idf = inverse_document_frequencies([window.terms for window in graph.windows])
        self._windows_with: defaultdict[str, list[tuple[str, float]]] = defaultdict(list)
        for window in graph.windows:
            for term, weight in normalized_weights(window.terms, self._idf).items():
                self._windows_with[term].append((window.id, weight))

    def scores(self, handlers: Iterable[str]) -> dict[str, float]:
        """DS(w, wt) for a transition with these handlers, and each window for which it is not 0."""
        frequencies: Counter[str] = Counter()
        for handler in handlers:
            frequencies.update(self._handler_terms.get(handler, {}))
        scores: defaultdict[str, float] = defaultdict(float)
        for term, weight in normalized_weights(frequencies, self._idf).items():
            for window, window_weight in self._windows_with[term]:
                scores[window] += window_weight * weight
        return dict(scores)
