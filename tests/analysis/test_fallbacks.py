"""The analysis loses precision, and no targets, when it cannot do its best."""

from atuad.analysis import analyze, analyzer, handover
from atuad.analysis.wiring import Wiring
from tests.analysis.names import PACKAGE, effect


def reachable(analysis):
    return {target for target, ties in analysis.ties.items() if ties.inputs or ties.hidden_handlers}


def effects(targets):
    return {each for each in targets if "/Effect;" in each}


def fail(*_):
    raise RuntimeError("planted")


def test_failure_in_one_activity_leaves_it_hidden_handlers(app, update, monkeypatch):
    monkeypatch.setattr(Wiring, "listen_to_preferences", fail)
    result = analyze(app, update)
    (warning,) = result.warnings
    assert "SettingsActivity" in warning and "planted" in warning
    assert result.ties[effect("themeChanged")].inputs == []
    assert result.ties[effect("themeChanged")].windows == [f"{PACKAGE}.SettingsActivity"]
    assert result.ties[effect("saved")].inputs


def test_failure_of_the_whole_still_gives_activities_and_hidden_handlers(app, update, monkeypatch):
    monkeypatch.setattr(analyzer, "CallGraph", fail)
    result = analyze(app, update)
    assert "planted" in result.warnings[0]
    assert reachable(result) == set(update.targets)
    assert result.ties["Lcom/example/windows/EditActivity;->save()V"].windows == [f"{PACKAGE}.EditActivity"]


def test_running_out_of_fuel_loses_no_target(app, update, analysis, monkeypatch):
    monkeypatch.setattr(analyzer, "_MIN_FUEL", 0)
    monkeypatch.setattr(analyzer, "_MIN_ACTIVITY_FUEL", 60)
    monkeypatch.setattr(analyzer, "_FUEL_PER_INSTRUCTION", 0)
    result = analyze(app, update)
    assert any("too much code" in each for each in result.warnings)
    assert effects(reachable(result)) == effects(reachable(analysis))


def test_with_compose_functions_given_to_libraries_are_hidden_handlers(shrunk, monkeypatch):
    monkeypatch.setattr(handover, "_COMPOSE_IDS", ("recycler",))
    result = analyze(*shrunk)
    inputs, (hidden,) = result.ties[effect("observed")]
    assert (inputs, hidden.window) == ([], f"{PACKAGE}.NotesActivity")
