"""The benchmark's arithmetic, on examples that can be worked by hand."""

from pathlib import Path

import numpy as np
import pytest

from atuad.coverage import Totals
from tests.bench.strategies import figures, tables
from tests.bench.strategies.__main__ import Update


def run(*gains, blocks=None):
    curve = figures.curve(gains, 50, 4)
    return figures.Run(curve, curve, len(gains), 1.0, blocks or {}, Totals(methods=4, instructions=50))


def test_a_run_that_stops_early_keeps_its_coverage():
    early = run(0, 10, 5, blocks={1: ("a", 10), 2: ("a", 5)})
    assert list(early.instructions) == [0, 0, 20, 30, 30]
    assert (early.first_coverage, early.instructions_per_action) == (2, 5)
    assert run(0, 0).first_coverage is None
    assert [figures.actions_to_reach(early.instructions, level) for level in (20, 21, 31)] == [2, 3, None]


def test_the_interval_is_student_s():
    assert figures.interval([1, 2, 3, 4, 5]) == pytest.approx((3, 2.776 * 2.5**0.5 / 5**0.5), abs=1e-3)
    assert figures.interval([7]) == (7, None)


def test_a12_counts_a_tie_as_half_a_win():
    u, _, a12 = figures.compare([2, 3], [1, 2, 4])
    assert (u, a12) == (3.5, 3.5 / 6)
    assert figures.compare([6, 7, 8, 9, 10], [1, 2, 3, 4, 5]) == pytest.approx((25, 2 / 252, 1))
    assert figures.compare([1, 1], [1, 1]) == (2, 1, 0.5)


def test_an_app_with_two_updates_counts_once():
    assert figures.mean_over_apps({"a": np.array([[[10.0]], [[30.0]]]), "b": np.array([[[80.0]]])}) == [[50]]


def test_what_one_strategy_covered_alone_is_taken_over_all_its_seeds():
    ours = [run(1, blocks={0: ("a", 3), 1: ("a", 4)}), run(1, blocks={2: ("b", 5)})]
    assert figures.covered_alone({"x": ours, "y": [run(1, blocks={0: ("a", 3)})]}) == {
        "x": (1, 9),
        "y": (0, 0),
    }
    assert figures.covered_by_any({"x": ours}) == {"instructions": 24, "methods": 50}


def test_the_report_states_the_lead_over_paper_and_over_the_best_blind_baseline(tmp_path):
    def runs(ours):
        rivals = {"paper": run(5, 5, 5, 5), "monkey": run(1), "model": run(10), "guided+memory": run(ours)}
        rivals["guided-forms"] = run(10)
        return {name: [each, each] for name, each in ({"guided": run(10, ours - 10)} | rivals).items()}

    groups = {
        "Tuning": {Update(app, Path(), Path(f"{app}-2.apk")): runs(n) for app, n in (("a", 40), ("b", 19))}
    }
    text = tables.report(groups, 4)
    assert "guided leads paper by 19.0 ± 0.0 points of instructions; on b by -2.0." in text
    assert "guided leads model by 39.0" in text
    assert "guided takes 2 actions to the final coverage of paper." in text
    assert "guided+memory takes 1 actions to 100% of the final coverage of guided, which takes 2." in text
    assert "| forms | 39.0 ± 0.0 | 29.2 ± 0.0 | a | 45.0 ± 0.0 |" in text
    tables.plot(groups, tmp_path / "curves.png")
    assert (tmp_path / "curves.png").stat().st_size
