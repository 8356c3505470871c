import statistics

import pytest

from atuad.analysis import analyze
from atuad.apk import load_app
from atuad.diff import DiffOptions, find_update
from tests.subjects import apidemos

APIS = "io.appium.android.apis"


@pytest.fixture(scope="module")
def everything():
    app = load_app(apidemos("5.0.0"))
    return analyze(app, find_update(app, None, DiffOptions()))


def test_most_methods_are_tied_to_few_windows(everything):
    ties = everything.ties.values()
    assert everything.warnings == ()
    assert sum(bool(each.inputs) for each in ties) >= 0.6 * len(ties)
    assert sum(bool(each.inputs or each.windows) for each in ties) >= 0.85 * len(ties)
    assert statistics.median(len(each.windows) for each in ties if each.windows) <= 2


def test_show_dialog_opens_only_the_dialog_of_its_id(everything):
    graph = everything.graph
    button = f"click {APIS}.app.AlertDialogSamples/text_entry_button"
    (opened,) = (graph.window(each.destination) for each in graph.transitions if each.input == button)
    assert opened.resources == ("layout/alert_dialog_text_entry",)
    assert {"android:id/button1", f"{APIS}:id/username_edit"} <= {each.resource_id for each in opened.widgets}


def test_every_reference_in_the_graph_resolves(everything):
    graph = everything.graph
    assert len({each.id for each in graph.inputs}) == len(graph.inputs)
    for input_ in graph.inputs:
        if input_.widget:
            assert graph.widget(input_.widget) in graph.window(input_.window).widgets
    for transition in graph.transitions:
        assert graph.input(transition.input).window == transition.source
        assert graph.window(transition.destination).id == transition.destination
