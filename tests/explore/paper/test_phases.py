"""The phases on scripted apps. Each of the three methods has one block of 4 instructions."""

from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

from atuad.coverage import Coverage, Probe, ProbeMap
from atuad.device import actions
from atuad.explore import Limits, Session, Stop, explore
from atuad.explore.paper.algorithm import run_phase
from atuad.explore.paper.phases import PhaseOne, PhaseThree, PhaseTwo
from atuad.explore.paper.targets import Targets
from atuad.explore.walker import Budget, Walker
from atuad.model.app_model import AppModel
from atuad.model.window_graph import HiddenHandler, WindowTransition
from tests.explore.fake_device import APP, METHODS, PACKAGE, FakeDevice, button, page, screen
from tests.explore.graphs import graph, window

MAIN = "com.x.Main"
FIRST, SECOND, THIRD = METHODS
PROBES = ProbeMap(
    "build", dict.fromkeys(METHODS, 4), (*(Probe(method, 0, 4) for method in METHODS), Probe("hidden"))
)


def runs(*probes):
    return lambda device: device.probes.update(probes)


def session_on(device, windows, steps, max_actions=400):
    model = AppModel(PACKAGE, windows, METHODS)
    return Session(device, APP, Coverage(PROBES), Limits(10_000, max_actions), steps.append, model=model)


async def run(device, windows, *phases, seed=1, scale=1):
    steps = []
    walker = Walker(session_on(device, windows, steps), np.random.default_rng(seed), ())
    await walker.send(actions.Launch())
    with suppress(Stop):
        for phase in phases:
            walker.phase = phase.name
            await run_phase(phase(walker, Targets(walker), scale))
    return walker, steps


def clicks(steps):
    return [step.action.target.label for step in steps if isinstance(step.action, actions.Click)]


def gains(steps):
    return {method: step.phase for step in steps for method in step.gain.methods}


def guarded_app():
    """FIRST needs one press, SECOND four in one stay, and THIRD a setting."""
    state = Counter()

    def settings():
        return screen(button("verbose", checkable=True, checked=bool(state["verbose"])), activity="Settings")

    def open_tally(device):
        state["presses"] = 0
        device.stack.append(page("add", activity="Tally"))

    def add(device):
        state["presses"] += 1
        device.probes.update([0, 1] if state["presses"] >= 4 else [0])

    def toggle(device):
        state["verbose"] ^= 1
        device.stack[-1] = settings()

    on = {
        "tally": open_tally,
        "add": add,
        "report": page("show", activity="Report"),
        "show": lambda device: device.probes.update([2] * state["verbose"]),
        "settings": lambda device: device.stack.append(settings()),
        "verbose": toggle,
    }
    windows = graph(
        window(MAIN, "tally", "report", "settings", terms={"count": 1}),
        window("Tally", "add", terms={"count": 1}),
        window("Report", "show", terms={"verbose": 1}),
        window("Settings", "verbose", terms={"verbose": 1}),
        opens={"tally": "Tally", "report": "Report", "settings": "Settings"},
        targets={"add": (FIRST, SECOND), "show": (THIRD,)},
        handler_terms={"add": {"count": 1}, "show": {"verbose": 1}},
    )
    return FakeDevice(page("tally", "report", "settings"), on), windows


@pytest.mark.parametrize("seed", range(5))
async def test_phase_one_triggers_each_target_input_once_by_the_shortest_way(autojump_clock, seed):
    _, steps = await run(*guarded_app(), PhaseOne, seed=seed)
    assert sorted(clicks(steps)) == ["add", "report", "show", "tally"]
    assert len(steps) == 6  # with the launch and one Back


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("phases", "expected"),
    [
        ((PhaseOne, PhaseTwo, PhaseThree), {FIRST: "1", SECOND: "2", THIRD: "3"}),
        ((PhaseOne, *[PhaseTwo] * 4), {FIRST: "1", SECOND: "2"}),
        ((PhaseOne, PhaseThree), {FIRST: "1", THIRD: "3"}),
    ],
)
async def test_each_later_phase_has_a_gain_that_no_other_brings(autojump_clock, seed, phases, expected):
    _, steps = await run(*guarded_app(), *phases, seed=seed, scale=3)
    assert gains(steps) == expected


async def test_the_run_ends_when_all_is_covered(autojump_clock):
    device, windows = guarded_app()
    steps = []
    stop = await explore(session_on(device, windows, steps), "paper", seed=1, literals=(), scale_factor=3)
    assert (stop.reason, steps[-1].gain.methods) == ("all_covered", (THIRD,))


@pytest.mark.parametrize("scale", [1, 2])
async def test_phase_two_stagnates_after_one_budget_in_vain(autojump_clock, scale):
    windows = graph(window(MAIN, "go"), targets={"go": (FIRST,)})
    _, steps = await run(FakeDevice(page("go")), windows, PhaseTwo, scale=scale)
    assert clicks(steps) == ["go"] * 25 * scale


