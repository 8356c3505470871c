"""What holds for every strategy, and what sets the baselines apart."""

from typing import get_args

import pytest

from atua_client.options import Strategy
from atuad.coverage import Coverage
from atuad.device import Bounds, Widget, actions
from atuad.explore import Limits, Session, explore
from tests.explore.fake_device import APP, PACKAGE, PROBES, FakeDevice, button, page, screen
from tests.explore.runs import run_random_app

every_strategy = pytest.mark.parametrize("strategy", get_args(Strategy))


async def run(strategy, device, max_actions, seed=1):
    steps = []
    session = Session(device, APP, Coverage(PROBES), Limits(10_000, max_actions), steps.append)
    return await explore(session, strategy, seed=seed, literals=()), steps


def labels(steps):
    taps = (step.action for step in steps if isinstance(step.action, actions.Click | actions.ItemClick))
    return [tap.target.label for tap in taps if tap.target]


@every_strategy
@pytest.mark.parametrize("seed", range(2))
async def test_a_made_up_app_is_explored_to_the_limit_and_a_seed_repeats(autojump_clock, strategy, seed):
    _, steps, stop = await run_random_app(strategy, seed, 300)
    _, again, _ = await run_random_app(strategy, seed, 100)
    assert (stop.reason, len(steps)) == ("max_actions", 300)
    before_the_tour = 80 if strategy == "guided" else 100
    assert [(step.action, step.state_after) for step in again[:before_the_tour]] == [
        (step.action, step.state_after) for step in steps[:before_the_tour]
    ]


@every_strategy
async def test_another_app_is_never_touched(autojump_clock, strategy):
    device = FakeDevice(page("a"), {"a": page("Wi-Fi", package="com.android.settings")})
    await run(strategy, device, 100)
    outside = {type(action) for package, action in device.sent if package != PACKAGE}
    assert outside <= {actions.Back, actions.Launch, actions.Restart}


@every_strategy
async def test_back_is_not_what_closes_the_keyboard(autojump_clock, strategy):
    typing = screen(button("", editable=True), keyboard=Bounds(0, 100, 100, 200))
    _, steps = await run(strategy, FakeDevice(typing), 60)
    sent = {type(step.action) for step in steps}
    assert (actions.CloseKeyboard in sent) == (actions.Back not in sent) == (strategy != "monkey")


@pytest.mark.parametrize("strategy", ["paper", "model", "least-used"])
async def test_a_compose_app_is_explored_without_ids_or_layouts(autojump_clock, strategy):
    def composed(*words):
        area = Bounds(0, 0, 100, 10)
        texts = (Widget("android.widget.TextView", area, text=word) for word in words)
        return screen(
            *(Widget("android.view.View", area, clickable=True, children=(each,)) for each in texts)
        )

    device = FakeDevice(composed("a", "b"), {"a": composed("c", "d", "e"), "d": composed("f")})
    assert set(labels((await run(strategy, device, 100))[1])) == set("abcdef")


@pytest.mark.parametrize("seed", range(3))
async def test_the_model_baseline_tries_all_of_a_deep_app_with_few_repeats(autojump_clock, seed):
    pages = {
        f"to {'i' * depth}": page(f"to {'i' * (depth + 1)}", "stay", activity=f"A{depth}")
        for depth in range(1, 9)
    }
    _, steps = await run("model", FakeDevice(page("to i"), pages), 80, seed)
    assert len({(step.before.activity, *labels([step])) for step in steps if labels([step])}) == 17
    assert {step.phase for step in steps} == {"model"}


async def test_the_monkey_taps_anywhere_and_uses_every_kind_of_event(autojump_clock):
    _, steps = await run("monkey", FakeDevice(screen(button("", editable=True, focused=True))), 600)
    taps = [step.action for step in steps if isinstance(step.action, actions.Click)]
    assert len({tap.at for tap in taps}) > 0.9 * len(taps) > 200
    assert not any(tap.target for tap in taps)
    assert {type(step.action).__name__ for step in steps} >= {
        "LongClick",
        "Swipe",
        "EnterText",
        "Back",
        "Menu",
        "Rotate",
    }
