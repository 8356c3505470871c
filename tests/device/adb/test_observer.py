import base64
import io
import itertools

import pytest
import trio
from PIL import Image

from atuad.device import actions, open_adb_device
from tests.device.fake_phone import JPEG, PACKAGE, SERIAL, FakeProcess, dump, launched, node

CRASH_LOG = (
    "01-02 03:04:05.678   100   100 E AndroidRuntime: FATAL EXCEPTION: main\n"
    "01-02 03:04:05.678   100   100 E AndroidRuntime: Process: com.x, PID: 100\n"
    "01-02 03:04:05.678   100   100 E AndroidRuntime: java.lang.IllegalStateException: no\n"
)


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
        assert trio.current_time() - started < 1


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


async def test_screencap_stands_in_when_the_ui_server_takes_no_screenshot(autojump_clock, phone, app):
    autojump_clock.autojump_threshold = 1  # the picture is converted in a thread
    png = io.BytesIO()
    Image.new("RGBA", (8, 6), "red").save(png, "PNG")
    phone.screencap, phone.ui_replies["takeScreenshot"] = b"WARNING: linker\n" + png.getvalue(), None
    async with open_adb_device(phone, SERIAL) as device:
        await device.install(app)
        await device.act(actions.Launch())
        picture = Image.open(io.BytesIO((await device.observe()).screenshot))
    assert (picture.format, picture.size) == ("JPEG", (8, 6))


async def test_a_tree_that_overflows_the_stack_is_dumped_less_deep(autojump_clock, phone, app):
    def shallow_only():
        too_deep = phone.called("dumpWindowHierarchy")[-1][1] > 25
        return {"error": {"message": "java.lang.StackOverflowError"}} if too_deep else dump(node(text="top"))

    async with launched(phone, app) as device:
        phone.ui_replies["dumpWindowHierarchy"] = shallow_only
        assert (await device.observe()).screen.windows[0].text == "top"


async def test_a_handler_that_runs_a_moment_late_belongs_to_its_tap(autojump_clock, phone, app, nursery):
    async def handle_click():
        await trio.sleep(0.1)
        phone.processes[PACKAGE].hits = [5]

    async with launched(phone, app) as device:
        await device.act(actions.Click((1, 1)))
        nursery.start_soon(handle_click)
        assert (await device.observe()).probes == {5}


async def test_a_screen_that_is_being_left_is_not_taken_for_the_result(autojump_clock, phone, app):
    def switch_meanwhile():
        phone.processes[PACKAGE].activity = "com.x.Next"
        return base64.b64encode(JPEG).decode()

    async with launched(phone, app) as device:
        phone.processes[PACKAGE].hits, phone.ui_replies["takeScreenshot"] = [1], switch_meanwhile
        assert (await device.observe()).screen.activity == "com.x.Next"


@pytest.mark.parametrize(
    ("log", "title"), [(CRASH_LOG, "IllegalStateException"), ("", "no trace")], ids=["passed on", "kept"]
)
async def test_a_crash_that_a_reporter_holds_is_reported_once(autojump_clock, phone, app, log, title):
    async with launched(phone, app) as device:
        await phone.processes[PACKAGE].send(type="hits", probes=[], crash=True)
        assert (await device.observe()).crashes == ()
        phone.outputs["logcat"] = log
        await phone.processes.pop(PACKAGE).stream.aclose()
        (crash,) = (await device.observe()).crashes
        assert (crash.process, title in crash.title) == (PACKAGE, True)
        assert (await device.observe()).crashes == ()


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        (
            "100   100 F libc    : Fatal signal 11 (SIGSEGV), code 1, fault addr 0x0 in tid 100 (com.x)",
            "crash",
        ),
        ("900   950 I am_anr  : [0,100,com.x,1,Input dispatching timed out]", "anr"),
    ],
)
async def test_a_death_that_the_runtime_cannot_announce_is_found(autojump_clock, phone, app, line, kind):
    async with launched(phone, app) as device:
        phone.outputs["logcat"] = f"01-02 03:04:05.678   {line}\n"
        await phone.processes.pop(PACKAGE).stream.aclose()
        assert [(crash.kind, crash.process) for crash in (await device.observe()).crashes] == [
            (kind, PACKAGE)
        ]
