"""The demo has a change behind a setting and one behind a number."""

import pytest

from atuad.analysis import analyze
from atuad.apk import load_app
from atuad.demo import build_demo
from atuad.diff import DiffOptions, find_update


@pytest.fixture(scope="module")
def demo():
    old, new = map(load_app, build_demo())
    return analyze(new, find_update(new, old, DiffOptions()))


def guards_of(analysis, name):
    return [guard for method, guards in analysis.guards.items() if name in method for guard in guards]


def test_a_bound_gives_the_numbers_on_both_its_sides(demo):
    assert [set(each.values) for each in guards_of(demo, "Restock;->adviceFor")] == [{"1", "2", "3"}]


def test_a_preference_is_state_with_a_writer_and_no_text_to_type(demo):
    (guard,) = guards_of(demo, "ItemActivity;->refresh")
    assert (guard.state, guard.values) == (("restock_advice",), ())
    assert any("Settings" in writer for writer in demo.writers["restock_advice"])


def test_a_table_is_written_by_the_methods_that_insert_into_it(demo):
    assert {each.state for each in guards_of(demo, ";->query")} == {("items",)}
    assert any(";->insert(" in writer for writer in demo.writers["items"])