async def test_fields_are_filled_first_and_cost_no_budget(autojump_clock):
    radios = (
        button(name, row, checkable=True, class_name="android.widget.RadioButton")
        for row, name in ((3, "red"), (4, "blue"))
    )
    form = screen(button("go"), button("", 1, editable=True), button("box", 2, checkable=True), *radios)
    _, steps = await run(FakeDevice(form), graph(window(MAIN, "go"), targets={"go": (FIRST,)}), PhaseTwo)
    counts = Counter(clicks(steps))
    assert isinstance(steps[1].action, actions.EnterText)
    assert counts["go"] == counts["red"] + counts["blue"] == 25 - sum(bool(step.recovery) for step in steps)
    assert all(5 < counts[name] < 20 for name in ("box", "red", "blue"))


async def test_window_and_state_scores_on_a_worked_example(autojump_clock):
    on = {"a": runs(0), "more": screen(button("a"), button("b", 1, resource_id="b"))}
    windows = graph(window(MAIN, "a", "b", "more"), targets={"a": (FIRST,), "b": (FIRST, SECOND)})
    probes = ProbeMap("build", {FIRST: 10, SECOND: 3}, (Probe(FIRST, 0, 4),))
    model = AppModel(PACKAGE, windows, probes.targets)
    first = screen(button("a"), button("more", 1, resource_id="more"))
    session = Session(FakeDevice(first, on), APP, Coverage(probes), Limits(100), print, model=model)
    walker = Walker(session, np.random.default_rng(1), ())
    await walker.send(actions.Launch())
    before = model.state
    await walker.send(actions.Menu())
    for index in (0, 1):
        await walker.send(model.controls[index].inputs[0])
    # One of three transitions ran FIRST, which has 6 instructions left: 2/3 * 6 + 1 * 3.
    assert Targets(walker).window_scores() == {MAIN: pytest.approx(7)}
    is_best = Targets(walker).best_states(MAIN)
    assert (is_best(before), is_best(model.state)) == (False, True)


async def test_a_hidden_handler_is_found_at_random_and_becomes_a_transition(autojump_clock):
    windows = graph(window(MAIN), hidden_handlers=(HiddenHandler("hidden", MAIN, (FIRST,)),))
    walker, steps = await run(FakeDevice(page("a", "b", "c"), {"b": runs(0, 3)}), windows, PhaseOne, scale=2)
    (learned,) = Targets(walker).inputs_of(MAIN)
    assert gains(steps) == {FIRST: "1"}
    assert (learned.handlers, learned.target_methods) == (("hidden",), (FIRST,))
    assert list(walker.model.windows.transitions_by(learned.id)) == [WindowTransition(MAIN, learned.id, MAIN)]


async def test_a_window_with_no_way_to_it_is_recorded_and_phase_one_ends(autojump_clock):
    windows = graph(window(MAIN, "lie"), window("Far", "x"), opens={"lie": "Far"}, targets={"x": (FIRST,)})
    walker, steps = await run(FakeDevice(page("lie")), windows, PhaseOne)
    assert list(walker.model.unreachable) == ["Far"]
    assert len(steps) < 10


@pytest.mark.parametrize("seed", range(3))
async def test_a_missed_step_leads_to_another_path(autojump_clock, seed):
    windows = graph(
        window(MAIN, "lie", "long"),
        window("Middle", "on"),
        window("Far", "x"),
        opens={"lie": "Far", "long": "Middle", "on": "Far"},
        targets={"x": (FIRST,)},
    )
    on = {"long": page("on", activity="Middle"), "on": page("x", activity="Far")}
    _, steps = await run(FakeDevice(page("lie", "long"), on), windows, PhaseOne, seed=seed)
    assert clicks(steps) == ["lie", "long", "on", "x"]


async def test_a_widget_out_of_sight_is_looked_for(autojump_clock):
    windows = graph(window(MAIN, "x"), targets={"x": (FIRST,)})
    device = FakeDevice(page("drawer"), {"drawer": page("x"), "x": runs(0)})
    assert gains((await run(device, windows, PhaseOne, scale=5))[1]) == {FIRST: "1"}


async def test_a_budget_counts_from_when_it_is_made(autojump_clock):
    walker, _ = await run(FakeDevice(page("a")), graph())
    budget = Budget(walker, 1)
    assert not budget.is_spent
    await walker.send(actions.Menu())
    assert budget.is_spent


@pytest.mark.parametrize("seed", range(4))
async def test_phase_two_visits_every_window_before_one_again_in_vain(autojump_clock, seed):
    names = ("A", "B", "C")
    windows = graph(
        window(MAIN, *names),
        *(window(name, name.lower()) for name in names),
        opens={name: name for name in names},
        targets={"a": (FIRST,), "b": (SECOND,), "c": (THIRD,)},
    )
    device = FakeDevice(page(*names), {name: page(name.lower(), activity=name) for name in names})
    assert set(clicks((await run(device, windows, PhaseTwo, seed=seed))[1])) >= {"a", "b", "c"}
