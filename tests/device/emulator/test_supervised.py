import os
import signal
import socket

import pytest
import trio

from atua_client import JobOptions
from atuad import embedded
from atuad.demo import build_demo
from atuad.device import actions, open_named_device
from atuad.device.emulator import instance, supervised
from atuad.errors import DeviceError, InputError
from atuad.job import prepare
from tests.device.emulator.sdk import StandInSdk
from tests.leftovers import survivors


@pytest.fixture
def sdk(tmp_path, monkeypatch):
    embedded.prepare()
    return StandInSdk(tmp_path, monkeypatch)


async def open_and_close(name):
    async with open_named_device(name):
        pass


async def test_it_is_headless_and_read_only_and_is_asked_to_exit_even_when_cancelled(sdk, monkeypatch):
    monkeypatch.setenv("ATUAD_EMULATOR_OPTIONS", "-gpu host")
    with trio.CancelScope() as scope:
        async with open_named_device("avd:Pixel") as device:
            assert device.info.serial == f"emulator-{sdk.port}"
            scope.cancel()
            await trio.sleep_forever()
    arguments = sdk.records()[0]["arguments"]
    assert {"-no-window", "-read-only", "-no-snapshot-save", "host"} <= set(arguments)
    assert (arguments.count("-gpu"), "-no-metrics" in arguments) == (1, False)
    assert (sdk.events(), survivors(sdk.pids())) == (["started", "console kill"], [])


async def test_one_whose_console_refuses_is_signalled(sdk):
    await open_and_close("avd:Locked_console")
    assert sdk.events() == ["started", "terminated"]


async def test_an_early_exit_gives_its_error_and_is_not_tried_again(sdk):
    with pytest.raises(DeviceError, match=r"status 1 as it started: FATAL \| Broken AVD system path"):
        await open_and_close("avd:Broken")
    assert sdk.events() == ["started"]


async def test_a_boot_that_hangs_is_tried_twice(sdk, monkeypatch):
    monkeypatch.setenv("ATUAD_EMULATOR_BOOT_SECONDS", "3")
    with pytest.raises(DeviceError, match="did not boot in 3 s"):
        await open_and_close("avd:Stuck")
    assert (len(sdk.pids()), survivors(sdk.pids())) == (2, [])


async def test_a_dead_one_is_restarted_with_the_app_and_that_is_reported(sdk, monkeypatch):
    monkeypatch.setattr(supervised, "MAX_RESTARTS", 1)
    old, new = build_demo()
    app = (await prepare(new, old, JobOptions())).app
    async with open_named_device("avd:Pixel") as device:
        await device.install(app)
        os.kill(sdk.pids()[-1], signal.SIGKILL)
        await device.act(actions.Click((1, 1)))
        (restart,) = (await device.observe()).crashes
        assert (restart.device_limit, "signal 9" in restart.title) == ("emulator restart", True)
        assert await device.has_app(app.package)
        assert (await device.observe()).crashes == ()
        os.kill(sdk.pids()[-1], signal.SIGKILL)
        with pytest.raises(DeviceError, match="restarted 1 times"):
            await device.observe()


async def test_a_frozen_one_fails_its_health_check_and_is_replaced(sdk, monkeypatch):
    for limit in ("HEALTH_INTERVAL", "HEALTH_LIMIT", "CONSOLE_LIMIT", "EXIT_LIMIT"):
        monkeypatch.setattr(instance, f"{limit}_SECONDS", 1)
    async with open_named_device("avd:Pixel") as device:
        os.kill(sdk.pids()[0], signal.SIGSTOP)
        assert not await device.has_app("com.x")
        assert survivors(sdk.pids(), seconds=0) == [sdk.pids()[1]]


async def test_a_port_that_is_taken_is_not_used(sdk):
    with socket.create_server(("127.0.0.1", sdk.port + 1)), pytest.raises(DeviceError, match="is free"):
        await open_and_close("avd:Pixel")


@pytest.mark.parametrize(
    ("name", "variable", "value", "words"),
    [
        ("avd:pixel", "OPTIONS", "", "no AVD named 'pixel'; .* has Pixel, Broken"),
        ("avd:Pixel", "OPTIONS", "-wipe-data", "may not hold -wipe-data"),
        ("avd:Pixel", "OPTIONS", "'", "cannot be read"),
        ("avd:Pixel", "PORTS", "many", "expected a range"),
        ("avd:Pixel", "BOOT_SECONDS", "0", "whole number"),
    ],
)
async def test_a_bad_choice_is_named(sdk, monkeypatch, name, variable, value, words):
    monkeypatch.setenv(f"ATUAD_EMULATOR_{variable}", value)
    with pytest.raises(InputError, match=words):
        await open_and_close(name)
