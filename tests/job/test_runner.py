import json
from unittest.mock import ANY

import pytest
import trio

from atua_client.options import JobOptions
from atuad.coverage import ProbeMap
from atuad.device import DeviceInfo
from atuad.errors import DeviceError, InputError
from atuad.job import exit_status, run_job
from atuad.runfolder import RunFolder
from tests.explore.fake_device import METHODS, PROBES, FakeDevice, crash, page
from tests.job.prepared import fake_prepared

OPTIONS = JobOptions(
    max_actions=40,
    seed=3,
    strategy="least-used",
    mapping=b"a -> b:",
    upgrade=False,
    compare=False,
    suite=False,
)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "runs" / "one"


@pytest.fixture
def run(tmp_path, out):
    prepared = fake_prepared(tmp_path / "prepared")
    return lambda device, on_progress=lambda _: None: run_job(prepared, OPTIONS, device, out, on_progress)


def raising(error):
    def effect(*_, **__):
        raise error

    return effect


async def test_the_result_has_the_documented_shape(autojump_clock, run, out):
    await run(FakeDevice(page("a", "b"), {"a": lambda device: device.probes.add(2)}))
    assert json.loads((out / "result.json").read_text()) == {
        "format": 1,
        "package": "com.x",
        "strategy": "least-used",
        "seed": 3,
        "stop_reason": "max_actions",
        "stop_detail": None,
        "actions": 40,
        "seconds": {"prepare": 1.5, "explore": 10.0, "compare": 0, "reduce": 0, "report": 0},
        "stage": "done",
        "skipped": {},
        "comparison": None,
        "updated": {"methods": 3, "instructions": 30},
        "covered": {"methods": 1, "instructions": 4},
        "methods": {name: {"instructions": 10, "covered": 4 * (name == METHODS[2])} for name in METHODS},
        "phases": [{"name": "random", "actions": 40, "covered_instructions": 4}],
        "findings": [],
        "device_limits": [],
        "warnings": [],
        "unreachable_windows": [],
        "unmatched_inputs": [],
        "verdict": "inconclusive",
        "verdict_reason": "Only 13% of the changed code ran, and --min-coverage is 25%",
        "tested_enough": False,
        "not_tested": [{"what": ANY, "why": ANY}] * 4,
        "libraries": [],
        "impacts": [],
        "affected_methods": {"total": 0, "reached": 0},
        "affected_windows": {"total": 0, "reached": 0},
        "unvisited_windows": [],
        "blind_spots": [],
        "skipped_checks": [],
    }


async def test_the_folder_holds_what_a_replay_needs(autojump_clock, run, out):
    device = FakeDevice(page("a"), {"a": page("b", "c", activity="com.x.Next")})
    result = await run(device)
    folder = RunFolder(out)
    trace, job = list(folder.trace()), folder.job()
    assert (folder.result(), folder.probes(), job.options) == (result, PROBES, OPTIONS)
    assert [folder.file(name).read_text() for name in job.apks] == ["new", "old", "new-probed", "old-probed"]
    assert [entry.input for entry in trace] == [action for _, action in device.sent]
    assert [entry.state_before for entry in trace] == [None] + [entry.state_after for entry in trace[:-1]]
    assert folder.screen(trace[0]) == device.first
    model = folder.model()
    assert [model.screens[each.screen].state for each in model.actions] == [
        each.state_after for each in trace
    ]
    assert len(list((out / "screens").iterdir())) == 2 * len({entry.state_after for entry in trace})


async def test_repeats_are_one_finding_and_device_limits_are_none(autojump_clock, run):
    on = {
        "a": lambda device: device.die(crash()),
        "b": lambda device: device.die(crash("x.Y", limit="camera")),
    }
    result = await run(FakeDevice(page("a", "b"), on))
    (finding,), (limit,) = result.findings, result.device_limits
    assert (finding.kind, finding.title, finding.new_in_update) == ("crash", "java.lang.Error: boom", None)
    assert finding.count > 1
    assert limit.cause == "camera"
    assert (exit_status(result, ["crash"]), exit_status(result, ["anr"])) == (1, 0)


@pytest.mark.parametrize(("limit", "status"), [(None, 1), ("native library", 3)])
async def test_an_app_that_cannot_start_does_not_pass(autojump_clock, run, limit, status):
    result = await run(FakeDevice(page("a"), on_start=lambda device: device.die(crash(limit=limit))))
    assert (result.stop_reason, exit_status(result, ["crash"])) == ("app_unusable", status)


async def test_the_folder_is_valid_at_every_step_and_after_cancellation(autojump_clock, run, out):
    device, saved = FakeDevice(page("a")), []

    def look(progress):
        assert len(list(RunFolder(out).trace())) == progress.actions
        saved.append(RunFolder(out).result())
        if progress.actions == 21:
            scope.cancel()

    with trio.CancelScope() as scope:
        await run(device, look)
    assert (saved[-1].stop_reason, saved[-1].actions) == ("running", 16)
    assert (RunFolder(out).result().stop_reason, RunFolder(out).result().actions) == ("interrupted", 21)
    assert device.stack == []


@pytest.mark.parametrize(
    ("error", "reason"), [(DeviceError("it is gone"), "device_lost"), (KeyError("it is gone"), "error")]
)
async def test_a_failure_keeps_the_partial_result(autojump_clock, run, out, error, reason):
    with pytest.raises(type(error)):
        await run(FakeDevice(page("a"), {"a": raising(error)}))
    result = RunFolder(out).result()
    assert (result.stop_reason, result.actions) == (reason, len(list(RunFolder(out).trace())))
    assert "it is gone" in result.stop_detail


async def test_a_refused_install_leaves_the_folder_free_for_another_try(autojump_clock, run, out):
    device = FakeDevice(page("a"))
    device.upgrade = raising(InputError("use --allow-reset"))
    with pytest.raises(InputError):
        await run(device)
    assert (await run(FakeDevice(page("a")))).actions == 40


async def test_a_used_folder_is_refused_and_left_as_it_was(autojump_clock, run, out):
    await run(FakeDevice(page("a")))
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    with pytest.raises(InputError, match="already in use"):
        await run(FakeDevice(page("b")))
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before


async def test_no_targets_needs_no_device(autojump_clock, tmp_path, out):
    result = await run_job(fake_prepared(tmp_path, ProbeMap("", {}, ())), OPTIONS, None, out, print)
    assert (result.stop_reason, result.actions, exit_status(result, ["crash"])) == ("no_targets", 0, 0)


@pytest.mark.parametrize(("is_disposable", "end"), [(True, "max_actions"), (False, "app_unusable")])
async def test_app_that_a_setting_ends_at_each_start_is_installed_afresh(
    autojump_clock, run, is_disposable, end
):
    class Storing(FakeDevice):
        is_spoiled = False

        async def clear_data(self):
            self.is_spoiled = False

    def spoil(device):
        device.is_spoiled = True
        device.die(crash(limit="child process"))

    info = DeviceInfo("fake", "Fake", 35, (), disposable=is_disposable)
    device = Storing(
        page("a", "root"), {"root": spoil}, lambda device: device.is_spoiled and spoil(device), info=info
    )
    assert (await run(device)).stop_reason == end
