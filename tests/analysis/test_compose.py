"""The analysis of real Compose output, with names and after R8."""

import functools

import pytest

from atuad.analysis import analyze
from atuad.apk import load_app
from atuad.diff import DiffOptions, find_update
from atuad.model.window_graph import InputKind, WindowKind
from tests.apps.shelf import mapping, shelf, truth

ROUTES = ("shelf", "add", "book/{id}", "quotes/{id}", "search", "statistics", "settings", "loans", "about")
in_each_form = pytest.mark.parametrize(
    "form", ["debug", *(pytest.param(each, marks=pytest.mark.slow) for each in ("mapped", "unmapped"))]
)


@functools.cache
def analysed(form):
    new, base = (load_app(shelf(each, "debug" if form == "debug" else "release")) for each in (2, 1))
    options = DiffOptions(mapping=mapping(2), base_mapping=mapping(1)) if form == "mapped" else DiffOptions()
    return new, analyze(new, find_update(new, base, options))


def click(graph, window, label):
    def is_it(each):
        widget = graph.widget(each.widget) if each.widget else None
        return each.kind is InputKind.CLICK and widget and label in (widget.text, widget.description)

    return next(filter(is_it, graph.inputs_of(window)))


def opened(graph, input_):
    return [graph.window(each.destination) for each in graph.transitions if each.input == input_.id]


@in_each_form
def test_each_route_is_a_destination_of_the_activity(form):
    _, analysis = analysed(form)
    destinations = analysis.graph.destinations_of("com.example.shelf.MainActivity")
    assert [each.id for each in destinations] == [f"destination:{route}" for route in ROUTES]
    assert analysis.warnings == ()


@in_each_form
@pytest.mark.parametrize(
    ("window", "label", "mark"),
    [
        ("book/{id}", "Mark as finished", "The end"),
        ("add", "Save", "Unknown author"),
        ("settings", "Back up now", "title;author;page\n"),
    ],
    ids=["a lambda", "a ViewModel's coroutine", "a worker"],
)
def test_a_label_is_tied_to_what_its_handler_leads_to(form, window, label, mark):
    app, analysis = analysed(form)
    method, _ = truth.place_of(app, mark)
    assert method in click(analysis.graph, f"destination:{window}", label).target_methods
    assert method not in click(analysis.graph, f"destination:{window}", "Back").target_methods


@in_each_form
def test_a_dialog_is_a_window_that_its_button_opens(form):
    app, analysis = analysed(form)
    (dialog,) = opened(analysis.graph, click(analysis.graph, "destination:book/{id}", "Log progress"))
    assert (dialog.kind, dialog.host) == (WindowKind.DIALOG, "destination:book/{id}")
    assert truth.place_of(app, "p. ")[0] in click(analysis.graph, dialog.id, "Update").target_methods


@in_each_form
def test_navigation_and_a_sheet_are_transitions(form):
    graph = analysed(form)[1].graph
    assert [each.id for each in opened(graph, click(graph, "destination:settings", "Lent books"))] == [
        "destination:loans"
    ]
    (sheet,) = opened(graph, click(graph, "destination:shelf", "Sort"))
    assert [each.text for each in sheet.widgets] == ["Sort the shelf"]


def test_a_test_tag_names_its_widget():
    graph = analysed("debug")[1].graph
    assert (
        graph.widget(click(graph, "destination:book/{id}", "Mark as finished").widget).resource_id == "finish"
    )
