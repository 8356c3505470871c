"""What a run makes of an earlier version's model."""

import pytest
from msgspec.structs import replace

from atuad.coverage import Coverage
from atuad.device import actions
from atuad.errors import InputError
from atuad.explore import Limits, Session
from atuad.model.app_model import AppModel
from atuad.model.controls import controls
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph
from tests.explore.fake_device import APP, PACKAGE, button, page, screen
from tests.explore.graphs import graph, window
from tests.explore.guided.scripted import MAIN, App, guide, runs, saved


async def tapped(app, *labels):
    """The model of a run that tapped just these."""
    model = AppModel(PACKAGE, WindowGraph(), app.probe_map.targets)
    session = Session(app, APP, Coverage(app.probe_map), Limits(1e9, None), lambda _: None, None, model)
    await session.perform(actions.Launch(), "test")
    for label in labels:
        control = next(each for each in controls(session.screen) if each.target.label == label)
        await session.perform(control.actions[0], "test")
    return SavedModel.of(model)


def maze(blocks, way="cf"):
    """Three levels of six buttons. The analysis knows nothing of it."""
    one, two = way
    levels = page(*"ghijkl", activity="Two"), page(*"mnopqr", activity="Three")
    on = {one: levels[0], "ghijkl"["abcdef".index(two)]: levels[1], "p": runs(blocks[0])}
    return App(page(*"abcdef"), on, blocks=(*blocks, *["Z0"] * (blocks == ("A",))))


@pytest.mark.parametrize("seed", range(3))
async def test_memory_leads_straight_to_a_method_that_has_now_changed(autojump_clock, seed):
    earlier = await guide(maze(("A",)), limit=80, seed=seed)
    outcome = await guide(maze(("A0",)), limit=80, seed=seed, memory=saved(earlier))
    assert outcome.way == ["c", "l", "p"]


async def test_a_remembered_way_that_the_update_moved_is_given_up(autojump_clock):
    earlier = await guide(maze(("A",)), limit=80)
    outcome = await guide(maze(("A0",), way="ab"), limit=60, memory=saved(earlier))
    assert outcome.covered
    assert outcome.labels.count("c") <= 2


async def test_memory_of_a_removed_activity_is_dropped(autojump_clock):
    earlier = await guide(maze(("A",)), graph(window(MAIN), window("Two"), window("Three")), limit=80)
    now = graph(window(MAIN, "a"), window("Two"), targets={"a": ("B",)})
    whole = replace(now, windows=(*now.windows, window("Three")))
    blocks = ("A40", "B0")
    firsts = [
        (await guide(maze(blocks), each, limit=2, memory=saved(earlier))).labels for each in (now, whole)
    ]
    assert firsts == [["a"], ["c"]]


async def test_memory_keeps_the_text_that_got_past_a_form_and_the_levels(autojump_clock):
    def gate(*blocks):
        on = {"OK": lambda app: app.run(blocks[0], *blocks[1:2] * (app.texts == ["sesame"]))}
        return App(screen(button("", editable=True), button("OK", 1)), on, blocks=blocks)

    earlier = await guide(gate("G", "A0"), limit=60, literals=["sesame"])
    earlier.session.model.states.levels[MAIN] = 3
    outcome = await guide(gate("G", "A0"), graph(window(MAIN)), limit=3, memory=saved(earlier))
    assert outcome.covered
    assert outcome.session.model.states.levels[MAIN] == 3


async def test_a_model_of_another_app_or_a_damaged_one_is_refused(autojump_clock):
    data = SavedModel.of((await guide(App(page("a")), limit=3)).session.model).encode()
    with pytest.raises(InputError, match=r"one of com\.x, and this app is com\.y"):
        SavedModel.decode(data, "com.y")
    with pytest.raises(InputError, match="damaged"):
        SavedModel.decode(data[:-9], PACKAGE)


def two_buttons(left, right, blocks):
    return App(page(*"abcdefgh"), {"c": runs(left), "f": runs(right)}, blocks=blocks)


async def test_memory_follows_a_method_that_the_build_renamed(autojump_clock):
    earlier = await tapped(two_buttons("A", "B", ("A", "B")), *"abcdefgh")
    swapped = {"A": "B", "B": "A"}
    outcome = await guide(two_buttons("B", "A0", ("A0", "B")), limit=9, memory=earlier, renamed=swapped)
    assert outcome.way == ["f"]


async def test_a_removed_method_is_not_taken_for_a_new_one_of_its_name(autojump_clock):
    earlier = await tapped(two_buttons("A", "B", ("A", "B")), *"abcdefgh")
    known = {"removed": ("A",), "callers": {"A": ("B",)}, "targets": ("A",)}
    outcome = await guide(two_buttons("B", "A0", ("A0", "B")), limit=2, memory=earlier, **known)
    assert outcome.labels == ["f"]


async def test_a_model_of_the_new_version_keeps_its_names(autojump_clock):
    earlier = await tapped(two_buttons("B", "C", ("B", "C")), *"abcdefgh")
    renamed = {"A": "B", "B": "D", "E": "C"}
    outcome = await guide(two_buttons("B0", "C", ("B0", "C")), limit=2, memory=earlier, renamed=renamed)
    assert outcome.labels == ["c"]


def notebook(blocks):
    """The note is there only once it has been written. Leaving the help page shows the list as it is."""
    notes = []

    def back_to_list(app):
        app.stack = [page("write", "help", *notes)]

    def keep(app):
        notes[:] = ["note"]
        back_to_list(app)

    on = {
        "write": page("next", activity="Write"),
        "next": page("keep", activity="Keep"),
        "keep": keep,
        "help": page("thanks", activity="Help"),
        "thanks": back_to_list,
        "note": runs(blocks[0]),
    }
    return App(page("write", "help"), on, blocks=blocks)


async def test_a_remembered_page_is_sought_by_the_way_that_made_its_records(autojump_clock):
    earlier = await tapped(notebook(("A",)), "write", "next", "keep", "note", "help", "thanks")
    outcome = await guide(notebook(("A0",)), limit=20, memory=earlier)
    assert outcome.way == ["write", "next", "keep", "note"]
