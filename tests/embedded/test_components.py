"""The order and content of callbacks, as Android's documentation gives them."""

import re

import pytest

CLEAR_TOP, SINGLE_TOP, FORWARD_RESULT = 0x04000000, 0x20000000, 0x02000000
SECOND = "Logged$Second"


def events(text):
    return text.split(", ")


def test_providers_start_before_the_application(installed):
    assert installed.launch("-S") == events("Notes create, App create, Main create, Main start, Main resume")


def test_new_activity_resumes_before_the_old_one_stops(app):
    opening = "Main pause, Second create, Second start, Second resume, Main stop, Main save"
    assert app.start(SECOND) == events(opening)
    closing = "Second pause, Main restart, Main start, Main resume, Second stop, Second destroy"
    assert app.back() == events(closing)


def test_result_arrives_before_resume(app):
    app.start(SECOND, request=5)
    seen = app.order("answer")
    assert seen[seen.index("Main resume") - 1] == "Main result 5 -1 yes"


def test_result_can_be_forwarded(app):
    app.start(SECOND, request=5)
    app.start("Logged$Turning", FORWARD_RESULT)
    app.order("answer")
    assert [event for event in app.back() if "result" in event] == ["Main result 5 -1 yes"]


def test_activity_behind_a_floating_one_is_only_paused(app):
    assert app.start("Logged$Floating") == events(
        "Main pause, Floating create, Floating start, Floating resume"
    )


def test_single_top_takes_the_intent(app):
    assert app.start("Main", SINGLE_TOP) == events("Main pause, Main new intent, Main resume")


def test_clear_top_recreates_its_target(app):
    app.start(SECOND)
    assert {"Second destroy", "Main destroy", "Main create"} <= set(app.start("Main", CLEAR_TOP))


def test_single_task_clears_what_is_above_it(app):
    app.start("Logged$Single")
    app.start(SECOND)
    seen = app.start("Logged$Single")
    assert {"Single new intent", "Second destroy"} <= set(seen) and "Single create" not in seen


def test_alias_runs_its_target(app):
    assert "Second resume" in app.start("Alias")


@pytest.mark.parametrize("cause", [lambda app: app.rotate(1), lambda app: app.order("recreate")])
def test_recreation_keeps_saved_state(app, cause):
    again = "Main pause, Main stop, Main save, Main destroy, Main create from state, Main start, Main resume"
    assert cause(app) == events(again)


def test_activity_that_handles_rotation_is_kept(app):
    app.start("Logged$Turning")
    assert app.rotate(1) == ["Turning width 640"]
    assert "Main create from state" in app.back()


def test_fixed_orientation_turns_the_screen(app):
    app.start("Logged$Wide")
    assert "mRotation=1" in app.device.shell("dumpsys window displays")
    app.back()
    assert "mRotation=0" in app.device.shell("dumpsys window displays")


def test_home_and_return_keep_the_stack(app):
    app.start(SECOND)
    assert app.after("input keyevent HOME") == events("Second pause, Second stop, Second save")
    assert "com.android.launcher3" in app.device.shell("dumpsys activity activities")
    assert app.launch() == events("Second restart, Second start, Second resume")


def test_back_from_another_app_gives_a_cancelled_result(app):
    assert "Main stop" in app.order("browse")
    assert app.package not in app.device.shell("dumpsys activity activities")
    assert "Main result 7 0 null" in app.back()


def test_started_service_runs_until_it_stops_itself(app):
    assert app.order("service") == events("Worker create, Worker command 1, Worker destroy")


def test_bound_service_lives_while_it_is_bound(app):
    assert app.order("bind") == events("Worker create, Worker bind, connected, Worker unbind, Worker destroy")


def test_ordered_broadcast_passes_its_result_by_priority(app):
    assert app.order("ordered") == ["relayed by 2 1"]


def test_loader_follows_its_provider(app):
    assert app.order("load") == ["loaded 0"]
    assert app.order("note") == ["loaded 1"]


def test_alarm_rings_in_virtual_time(app):
    app.order("alarm")
    assert app.after("sleep 58") == []
    assert app.after("sleep 2") == ["ring"]


@pytest.mark.parametrize("how", ["sleep", "wait", "park", "executor", "timer"])
def test_delays_pass_in_virtual_time(app, how):
    app.order("delay", f"--es how {how}")
    assert app.after("sleep 55") == []
    assert app.after("sleep 10") == ["due"]
    assert app.after("sleep 300") == (["due"] if how == "timer" else [])


def test_every_clock_shows_the_virtual_time(app):
    time = app.device.shell("date +%H:%M:%S")
    assert app.order("now") == [" ".join([time] * 4)]


def test_looking_does_not_move_the_clock(app):
    before = app.device.shell("date +%s%N")
    app.device.shell("screencap -p > /dev/null; dumpsys window; logcat -d")
    assert re.fullmatch(r"\d{19}", before) and app.device.shell("date +%s%N") == before


def test_translated_code_computes_what_its_source_says(app):
    assert app.order("compute") == [f"{sum(n * n for n in range(150))} -2.5 -2.25 -400 65518 5 thrown -1 -2"]
