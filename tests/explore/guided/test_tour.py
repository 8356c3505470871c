"""Full coverage does not end a run before each window that the update touches has been operated."""

from atuad.device import actions
from tests.explore.fake_device import crash, page
from tests.explore.graphs import graph, window
from tests.explore.guided.scripted import MAIN, App, guide, runs

EDITOR = page("bold", "save", "share", activity="Editor")
WINDOWS = (window(MAIN, "edit", "help", launcher=True), window("Editor", "bold", "save", "share"))


async def test_window_in_which_the_changed_code_ran_is_operated_afterwards(autojump_clock):
    app = App(page("edit", "help"), {"edit": runs("A0", opens=EDITOR), "share": lambda app: app.die(crash())})
    outcome = await guide(app, graph(*WINDOWS, opens={"edit": "Editor"}, targets={"edit": ("A",)}), limit=200)
    assert outcome.covered
    assert {"bold", "save", "share"} <= set(outcome.labels)
    assert any(step.after.crashes for step in outcome.steps)
    assert len(outcome.steps) < 40


async def test_update_without_targets_leads_to_the_windows_that_it_affects(autojump_clock):
    app = App(page("edit", "help"), {"edit": runs(opens=EDITOR)}, blocks=("A",))
    outcome = await guide(
        app, graph(*WINDOWS, opens={"edit": "Editor"}), limit=200, affected_windows=("Editor",)
    )
    assert outcome.stop.reason == "exhausted"
    assert {"bold", "save", "share"} <= set(outcome.labels)
    assert len(outcome.steps) < 30


async def test_other_launcher_is_opened_as_the_home_screen_would(autojump_clock):
    app = App(page("a"), on_start=runs("A0"), exported={"Timer": runs(opens=page("go", activity="Timer"))})
    windows = graph(window(MAIN, launcher=True), window("Timer", "go", launcher=True, exported=True))
    outcome = await guide(app, windows, limit=200, other_launchers=("Timer",))
    intents = {step.action for step in outcome.steps if isinstance(step.action, actions.SendIntent)}
    assert (
        actions.SendIntent("Timer", "android.intent.action.MAIN", ("android.intent.category.LAUNCHER",))
        in intents
    )
    assert "go" in outcome.labels
    assert {step.phase for step in outcome.steps} == {"guided"}
