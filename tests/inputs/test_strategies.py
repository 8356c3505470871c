"""Whole jobs on the fake device: each strategy gets the manual inputs, and stores no secret."""

from typing import get_args

import pytest

from atua_client.options import JobOptions, Strategy
from atuad.device import Bounds, actions
from atuad.job import run_job
from tests.explore.fake_device import button, crash, screen
from tests.inputs.scripted import FormDevice, field, manual, pattern
from tests.job.prepared import fake_prepared

ACCOUNT = {"user": "ada@hunter.org", "password": "hunter2"}
FILE = {
    "Login": pattern({"user": "${USER}", "password": "hunter2"}),
    "NeverTouch": {"Widgets": ["Log out"], "Windows": ["Shop"]},
}


def band(top):
    return Bounds(0, top, 100, top + 50)


async def run(tmp_path, strategy, given):
    """The labels of the buttons that were pressed behind the login, and the actions that were sent."""
    pressed = set()
    labels = ("Hi ada@hunter.org", "Sync", "Log out", "Basket")
    account = screen(
        *(button(text, bounds=band(50 * n)) for n, text in enumerate(labels)), activity="com.x.In"
    )
    shop = screen(button("Pay", bounds=Bounds(0, 0, 100, 200)), activity="com.x.Shop")

    def recorded(label, effect=lambda _: None):
        return lambda device: (pressed.add(label), effect(device))

    on = {
        "Sign in": lambda device: device.values == ACCOUNT and device.stack.append(account),
        "Sync": recorded("Sync", lambda device: device.die(crash("java.lang.Error: bad key hunter2"))),
        "Basket": recorded("Basket", lambda device: device.stack.append(shop)),
        "Log out": recorded("Log out"),
        "Pay": recorded("Pay"),
    }
    fields = (field("user", bounds=band(0)), field("password", bounds=band(50)))
    device = FormDevice(screen(*fields, button("Sign in", bounds=band(100))), on)
    options = JobOptions(strategy=strategy, max_actions=200, manual_inputs=given)
    await run_job(fake_prepared(tmp_path / "prepared"), options, device, tmp_path / "out", lambda _: None)
    return pressed, [action for _, action in device.sent]


@pytest.mark.parametrize("strategy", get_args(Strategy))
async def test_a_strategy_logs_in_sends_intents_and_keeps_off_what_is_forbidden(
    autojump_clock, tmp_path, strategy
):
    given = manual(FILE, [{"name": "Main"}, {"name": "Shop"}], USER=ACCOUNT["user"])
    pressed, sent = await run(tmp_path, strategy, given)
    assert pressed == {"Sync", "Basket"}
    assert {action.activity for action in sent if isinstance(action, actions.SendIntent)} == {"com.x.Main"}
    stored = {path.name: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}
    assert [name for name, content in stored.items() if b"hunter" in content] == []
    assert b"${USER}" in stored["trace.jsonl"]
    assert b"bad key ${Login.1.password}" in stored["result.json"]


@pytest.mark.parametrize("strategy", get_args(Strategy))
async def test_without_the_list_it_presses_those_too(autojump_clock, tmp_path, strategy):
    pressed, _ = await run(tmp_path, strategy, manual({"Login": pattern(ACCOUNT)}))
    assert "Log out" in pressed
    assert "Pay" in pressed or strategy == "paper"  # which has no target there, and turns back
