import msgspec
import pytest

from atuad.analysis import Analysis, analyze
from atuad.errors import InputError
from atuad.model.window_graph import Intent
from tests.analysis.names import PACKAGE, described, effect, place, short


def window(analysis, name):
    return analysis.graph.activity(f"{PACKAGE}.{name}")


def destinations(analysis, kind, source, widget):
    graph = analysis.graph
    leaving = (
        each
        for each in graph.transitions
        if described(graph, graph.input(each.input)) == (kind, source, widget)
    )
    return [place(graph, each.destination) for each in leaving]


def test_alias_is_the_window_of_its_activity(analysis):
    main = window(analysis, "MainActivity")
    assert window(analysis, "Launcher") is main
    assert (main.launcher, main.exported, main.title) == (True, False, "All notes")


def test_activity_has_its_dialogs_and_menus(analysis):
    popups = analysis.graph.popups_of(f"{PACKAGE}.MainActivity")
    assert sorted((each.kind, sorted(filter(None, (w.text for w in each.widgets)))) for each in popups) == [
        ("context_menu", ["By date", "By name"]),
        ("context_menu", ["Delete"]),
        ("dialog", []),
        ("dialog", ["Erase", "Keep", "Sure?"]),
        ("dialog", ["Rate"]),
        ("options_menu", ["Added", "Settings"]),
    ]


def test_fragments_and_rows_belong_to_their_host(analysis):
    notes = window(analysis, "NotesActivity")
    assert set(map(short, notes.fragments)) == {"NotesFragment", "NotesActivity$Details"}
    assert set(notes.resources) == {
        "layout/notes",
        "layout/notes_fragment",
        "layout/note_row",
        "layout/details",
    }
    assert f"{PACKAGE}:id/star" in {each.resource_id for each in notes.widgets}


def test_transitions(analysis):
    main = "MainActivity"
    assert destinations(analysis, "click", main, "edit") == ["EditActivity"]
    assert destinations(analysis, "click", main, "by_name_of_class") == ["NotesActivity"]
    assert destinations(analysis, "click", main, "ask") == [f"dialog of {main}"]
    assert destinations(analysis, "click", main, "lambda_one") == []
    assert destinations(analysis, "menu", main, None) == [f"options_menu of {main}"]
    assert destinations(analysis, "item_long_click", main, "list") == [f"context_menu of {main}"]
    assert destinations(analysis, "click", f"options_menu of {main}", "settings") == ["SettingsActivity"]
    assert destinations(analysis, "click", f"dialog of {main}", "button1") == [main]
    assert destinations(analysis, "click", f"dialog of {main}", "clear") == []
    assert destinations(analysis, "click", "EditActivity", "save") == [main]
    assert destinations(analysis, "back", "EditActivity", None) == ["dialog of EditActivity"]


def test_intent_filter_is_an_input_with_an_example(analysis):
    (input_,) = analysis.ties[effect("newIntent")].inputs
    assert input_.intent == Intent(
        f"{PACKAGE}.EditActivity",
        ("android.intent.action.VIEW",),
        ("android.intent.category.DEFAULT",),
        ("notes://edit/new",),
    )


def test_changed_resources_name_the_windows_that_use_them(app, update):
    changed = (
        "layout/footer",
        "layout/rename",
        "menu/row",
        "string/main",
        f"manifest/activity/{PACKAGE}.NotesActivity",
    )
    result = analyze(app, msgspec.structs.replace(update, resources=changed))
    users = {
        name: sorted(place(result.graph, each) for each in ids)
        for name, ids in result.changed_resources.items()
    }
    assert users == {
        "layout/footer": ["EditActivity", "MainActivity"],
        "layout/rename": ["dialog of MainActivity"],
        "menu/row": ["context_menu of MainActivity"],
        changed[-1]: ["NotesActivity"],
    }


def test_literals_put_compared_strings_first_and_leave_logs_out(analysis):
    literals = window(analysis, "EditActivity").literals
    assert literals[0] == "open sesame"
    assert "saving the code now" not in literals


def test_terms_count_the_methods_that_mention_them(analysis):
    code, key = "Lcom/example/windows/EditActivity;->code", '"strict_codes"'
    assert window(analysis, "EditActivity").terms[code] == 2  # onCreate and save
    handler = analysis.ties[effect("saved")].inputs[0].handlers[0]
    terms = analysis.graph.handler_terms[handler]
    assert (terms[code], terms[key]) == (1, 1)
    assert '"saved"' not in terms  # in a callee of another class
    assert {short(each.id) for each in analysis.graph.windows if key in each.terms} == {
        "EditActivity",
        "SettingsActivity",
    }


def test_saving_loses_nothing_but_half_a_surrogate_pair(analysis, tmp_path):
    analysis.save(tmp_path / "saved")
    assert "\\ud83d" in repr(analysis)
    assert repr(Analysis.load(tmp_path / "saved")) == repr(analysis).replace("\\ud83d", "?")


def test_other_format_is_refused(analysis, tmp_path):
    msgspec.structs.replace(analysis, format=99).save(tmp_path / "saved")
    with pytest.raises(InputError, match="format 99"):
        Analysis.load(tmp_path / "saved")
