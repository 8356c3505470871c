import shlex

import pytest
import trio

from atuad.device import ActionRefused, Bounds, DeviceTimeout, actions, open_adb_device
from atuad.errors import DeviceError
from tests.device.fake_phone import PACKAGE, SERIAL, FakeProcess, launched


async def test_a_device_below_api_24_is_refused(autojump_clock, phone):
    phone.api_level = 23
    with pytest.raises(DeviceError, match="API level 23"):
        async with open_adb_device(phone, SERIAL):
            pass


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


async def test_another_build_of_the_app_is_an_error(autojump_clock, phone, app):
    phone.processes[PACKAGE] = FakeProcess(100, "com.x.Main", build="stale")
    with pytest.raises(DeviceError, match="another build"):
        async with launched(phone, app):
            pass


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ({"error": {"message": "java.lang.SecurityException", "data": "INJECT_EVENTS"}}, "INJECT_EVENTS"),
        ({"error": {"message": "android.os.DeadObjectException"}}, "DeadObject"),
        (False, "did not inject"),
    ],
)
async def test_a_phone_that_blocks_every_input_is_an_error(autojump_clock, phone, app, reply, words):
    async with launched(phone, app) as device:
        phone.ui_replies["click"] = reply
        for _ in range(4):
            await device.act(actions.Click((1, 1)))
        with pytest.raises(DeviceError, match=f"developer option.*{words}"):
            await device.act(actions.Click((1, 1)))


async def test_a_device_without_its_services_has_not_booted(autojump_clock, phone):
    phone.outputs["service list"] = "0\tactivity_task: []\n1\tpackage: []\n2\twindow: []\n"
    with pytest.raises(DeviceError, match="did not finish booting"):
        async with open_adb_device(phone, SERIAL):
            pass


async def test_text_waits_for_the_focus_and_a_field_that_never_takes_it_is_no_error(
    autojump_clock, phone, app
):
    missing = {"error": {"message": "androidx.test.uiautomator.UiObjectNotFoundException"}}
    enter = actions.EnterText("a", actions.Target("android.widget.EditText", (0,), Bounds(0, 0, 10, 10)))
    replies = iter([missing, True])
    async with launched(phone, app) as device:
        phone.ui_replies["setText"] = lambda: next(replies, missing)
        await device.act(enter)
        assert (len(phone.called("click")), len(phone.called("setText"))) == (1, 2)
        for _ in range(6):
            await device.act(enter)


async def test_a_launch_is_not_waited_for_once_its_process_has_died(autojump_clock, phone, app, nursery):
    async def die():
        await trio.sleep(1)
        await phone.processes.pop(PACKAGE).stream.aclose()

    async with launched(phone, app) as device:
        phone.hangs_on, started = "am start", trio.current_time()
        nursery.start_soon(die)
        await device.act(actions.Launch())
        assert trio.current_time() - started < 15


@pytest.mark.parametrize(
    ("action", "command", "times"),
    [(actions.Launch(), "am start", 1), (actions.Rotate(1), "settings put", 2)],
)
async def test_a_break_in_the_link_repeats_only_what_is_harmless(
    autojump_clock, phone, app, action, command, times
):
    async with launched(phone, app) as device:
        phone.link_breaks_on = command
        await device.act(action)
        assert sum(line.startswith(command) for line in phone.commands) == times


async def test_a_device_that_is_stuck_offline_is_reconnected(autojump_clock, phone, app):
    async with launched(phone, app) as device:
        phone.state, phone.online_after_reconnect = "offline", True
        await device.act(actions.Back())
    assert phone.called("pressKeyCode") == [[4]]


@pytest.mark.parametrize(
    ("state", "words"),
    [
        ("unauthorized", "is unauthorized; accept the USB debugging prompt"),
        ("no permissions (user in plugdev group; are your udev rules wrong?); see [x]", "add a udev rule"),
    ],
)
async def test_a_device_that_adb_may_not_use_says_what_to_do(autojump_clock, phone, state, words):
    phone.state = state
    with pytest.raises(DeviceError, match=words):
        async with open_adb_device(phone, SERIAL):
            pass
