from collections import Counter

import numpy as np
import pytest

from atuad.device import Bounds, Widget, actions
from atuad.explore.least_used import LeastUsed
from atuad.explore.text import NON_ALPHABETIC, TextSource
from atuad.model.controls import controls
from tests.explore.fake_device import button, page, screen

AREA = Bounds(0, 0, 100, 100)


def choices(screens, seed=1):
    chooser = LeastUsed(np.random.default_rng(seed))
    return [chooser.choose(each, each.activity, controls(each))[0] for each in screens]


def taps(chosen):
    return Counter(action.at for action in chosen if isinstance(action, actions.Click))


@pytest.mark.parametrize("seed", range(5))
def test_widgets_without_ids_are_used_evenly(seed):
    counts = taps(choices([page("", "", "", "")] * 100, seed))
    assert len(counts) == 4
    assert max(counts.values()) - min(counts.values()) <= 1


def test_a_new_widget_is_used_before_the_worn_ones():
    chosen = choices([page("a")] * 40 + [page("a", "b")] * 6)[40:]
    assert set(taps(chosen)) == {button("b", 1).bounds.centre}


def test_a_counter_is_not_a_new_widget_each_time():
    counts = taps(choices([page(f"Count {number}", "Reset") for number in range(100)]))
    assert max(counts.values()) - min(counts.values()) <= 1


def test_what_the_keyboard_covers_is_not_tapped():
    chosen = choices([page("a", "b", keyboard=Bounds(0, 10, 100, 200))] * 20)
    assert set(taps(chosen)) == {button("a").bounds.centre}
    assert actions.CloseKeyboard() in chosen
    assert actions.Back() not in chosen


def test_each_widget_offers_the_inputs_that_it_takes():
    row = Widget(
        "android.widget.LinearLayout", AREA, children=(Widget("android.widget.TextView", AREA, text="row"),)
    )
    widgets = (
        Widget(
            "android.widget.ListView",
            AREA,
            clickable=True,
            long_clickable=True,
            scrollable=True,
            children=(row,),
        ),
        Widget("android.widget.SeekBar", AREA),
        Widget("android.widget.CheckBox", AREA, checkable=True),
        Widget("android.view.View", AREA, scrollable=True),
        button("disabled", enabled=False),
        button("flat", bounds=Bounds(0, 5, 100, 5)),
    )
    offered = [
        [getattr(each, "direction", type(each).__name__) for each in control.inputs]
        for control in controls(screen(*widgets))
    ]
    assert offered == [
        ["up", "down"],
        ["ItemClick", "LongClick"],
        ["left", "right"],
        ["Click"],
        ["up", "down", "left", "right"],
    ]


def test_all_six_text_strategies_are_drawn():
    source, field = TextSource(np.random.default_rng(1), ["a literal"]), button("", editable=True)
    elsewhere = {source.text_for("other", field) for _ in range(60)}
    texts = [source.text_for("field", field) for _ in range(600)]
    words = Counter(text for text in texts if text.isalpha() and len(text) > 3)
    assert 70 < texts.count("") < 130
    assert 70 < texts.count("a literal") < 160
    assert any(text in NON_ALPHABETIC for text in texts if text)
    assert set(words) & elsewhere
    assert {words[word] > 1 for word in set(words) - elsewhere} == {True, False}


def test_a_number_field_gets_digits_within_its_length():
    source = TextSource(np.random.default_rng(1), ["word", "42"])
    for _ in range(20):
        source.text_for("name", button("", editable=True))
    texts = {
        source.text_for("age", button("", editable=True, input_type=0x2002, max_length=2)) for _ in range(100)
    }
    assert "42" in texts
    assert any(len(text) == 2 and text.isdecimal() for text in texts - {"42"})
    assert not any(text.isalpha() or len(text) > 2 for text in texts)
