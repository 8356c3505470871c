"""Each method of the fixture's `Effect` class is tied to exactly the inputs that run it."""

import pytest

from tests.analysis.names import described, effect, place

MAIN, EDIT, NOTES, TABS = "MainActivity", "EditActivity", "NotesActivity", "TabsActivity"


def click(window, widget):
    return [("click", window, widget)]


def whole(window, *kinds):
    return [(kind, window, None) for kind in kinds]


EXPECTED = {
    # Listeners
    "anonymous": click(MAIN, "anonymous"),
    "lambdaOne": click(MAIN, "lambda_one"),
    "lambdaTwo": click(MAIN, "lambda_two"),
    "switchOne": click(MAIN, "switch_one"),
    "switchTwo": click(MAIN, "switch_two"),
    "sameView": click(MAIN, "same_view"),
    "fromXml": click(MAIN, "From XML"),
    "madeInCode": click(MAIN, "Made in code"),
    "fromArray": [("long_click", MAIN, "array_one"), ("long_click", MAIN, "array_two")],
    "itemClicked": [("item_click", MAIN, "list")],
    "typed": [("text", EDIT, "code")],
    "saved": click(EDIT, "save"),
    "touched": [("click", EDIT, "canvas"), ("swipe", EDIT, "canvas")],
    "mainHelp": click(MAIN, "help"),
    "editHelp": click(EDIT, "help"),
    "viewBinding": click("BoundActivity", "view_binding"),
    "butterKnife": click("BoundActivity", "butter_knife"),
    "cachedOne": click(TABS, "cached_one"),
    "cachedTwo": click(TABS, "cached_two"),
    "enlarged": click(TABS, "large"),
    # Navigation
    "tabChosen": click(TABS, "first"),
    "firstPage": whole(TABS, "open", "rotate") + click(TABS, "first"),
    "secondPage": whole(TABS, "rotate") + click(TABS, "next_page"),
    "thirdPage": whole(TABS, "rotate") + click(TABS, "third"),
    # Menus
    "searched": click(MAIN, "search"),
    "addedItem": click(f"options_menu of {MAIN}", "Added"),
    "deleted": click(f"context_menu of {MAIN}", "delete"),
    "sorted": click(f"context_menu of {MAIN}", "by_date"),
    # Dialogs
    "erased": click(f"dialog of {MAIN}", "button1"),
    "discarded": click(f"dialog of {EDIT}", "button1"),
    "declined": click(f"dialog of {MAIN}", "button2") + click(f"dialog of {EDIT}", "button2"),
    "cleared": click(f"dialog of {MAIN}", "clear"),
    "rated": click(f"dialog of {MAIN}", "button3"),
    "aboutCreated": click(MAIN, "about") + whole(f"dialog of {MAIN}", "rotate"),
    # Fragments, lists and preferences
    "detailsCreated": click(NOTES, "show_details"),
    "shared": click(NOTES, "share"),
    "starred": click(NOTES, "star"),
    "rowHeld": [("long_click", NOTES, "LinearLayout")],
    "exported": click("SettingsActivity", "export"),
    "themeChanged": click("SettingsActivity", "dark"),
    # Virtual dispatch and the framework's hops
    "onDisk": click(MAIN, "thread"),
    "inMemory": click(MAIN, "thread"),
    "posted": click(MAIN, "posted"),
    "inBackground": click(MAIN, "task"),
    "afterBackground": click(MAIN, "task"),
    "synced": click(MAIN, "service"),
    "observed": whole(NOTES, "open"),
    # Lifecycle and intents
    "launched": whole(MAIN, "launch"),
    "mainCreated": whole(MAIN, "open", "rotate"),
    "notesCreated": whole(NOTES, "open"),  # it handles rotation itself
    "stateSaved": whole(EDIT, "home", "rotate"),
    "drawn": whole(EDIT, "open", "intent", "rotate"),
    "newIntent": whole(EDIT, "intent"),
    "booted": whole(None, "broadcast"),
}


@pytest.fixture(params=["analysis", "shrunk_analysis"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("name", EXPECTED)
def test_target_is_tied_to_its_inputs_and_no_others(either, name):
    ties = either.ties[effect(name)]
    assert sorted(described(either.graph, each) for each in ties.inputs) == sorted(EXPECTED[name])
    assert ties.hidden_handlers == []


@pytest.mark.parametrize(
    ("name", "window", "handler"),
    [
        ("lowMemory", MAIN, "onLowMemory"),
        ("ofNoKnownWidget", MAIN, "onClick"),
        ("taskRemoved", None, "onTaskRemoved"),
    ],
)
def test_target_with_no_input_has_a_hidden_handler(either, name, window, handler):
    inputs, (hidden,) = either.ties[effect(name)]
    assert inputs == []
    assert place(either.graph, hidden.window) == window
    assert f"->{handler}(" in hidden.method


def test_result_is_tied_to_the_input_that_finishes_the_other_activity(either):
    inputs, (hidden,) = either.ties[effect("resultReceived")]
    assert [described(either.graph, each) for each in inputs] == click(EDIT, "save")
    assert place(either.graph, hidden.window) == MAIN  # another app's activity may answer, too


def test_unused_method_is_tied_to_nothing(either):
    assert either.ties[effect("neverCalled")] == ([], [])
    assert either.warnings == ()


def test_shrunk_build_really_has_merged_lambdas(shrunk_analysis):
    one, two = (shrunk_analysis.ties[effect(name)].inputs[0] for name in ("lambdaOne", "lambdaTwo"))
    assert one.handlers == two.handlers


def test_distances_count_calls_and_hops(analysis):
    distances = analysis.distances_to([effect("onDisk")])
    assert distances["Lcom/example/windows/Store$OnDisk;->write()V"] == 1
    (handler,) = analysis.ties[effect("onDisk")].inputs[0].handlers
    assert distances[handler] > max(far for method, far in distances.items() if method.endswith("->run()V"))
    assert "Lcom/example/windows/Store$InMemory;->write()V" not in distances
