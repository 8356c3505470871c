from atuad.device import Bounds, Screen, Widget, actions
from atuad.model.app_model import AppModel
from atuad.model.window_graph import Widget as KnownWidget
from atuad.model.window_graph import Window, WindowGraph, WindowKind

APP, MAIN = "com.x", "com.x.Main"
ACTIVITY = Window(MAIN, WindowKind.ACTIVITY, MAIN, launcher=True)


def screen(*texts):
    rows = tuple(Widget("android.widget.TextView", Bounds(0, 0, 100, 10), text=each) for each in texts)
    return Screen(APP, MAIN, (Widget("android.view.View", Bounds(0, 0, 100, 200), children=rows),))


def destination(name, *texts):
    widgets = tuple(KnownWidget(f"{name}/{each}", "View", text=each, labelled=True) for each in texts)
    return Window(name, WindowKind.DESTINATION, MAIN, widgets=widgets, host=MAIN, drawn_by=(f"draw {name}",))


def windows_along(graph, *steps):
    model = AppModel(APP, graph, ())
    return model, [model.record(actions.Menu(), shown, ran).window for shown, ran in steps]


def test_a_known_destination_is_told_by_its_texts_or_by_what_drew_it():
    windows = (ACTIVITY, destination("list", "Books", "Back"), destination("book", "Back"))
    model, found = windows_along(
        WindowGraph(windows, composables=("draw list", "draw book")),
        (screen("Books"), []),
        (screen("Back", "Emma"), ["draw list", "draw book"]),
        (screen("Back", "Emma", "page 3"), []),
        (screen("Books", "Emma"), []),
    )
    assert found == ["list", "book", "book", "list"]
    assert model.arrivals[MAIN]


def test_destinations_are_learned_where_the_analysis_knows_none():
    home, settings = ["root", "a", "b", "c"], ["root", "x", "y", "z"]
    _, found = windows_along(
        WindowGraph((ACTIVITY,), composables=(*home, *settings)),
        (screen("Songs", "Albums", "Artists"), home),
        (screen("Songs", "Albums", "Artists", "Playing"), ["a"]),
        (screen("Theme", "Cache"), settings),
        (screen("Empty"), home),
    )
    assert found == [MAIN, MAIN, f"destination:{MAIN}#2", MAIN]


def test_a_model_takes_a_graph_that_comes_late():
    model, found = windows_along(WindowGraph((ACTIVITY,)), (screen("Books"), ["draw list"]))
    model.adopt(WindowGraph((ACTIVITY, destination("list", "Books")), composables=("draw list",)))
    assert (found, model.state.window, len(model.screens.transitions)) == ([MAIN], "list", 1)
