import base64
import itertools
import shlex
from contextlib import asynccontextmanager

import pytest
import trio

from atuad.device import ActionRefused, Bounds, DeviceTimeout, InstallableApp, actions, open_adb_device
from atuad.errors import DeviceError, InputError
from tests.device.fake_phone import JPEG, PACKAGE, SERIAL, FakePhone, FakeProcess, dump, node

CRASH_LOG = (
    "01-02 03:04:05.678   100   100 E AndroidRuntime: FATAL EXCEPTION: main\n"
    "01-02 03:04:05.678   100   100 E AndroidRuntime: Process: com.x, PID: 100\n"
    "01-02 03:04:05.678   100   100 E AndroidRuntime: java.lang.IllegalStateException: no\n"
)


@pytest.fixture
def phone(nursery):
    return FakePhone(nursery)


@pytest.fixture
def app(tmp_path):
    apks = (tmp_path / "base.apk", tmp_path / "split.apk")
    apks[0].write_bytes(b"base" * 40_000)
    apks[1].write_bytes(b"split")
    return InstallableApp(PACKAGE, apks, "com.x.Main", (PACKAGE, "com.x:sync"), "build")


@asynccontextmanager
async def launched(phone, app):
    async with open_adb_device(phone, SERIAL) as device:
        await device.install(app)
        await device.act(actions.Launch())
        await device.observe()
        phone.calls.clear()
        phone.commands.clear()
        yield device


@pytest.mark.parametrize("api_level", [24, 26, 30, 33, 34, 36])
async def test_a_split_set_is_installed_in_one_session(autojump_clock, phone, app, api_level):
    phone.api_level = api_level
    async with open_adb_device(phone, SERIAL) as device:
        await device.install(app)
    assert phone.streamed == [apk.read_bytes() for apk in app.apks]
    (create,) = (line.split() for line in phone.commands if "install-create" in line)
    assert {"-r", "-g", "160005"} <= set(create)
    assert ("--bypass-low-target-sdk-block" in create) == (api_level >= 34)


async def test_a_device_below_api_24_is_refused(autojump_clock, phone):
    phone.api_level = 23
    with pytest.raises(DeviceError, match="API level 23"):
        async with open_adb_device(phone, SERIAL):
            pass


@pytest.mark.parametrize(("disposable", "allow_reset"), list(itertools.product([False, True], repeat=2)))
async def test_an_installed_app_is_removed_only_with_leave(
    autojump_clock, phone, app, disposable, allow_reset
):
    phone.installed = True
    async with open_adb_device(phone, SERIAL, disposable=disposable) as device:
        await device.install(app, allow_reset=allow_reset)
    assert ("pm uninstall com.x" in phone.commands) == (disposable or allow_reset)


@pytest.mark.parametrize(
    ("verdict", "kind", "words"),
    [
        (
            "Failure [INSTALL_FAILED_UPDATE_INCOMPATIBLE: Package com.x signatures do not match]",
            InputError,
            "--allow-reset",
        ),
        (
            "Failure [INSTALL_FAILED_UPDATE_INCOMPATIBLE: Existing package com.x signatures differ]",
            InputError,
            "--allow-reset",
        ),
        ("Failure [INSTALL_FAILED_VERSION_DOWNGRADE]", InputError, "newer version is installed"),
        (
            "Failure [INSTALL_FAILED_NO_MATCHING_ABIS: Failed to extract native libraries, res=-113]",
            InputError,
            "processor",
        ),
        ("Failure [INSTALL_FAILED_MISSING_SPLIT: Missing split for com.x]", InputError, "split APKs"),
        ("Failure [-124: Failed parse during installPackageLI: Targeting R+]", InputError, "aligned"),
        ("Failure [INSTALL_PARSE_FAILED_MANIFEST_MALFORMED: bad]", InputError, "MALFORMED"),
        ("Failure [INSTALL_FAILED_INSUFFICIENT_STORAGE]", DeviceError, "STORAGE"),
        ("Error: java.lang.SecurityException\n\tat Somewhere", DeviceError, "SecurityException at Somewhere"),
    ],
)
async def test_an_install_failure_is_explained_by_its_code_and_removes_nothing(
    autojump_clock, phone, app, verdict, kind, words
):
    phone.installed, phone.install_verdict = True, verdict
    with pytest.raises(kind, match=words):
        async with open_adb_device(phone, SERIAL) as device:
            await device.install(app)
    assert not any("uninstall" in line or "clear" in line for line in phone.commands)


async def test_settings_are_restored_after_cancellation(autojump_clock, phone, app):
    before = dict(phone.settings)
    with trio.CancelScope() as scope:
        async with launched(phone, app) as device:
            await device.act(actions.Rotate(1))
            assert phone.settings["system user_rotation"] == "1"
            assert phone.settings["global window_animation_scale"] == "0"
            scope.cancel()
            await trio.sleep_forever()
    assert phone.settings == before


