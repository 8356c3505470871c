import itertools
import random

import pytest
from msgspec.structs import replace

from atuad.device import Bounds, actions
from atuad.model.abstraction import LEVELS, REDUCERS, abstract_action, valuation_map
from atuad.model.app_model import AppModel
from atuad.model.controls import controls, swipe
from atuad.model.window_graph import WindowGraph
from tests.explore.fake_device import PACKAGE, button, page, screen

FLAGS = (
    "password",
    "clickable",
    "long_clickable",
    "scrollable",
    "checked",
    "enabled",
    "selected",
    "editable",
)
PARENT = button("a", children=(button("b"),))


def first_level_apart(one, other):
    return next((level for level in LEVELS if valuation_map(one, level) != valuation_map(other, level)), None)


def state_of(shown):
    return AppModel(PACKAGE, WindowGraph(), ()).record(actions.Launch(), shown, ()).id


def random_widget(rng, depth=2):
    children = tuple(random_widget(rng, depth - 1) for _ in range(rng.randrange(2) if depth else 0))
    return button(rng.choice("ab"), checked=rng.random() < 0.2, children=children)


def test_each_of_the_thirteen_reducers_enters_at_its_level():
    plain = button("a")
    changes = [{flag: not getattr(plain, flag)} for flag in FLAGS]
    changes += [{name: "x"} for name in ("resource_id", "class_name", "description", "text")]
    changes += [{"children": (plain,)}]
    assert len(REDUCERS) == len(changes) == 13
    assert [first_level_apart(plain, replace(plain, **each)) for each in changes] == [1] * 11 + [2, 3]


def test_children_enter_at_levels_four_and_five_and_geometry_never():
    assert first_level_apart(PARENT, button("a", children=(button("b", checked=True),))) == 4
    assert first_level_apart(PARENT, button("a", children=(button("c"),))) == 5
    assert first_level_apart(PARENT, replace(PARENT, bounds=Bounds(1, 2, 3, 4), focused=True)) is None


def test_cardinality_is_one_or_many_and_only_interactive_widgets_count():
    assert state_of(page("a")) != state_of(page("a", "b")) == state_of(page("a", "b", "c"))
    assert state_of(page("a")) == state_of(screen(button("a"), button("label", clickable=False)))


def test_an_abstract_action_keeps_direction_and_intent_but_not_text():
    shown = screen(button("", editable=True))
    target = controls(shown)[0].target

    def differ(one, other):
        return abstract_action(one, shown, 1) != abstract_action(other, shown, 1)

    assert differ(*(swipe(direction, target.bounds, target) for direction in ("up", "down")))
    assert differ(*(actions.SendIntent("A", data=data) for data in "xy"))
    assert not differ(*(actions.EnterText(text, target) for text in "xy"))


@pytest.mark.parametrize("seed", range(5))
def test_a_finer_level_never_merges_what_a_coarser_one_tells_apart(seed):
    rng = random.Random(seed)
    for one, other in itertools.combinations([random_widget(rng) for _ in range(20)], 2):
        apart = [valuation_map(one, level).id != valuation_map(other, level).id for level in LEVELS]
        assert apart == sorted(apart)


@pytest.mark.parametrize("seed", range(5))
def test_a_state_does_not_depend_on_the_order_of_its_widgets(seed):
    rng = random.Random(seed)
    widgets = [random_widget(rng) for _ in range(8)]
    assert state_of(screen(*widgets)) == state_of(screen(*rng.sample(widgets, 8)))
