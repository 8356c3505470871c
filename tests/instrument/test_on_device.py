"""Probed code running on the embedded device, reached through adb.

What should have run is known without the probes: the smali files mark it, and Orders.java records it.
"""

from collections import defaultdict
from pathlib import Path

import pytest
import trio

from atuad.device import InstallableApp
from atuad.device.actions import Click, Launch, SendIntent
from atuad.job import open_device
from tests.instrument.builders import marked_as_run

PACKAGE, MAIN = "com.example.probes", "org.example.shell.Main"
UNASKED_REPORT_SECONDS = 1.5


@pytest.fixture(scope="module")
def tour(probed):
    """What each step of one visit to the app led to. A start costs seconds, so all tests share the visit."""
    seen = {}

    async def visit():
        async with open_device(None) as device:
            screen = None

            async def look(step):
                nonlocal screen
                seen[step] = await device.observe()
                screen = seen[step].screen

            async def click(label):
                (button,) = (each for _, each in screen.widgets() if each.text.lower() == label.lower())
                await device.act(Click(button.bounds.centre))

            async def launch():
                await device.act(Launch())
                await look("launch")

            processes = (PACKAGE, f"{PACKAGE}:remote")
            await device.install(InstallableApp(PACKAGE, probed.apks, MAIN, processes, probed.probes.build))
            await launch()
            for label in ("Orders", "Hard", "Third", "Ask", "Done"):
                await click(label)
                await look(label)
            await click("Third")
            await trio.sleep(UNASKED_REPORT_SECONDS)
            await device.stop_app()
            await look("Third, then force-stop")
            await device.act(SendIntent(MAIN, "Crash"))
            await look("Crash on start")
            for label in ("Crash", "Kill", "Exit", "Remote"):
                await launch()
                await click(label)
                await look(label)

    trio.run(visit)
    return seen


def result(observation):
    (text,) = (each.text for _, each in observation.screen.widgets() if each.resource_id.endswith("/result"))
    return text


def hit(probed, observation):
    return [probed.probes.probes[probe_id] for probe_id in observation.probes]


def reported_instructions(probed, observation):
    found = defaultdict(set)
    for probe in hit(probed, observation):
        found[probe.method].update(probe.instructions)
    return found


def marked_instructions(name):
    marks = marked_as_run(name).items()
    return {method: {index for index, runs in enumerate(each) if runs} for method, each in marks if any(each)}


def method_name(probe):
    return probe.method.partition("->")[2].partition("(")[0]


def test_the_runtime_reports_though_no_probe_lies_on_the_start_up_path(tour):
    assert (tour["launch"].screen.activity, tour["launch"].probes) == (MAIN, frozenset())
    # Only the runtime knows these, so it has started, and it sees into a dialog.
    (field,) = (each for _, each in tour["Ask"].screen.widgets() if each.editable)
    assert (field.resource_id, field.input_type, field.max_length) == (f"{PACKAGE}:id/amount", 2, 4)


def test_monitors_wide_values_and_large_frames_compute_what_they_did_without_probes(tour):
    big = 2**32
    assert result(tour["Hard"]) == str([big + 4 * 7 + 5, big * 2**7, big - 7, big * 3 + 1, 4, 7001, 7, 5, 7])


@pytest.mark.parametrize("name", ["Hard", "Third", "Crash"])
def test_the_reported_instructions_are_exactly_those_that_ran(probed, tour, name):
    assert reported_instructions(probed, tour[name]) == marked_instructions(name)


def test_the_reported_methods_and_lines_are_those_that_the_app_recorded(probed, tour):
    recorded = {
        (name, int(line)) for name, line in (each.split(":") for each in result(tour["Orders"]).split())
    }
    source = Path(__file__).parents[1] / "apps/probes/java/com/example/probes/Orders.java"
    recording = {
        number for number, text in enumerate(source.read_text().splitlines(), 1) if "here();" in text
    }
    reported = {(method_name(probe), line) for probe in hit(probed, tour["Orders"]) for line in probe.lines}
    assert {(name, line) for name, line in reported if line in recording} == recorded
    assert {name for name, _ in reported} == {name for name, _ in recorded} | {"<init>", "here"}
    assert (len(recorded), len(recording)) == (9, 14)


def test_a_crash_keeps_its_stack_trace(tour):
    (crash,) = tour["Crash"].crashes
    assert "ArithmeticException" in crash.log
    assert "Crash.share(Crash.smali:11)" in crash.log


def test_hits_survive_a_crash_as_the_app_starts(probed, tour):
    assert tour["Crash on start"].crashes
    assert reported_instructions(probed, tour["Crash on start"]) == marked_instructions("Crash")


def test_hits_are_sent_unasked_and_again_each_time_so_they_survive_a_force_stop(tour):
    assert tour["Third, then force-stop"].probes == tour["Third"].probes != frozenset()


@pytest.mark.parametrize("name", ["Kill", "Exit"])
def test_hits_survive_an_app_that_ends_itself(probed, tour, name):
    method = f"Lcom/example/probes/{name};->get()Ljava/lang/Object;"
    all_but_return_null = set(range(probed.probes.targets[method] - 2))
    assert reported_instructions(probed, tour[name])[method] == all_but_return_null
    assert tour[name].screen.package != PACKAGE


def test_an_activity_in_another_process_is_covered(probed, tour):
    assert tour["Remote"].screen.activity == f"{PACKAGE}.Remote"
    assert {method_name(probe) for probe in hit(probed, tour["Remote"])} == {"<init>", "onCreate"}