async def test_settings_that_a_lost_run_left_are_restored_by_the_next(autojump_clock, phone):
    before = dict(phone.settings)
    async with open_adb_device(phone, SERIAL):
        phone.state = "offline"
    assert phone.settings != before
    phone.state = "device"
    async with open_adb_device(phone, SERIAL):
        pass
    assert phone.settings == before


async def test_a_tap_is_not_repeated_when_the_ui_server_dies_after_taking_it(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.ui_dies_on = "click"
        await device.act(actions.Click((5, 6)))
        assert (await device.observe()).screen.package == PACKAGE
    assert phone.called("click") == [[5, 6]]


async def test_a_tap_is_not_repeated_when_the_ui_server_has_lost_its_connection(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.ui_replies["click"] = {"error": {"message": "x", "data": "UiAutomation not connected!"}}
        phone.outputs["ps"] = "PID ARGS\n 4242 app_process / com.wetest.uia2.Main -p 9008\n 7 sh\n"
        await device.act(actions.Click((5, 6)))
    assert phone.called("click") == [[5, 6]]
    assert [line for line in phone.commands if line.startswith("kill")] == ["kill -9 4242"]


async def test_a_tap_is_delivered_when_the_ui_server_was_already_down(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.ui_running = False
        await device.act(actions.Click((5, 6)))
    assert phone.called("click") == [[5, 6]]


async def test_a_dump_is_asked_for_again_after_a_restart(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.ui_dies_on = "dumpWindowHierarchy"
        assert (await device.observe()).screen.windows


async def test_a_rival_for_ui_automation_is_named(autojump_clock, phone):
    phone.ui_start_output = "java.lang.IllegalStateException: UiAutomationService x already registered!"
    with pytest.raises(DeviceError, match="another program holds UiAutomation"):
        async with open_adb_device(phone, SERIAL):
            pass


async def test_a_call_that_is_never_answered_meets_its_deadline(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.hangs_on = "am start"
        with pytest.raises(DeviceTimeout, match="am start"):
            await device.act(actions.Launch())


async def test_a_moment_offline_is_waited_out_and_a_lost_device_is_named(autojump_clock, phone, app, nursery):
    async def come_back():
        await trio.sleep(3)
        phone.state = "device"

    async with launched(phone, app) as device:
        phone.state = "offline"
        nursery.start_soon(come_back)
        await device.act(actions.Back())
        assert phone.called("pressKeyCode") == [[4]]
        phone.state = "offline"
        with pytest.raises(DeviceError, match="phone is offline"):
            await device.act(actions.Back())


async def test_an_action_costs_four_ui_calls_and_no_shell_command(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.processes[PACKAGE].hits = [3]
        await device.act(actions.Click((1, 1)))
        seen = await device.observe()
        assert (len(phone.calls), phone.commands) == (4, [])
    assert (seen.probes, seen.screenshot, seen.screen.activity) == ({3}, JPEG, "com.x.Main")


async def test_no_screenshot_is_fetched_when_nothing_ran_or_changed(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        assert (await device.observe()).screenshot == JPEG
    assert phone.called("takeScreenshot") == []


async def test_a_screen_that_never_settles_is_taken_as_it_is(autojump_clock, phone, app):
    frames = itertools.count()
    async with launched(phone, app) as device:
        phone.ui_replies["dumpWindowHierarchy"] = lambda: dump(node(text=next(frames)))
        started = trio.current_time()
        seen = await device.observe()
        assert trio.current_time() - started < 2
    assert seen.screen.windows[0].text == str(next(frames) - 1)


async def test_empty_and_changing_dumps_are_waited_out(autojump_clock, phone, app):
    dumps = iter([dump(rotation=1), dump(node(text="a"))])
    async with launched(phone, app) as device:
        phone.ui_replies["dumpWindowHierarchy"] = lambda: next(dumps, dump(node(text="b")))
        assert (await device.observe()).screen.windows[0].text == "b"


@pytest.mark.parametrize(
    ("reply", "screenshot"),
    [
        (None, None),
        ("é not base64", None),
        ({"error": {"message": "java.lang.NullPointerException"}}, None),
        (base64.b64encode(b"WARNING: linker\n" + JPEG).decode(), JPEG),
    ],
)
async def test_a_bad_screenshot_is_no_error(autojump_clock, phone, app, reply, screenshot):
    async with launched(phone, app) as device:
        phone.ui_replies |= {"takeScreenshot": reply, "dumpWindowHierarchy": dump(node(text="new"))}
        assert (await device.observe()).screenshot == screenshot


@pytest.mark.parametrize("shown", [True, False])
async def test_back_closes_the_keyboard_only_when_it_is_up(autojump_clock, phone, app, shown):
    async with launched(phone, app) as device:
        phone.outputs["dumpsys input_method"] = f"  mInputShown={str(shown).lower()}\n"
        await device.act(actions.CloseKeyboard())
    assert phone.called("pressKeyCode") == ([[4]] if shown else [])


async def test_any_text_arrives_as_typed(autojump_clock, phone, app):
    text = "é 😀 %s $(reboot) '\"\n"
    field = actions.Target("android.widget.EditText", (0,), Bounds(0, 0, 10, 10), "com.x:id/name")
    async with launched(phone, app) as device:
        await device.act(actions.EnterText(text, field))
    ((selector, typed),) = phone.called("setText")
    assert (phone.called("click"), typed) == ([[5, 5]], text)
    assert (selector["mask"], selector["resourceId"]) == (0x220010, "com.x:id/name")


async def test_intent_data_stays_one_argument_and_a_refusal_is_told_apart(autojump_clock, phone, app):
    data = "x://a?b=1&c=$(reboot); 'd'"
    async with launched(phone, app) as device:
        await device.act(actions.SendIntent("com.x.Main$Inner", data=data))
        assert shlex.split(phone.commands[0])[3:] == ["-d", data, "-n", "com.x/com.x.Main$Inner"]
        phone.outputs["am start"] = "Error type 3\nError: Activity class {com.x/com.x.No} does not exist.\n"
        with pytest.raises(ActionRefused, match="does not exist"):
            await device.act(actions.SendIntent("com.x.No"))


async def test_hits_come_from_every_process_and_a_frozen_one_is_waited_for_once(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        service = phone.processes["com.x:sync"] = FakeProcess(101)
        service.hits, phone.processes[PACKAGE].hits = [7], [1]
        await device.wait(1)
        assert (await device.observe()).probes == {1, 7}
        service.frozen = True
        await device.observe()
        started = trio.current_time()
        assert (await device.observe()).screen.activity == "com.x.Main"
        assert trio.current_time() == started


async def test_hits_before_a_restart_survive_it(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.processes[PACKAGE].hits = [9]
        await device.act(actions.Restart())
        assert (await device.observe()).probes == {9}


async def test_a_crash_keeps_its_hits_and_is_reported_once_though_its_log_is_late(
    autojump_clock, phone, app, nursery
):
    async def log_later():
        await trio.sleep(1.5)
        phone.outputs["logcat"] = CRASH_LOG

    async with launched(phone, app) as device:
        process = phone.processes.pop(PACKAGE)
        await process.send(type="hits", probes=[4], crash=True)
        await process.stream.aclose()
        nursery.start_soon(log_later)
        seen = await device.observe()
        assert (seen.probes, [crash.title for crash in seen.crashes]) == (
            {4},
            ["java.lang.IllegalStateException: no"],
        )
        assert (await device.observe()).crashes == ()


async def test_crashes_from_before_the_install_and_of_other_apps_are_not_ours(autojump_clock, phone, app):
    phone.outputs["logcat"] = CRASH_LOG
    async with launched(phone, app) as device:
        phone.outputs["logcat"] += CRASH_LOG.replace("com.x", "com.xy").replace("100", "200")
        await device.stop_app()
        assert (await device.observe()).crashes == ()
        assert any(line.startswith("logcat") for line in phone.commands)


async def test_outside_the_app_dumpsys_names_the_activity(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.processes[PACKAGE].activity = None
        phone.ui_replies["dumpWindowHierarchy"] = dump(node(package="com.other"))
        phone.outputs["dumpsys activity"] = "  ResumedActivity: ActivityRecord{1 u0 com.other/.Pick t2}\n"
        screen = (await device.observe()).screen
    assert (screen.package, screen.activity) == ("com.other", "com.other.Pick")


async def test_another_build_of_the_app_is_an_error(autojump_clock, phone, app):
    phone.processes[PACKAGE] = FakeProcess(100, "com.x.Main", build="stale")
    with pytest.raises(DeviceError, match="another build"):
        async with launched(phone, app):
            pass


async def test_a_phone_that_blocks_every_input_is_an_error(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.ui_replies["click"] = {
            "error": {"message": "java.lang.SecurityException", "data": "INJECT_EVENTS"}
        }
        for _ in range(4):
            await device.act(actions.Click((1, 1)))
        with pytest.raises(DeviceError, match=r"developer option.*INJECT_EVENTS"):
            await device.act(actions.Click((1, 1)))


async def test_a_device_without_its_services_has_not_booted(autojump_clock, phone):
    phone.outputs["service list"] = "0\tactivity_task: []\n1\tpackage: []\n2\twindow: []\n"
    with pytest.raises(DeviceError, match="did not finish booting"):
        async with open_adb_device(phone, SERIAL):
            pass
