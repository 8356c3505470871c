import msgspec
import networkx
import pytest

from atuad.device import Bounds, Screen, Widget, actions
from atuad.errors import InputError
from atuad.model.active_window import widget_ratio
from atuad.model.app_model import OUTSIDE, AppModel
from atuad.model.paths import Search, find_path, window_of
from atuad.model.state_graph import AbstractTransition
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph, WindowTransition
from tests.explore.fake_device import PACKAGE, button, page, screen
from tests.explore.graphs import graph, window
from tests.explore.runs import run_random_app

MAIN = "com.x.Main"


def launched(first, windows=None):
    model = AppModel(PACKAGE, windows or WindowGraph(), ())
    model.record(actions.Launch(), first, ())
    return model


def tap(model, index, then):
    return model.record(model.controls[index].inputs[0], then, ())


def popup(*labels, activity=MAIN):
    root = Widget("android.widget.FrameLayout", Bounds(0, 0, 60, 60), children=tuple(map(button, labels)))
    return Screen(PACKAGE, activity, (root,))


def fork(first):
    """Its two controls lead to different windows."""
    model = launched(first)
    for index, name in enumerate("AB"):
        tap(model, index, page("x", activity=name))
        model.record(actions.Back(), first, ())
    return model


def test_non_determinism_refines_that_window_alone_and_rebuilds_its_transitions():
    model = fork(page("a", "b"))
    assert model.states.levels == {MAIN: 2, "A": 1, "B": 1}
    assert [
        [each.destination.window for each in group.values()] for group in model.state.transitions.values()
    ] == [["A"], ["B"]]
    assert launched(page("a", "b")).states.levels == {MAIN: 1}


def test_levels_that_show_no_difference_are_passed_over():
    rows = (button("", children=(button(word, clickable=False),)) for word in "ab")
    assert fork(screen(*rows)).states.levels[MAIN] == 5


def test_non_determinism_that_no_level_explains_is_tolerated():
    model = fork(page("same", "same"))
    (group,) = model.state.transitions.values()
    assert (model.states.levels[MAIN], len(group)) == (1, 2)


def test_the_pop_up_with_the_highest_widget_ratio_is_the_active_window():
    small, large = (
        window("small", "OK", "Sort", owner=MAIN),
        window("large", "OK", "Save", "x", "y", "z", owner=MAIN),
    )
    shown = popup("OK", "Save")
    nodes = [node for _, node in shown.widgets()]
    assert (widget_ratio(small, nodes), widget_ratio(large, nodes)) == (1 / 2, 2 / 5)
    model = launched(page("OK", "Sort"), graph(window(MAIN), large, small))
    assert (model.state.window, tap(model, 0, shown).window) == (MAIN, "small")


def test_an_unknown_pop_up_becomes_a_window_and_is_known_again():
    model = launched(page("a"), graph(window(MAIN), window("known", "OK", owner=MAIN)))
    new = tap(model, 0, popup("Share", "Print")).window
    assert model.windows.windows[new].owners == (MAIN,)
    assert new != "known"
    assert tap(model, 0, popup("Share", "Print", "Copy")).window == new


def test_an_activity_with_a_dialog_s_theme_is_no_pop_up():
    assert tap(launched(page("a")), 0, popup("b", activity="Small")).window == "Small"


def test_a_path_takes_a_window_transition_only_where_there_is_no_abstract_one():
    windows = graph(window(MAIN, "a"), window("A", "b"), window("B"), opens={"a": "A", "b": "B"})
    model = launched(page("a"), windows)

    def ways():
        return [type(hop.way) for hop in find_path(model, lambda node: window_of(node) == "B", Search())]

    assert ways() == [WindowTransition, WindowTransition]
    tap(model, 0, page("b", activity="A"))
    model.record(actions.Back(), page("a"), ())
    assert ways() == [AbstractTransition, WindowTransition]


@pytest.mark.parametrize("seed", range(3))
async def test_paths_are_connected_and_no_longer_than_networkx_finds(autojump_clock, seed):
    model, _, _ = await run_random_app("least-used", seed, 300)
    known = networkx.DiGraph()
    for state in model.states.states():
        for action, group in state.transitions.items():
            *_, latest = group.values()
            if action.kind not in ("launch", "restart", "rotate") and latest.destination.window != OUTSIDE:
                known.add_edge(state, latest.destination)
    known.add_node(model.state)
    for goal, distance in networkx.shortest_path_length(known, model.state).items():
        path = find_path(model, lambda node, goal=goal: node is goal, Search())
        nodes = [model.state, *(hop.destination for hop in path)]
        assert nodes[-1] is goal
        assert len(path) <= distance
        for node, hop in zip(nodes, path, strict=False):
            assert not isinstance(hop.way, AbstractTransition) or hop.way.source is node
        if path:
            other = find_path(model, lambda node, goal=goal: node is goal, Search({path[0].key}))
            assert other is None or path[0].key not in [hop.key for hop in other]


@pytest.mark.parametrize("seed", range(3))
async def test_the_three_graphs_stay_linked_through_refinement_saving_and_loading(
    autojump_clock, tmp_path, seed
):
    model, steps, _ = await run_random_app("paper", seed, 300)
    (tmp_path / "model").write_bytes(SavedModel.of(model).encode())
    saved = SavedModel.load(tmp_path / "model")
    assert max(saved.levels.values()) > 1
    assert [each.action for each in saved.actions] == [step.action for step in steps]
    for before, taken in zip(saved.actions, saved.actions[1:], strict=False):
        abstract = saved.transitions[taken.transition]
        assert (abstract.source, abstract.destination) == tuple(
            saved.screens[each.screen].state for each in (before, taken)
        )
    assert {each.transition for each in saved.actions[1:]} == set(range(model.states.transition_count))
    assert {each.window for each in saved.states.values()} <= {
        OUTSIDE,
        *(each.id for each in saved.window_graph.windows),
    }
    assert SavedModel.of(saved.restore()) == saved == SavedModel.of(model)


def test_the_strings_of_the_app_s_code_are_not_saved():
    main = window(MAIN, literals=("hunter2",), terms={"hunter2": 1})
    model = launched(page("a"), graph(main, handler_terms={"h": {"hunter2": 1}}))
    assert b"hunter2" not in SavedModel.of(model).encode()


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"\xc1", "damaged"),
        (msgspec.msgpack.encode({"format": 1}), "damaged"),
        (msgspec.msgpack.encode({"format": 2}), "format 2"),
    ],
)
def test_a_file_that_is_no_model_is_refused(tmp_path, content, complaint):
    (tmp_path / "model").write_bytes(content)
    with pytest.raises(InputError, match=complaint):
        SavedModel.load(tmp_path / "model")
