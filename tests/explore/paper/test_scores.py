"""Each formula against an example whose arithmetic is written out."""

from collections import Counter

import numpy as np
import pytest

from atuad.explore.paper import default_scale_factor, scores
from atuad.model.window_graph import Window, WindowGraph, WindowKind

# Of 4 windows, "all" is in 4, "pair" in 2 and the others in 1. With L = ln 2, the IDFs are 0, L and 2L.
TERMS = {
    "report": {"all": 9, "pair": 3, "report": 2},  # weights 3L and 4L, length 5L
    "settings": {"all": 1, "pair": 5, "settings": 6},  # weights 5L and 12L, length 13L
    "help": {"all": 1, "help": 1},
    "empty": {"all": 1},
}


def test_the_weight_of_a_method_is_the_share_of_transitions_that_do_not_run_it():
    assert [scores.method_weight(*each) for each in ((1, 4), (0, 4), (4, 4), (0, 0))] == [0.75, 1, 0, 1]


def test_a_score_sums_weight_times_uncovered_over_distinct_methods():
    weights, uncovered = {"a": 0.75, "b": 0.5, "c": 1}, {"a": 8, "b": 10, "c": 0}
    assert scores.score("abca", weights.get, uncovered.get) == 6 + 5


def test_inverse_document_frequency():
    idf = scores.inverse_document_frequencies(list(TERMS.values()))
    assert (idf["all"], idf["pair"], idf["help"]) == pytest.approx((0, 0.693147, 1.386294))


def test_normalized_weights():
    idf = scores.inverse_document_frequencies(list(TERMS.values()))
    assert scores.normalized_weights(TERMS["report"], idf) == pytest.approx({"pair": 3 / 5, "report": 4 / 5})
    assert scores.normalized_weights(TERMS["empty"] | {"in no window": 1}, idf) == {}


def test_the_dependency_score_adds_the_handlers_and_takes_the_cosine():
    windows = tuple(Window(name, WindowKind.ACTIVITY, name, terms=terms) for name, terms in TERMS.items())
    handlers = {"first": {"pair": 5, "all": 7}, "second": {"pair": 3, "report": 3}}  # 8L and 6L, length 10L
    found = scores.Dependencies(WindowGraph(windows, handler_terms=handlers)).scores(handlers)
    assert found == pytest.approx({"report": 0.8 * 3 / 5 + 0.6 * 4 / 5, "settings": 0.8 * 5 / 13})


def test_a_draw_follows_the_scores():
    random = np.random.default_rng(1)
    drawn = Counter(scores.draw(random, {"a": 30, "b": 10}) for _ in range(1000))
    assert 710 < drawn["a"] < 790


def test_the_scale_factor_follows_the_budget():
    assert [default_scale_factor(hours * 3600) for hours in (0.1, 1, 3, 5)] == [1, 1, 1.5, 2]
