"""What holds for every run: its bounds, its ending, and resuming."""

import json
import random

import pytest
from msgspec.structs import replace

from atua_client.manual import read_manual_inputs
from atuad.coverage import Coverage
from atuad.device import Bounds, Widget, actions
from atuad.explore.guided import ending
from atuad.inputs import Inputs
from atuad.model.window_graph import HiddenHandler
from tests.explore.fake_device import PACKAGE, button, crash, page, screen
from tests.explore.graphs import graph, window
from tests.explore.guided.scripted import MAIN, App, guide, runs, saved
from tests.explore.random_app import random_app


def hiding(*windows):
    return graph(*windows, hidden_handlers=tuple(HiddenHandler("A", each.id, ("A",)) for each in windows))


def manual(tmp_path, content):
    (tmp_path / "inputs.json").write_text(json.dumps(content))
    return Inputs(read_manual_inputs(tmp_path / "inputs.json", None), PACKAGE)


@pytest.mark.parametrize("seed", range(2))
async def test_a_seed_repeats_on_an_app_with_crashes_and_a_graph_that_errs(autojump_clock, seed):
    traces = []
    for _ in range(2):
        device, windows, device.probe_map = random_app(seed)
        outcome = await guide(device, windows, limit=90, seed=seed)
        traces.append([step.action for step in outcome.steps])
    assert traces[0] == traces[1]
    assert len(traces[0]) == 90


@pytest.mark.parametrize("seed", range(4))
async def test_a_form_that_changes_with_every_action_is_survived(autojump_clock, seed):
    class Restless(App):
        async def act(self, action):
            await super().act(action)
            if self.stack:
                self.stack[-1] = form()

    def form():
        names = [each for each in ("email", "search", "port", "title") if luck.random() < 0.7]
        fields = tuple(
            button("", row, editable=True, resource_id=f"com.x:id/{name}") for row, name in enumerate(names)
        )
        scroller = Widget(
            "android.widget.ScrollView", Bounds(0, 0, 100, 50), scrollable=True, children=fields
        )
        return screen(scroller, *[button("Save", 6)] * (luck.random() < 0.8))

    luck = random.Random(seed)
    outcome = await guide(Restless(form()), hiding(window(MAIN)), limit=200, seed=seed)
    assert outcome.stop.reason == "max_actions"


async def test_a_switch_named_like_a_way_out_is_not_pressed_for_ever(autojump_clock):
    shown = screen(button("Start up", checkable=True), button("a", 1))
    outcome = await guide(App(shown), hiding(window(MAIN)), limit=60)
    assert outcome.labels.count("Start up") < 20


async def test_a_button_is_tried_again_over_another_fragment(autojump_clock):
    def fragment(name):
        parts = (button(name, 3, clickable=False, resource_id=f"com.x:id/{name}{n}") for n in range(4))
        return screen(button("fab"), button("next", 1), *parts)

    def press(app):
        if app.showing == fragment("list"):
            app.run("A0")
        else:
            app.stack.append(screen(button("Send"), package="com.mail"))

    def turn(app):
        app.stack[-1] = fragment("list")

    app = App(fragment("about"), {"fab": press, "next": turn})
    outcome = await guide(app, graph(window(MAIN, "fab"), targets={"fab": ("A",)}), limit=7)
    assert (outcome.covered, outcome.labels[0]) == (True, "fab")


async def test_a_run_with_nothing_left_to_gain_stops_and_says_why(autojump_clock, monkeypatch):
    monkeypatch.setattr(ending, "PATIENCE_ACTIONS", 40)
    outcome = await guide(App(page("a", "b"), {"a": runs("A0")}, blocks=("A0", "A1")), limit=500)
    assert outcome.stop.reason == "exhausted"
    assert "ran no new code" in outcome.stop.detail
    assert len(outcome.steps) < 60


async def test_a_changed_window_that_cannot_be_found_is_named(autojump_clock):
    app, windows = App(page("a"), on_start=runs("A0")), graph(window(MAIN), window("Gone"))
    outcome = await guide(app, windows, limit=500, changed_resources={"layout/gone": ("Gone",)})
    assert outcome.covered
    assert list(outcome.session.model.unreachable) == ["Gone"]


async def test_only_exported_activities_are_launched_and_what_follows_is_marked_direct(autojump_clock):
    on = {"needs extras": lambda app: app.die(crash())}
    app = App(page("a"), on, exported={"Open": runs(opens=page("needs extras", activity="Open"))})
    windows = hiding(window(MAIN, launcher=True), window("Open", exported=True), window("Closed"))
    steps = (await guide(app, windows, limit=60)).steps
    assert {step.action.activity for step in steps if isinstance(step.action, actions.SendIntent)} == {"Open"}
    assert {step.phase for step in steps if step.after.crashes} == {"direct"}
    on_main = [
        step for step in steps if isinstance(step.action, actions.Click) and step.before.activity == MAIN
    ]
    assert {step.phase for step in on_main} == {"guided"}


async def test_a_move_that_crashes_is_seldom_repeated(autojump_clock):
    outcome = await guide(App(page("bad", "a", "b"), {"bad": lambda app: app.die(crash())}), limit=80)
    assert 1 <= outcome.labels.count("bad") <= 2 < outcome.labels.count("a")


async def test_nothing_under_an_open_drawer_is_tapped(autojump_clock):
    panes = (replace(page(label).windows[0], bounds=Bounds(0, 0, 80, 200)) for label in ("under", "in"))
    drawer = Widget(
        "androidx.drawerlayout.widget.DrawerLayout", Bounds(0, 0, 100, 200), children=tuple(panes)
    )
    assert set((await guide(App(screen(drawer)), limit=20)).labels) == {"in"}


async def test_manual_values_are_used_and_forbidden_things_are_left_alone(autojump_clock, tmp_path):
    content = {
        "login": {
            "DataFields": {"user": {"resourceIdPatterns": ["user"]}},
            "Instances": [{"user": "tester"}],
        },
        "NeverTouch": {"Widgets": ["Wipe"], "Windows": ["Open"]},
    }
    field = button("", editable=True, resource_id="com.x:id/user")
    app = App(screen(field, button("Save", 1), button("Wipe", 2)))
    windows = hiding(window(MAIN, "Wipe"), window("Open", exported=True))
    outcome = await guide(app, windows, limit=60, inputs=manual(tmp_path, content))
    sent = [step.action for step in outcome.steps]
    assert {each.text for each in sent if isinstance(each, actions.EnterText)} == {"tester"}
    assert "Save" in outcome.labels
    assert "Wipe" not in outcome.labels
    assert not any(isinstance(each, actions.SendIntent) for each in sent)


async def test_a_resumed_run_goes_on_with_what_is_untried(autojump_clock):
    letters = "abcdefghijkl"
    first = await guide(App(page(*letters)), limit=7)
    app = App(page(*letters))
    second = await guide(app, limit=7, seed=2, after=(saved(first).restore(), Coverage(app.probe_map)))
    assert min(len(first.labels), len(second.labels)) >= 4
    assert not set(first.labels) & set(second.labels)
