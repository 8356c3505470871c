import errno
import itertools
import shutil
from pathlib import Path

import pytest
import trio

from atuad.device.actions import Install
from atuad.errors import DeviceError, InputError, ToolError
from atuad.job import close_run, closing
from atuad.runfolder import RunFolder, RunWriter
from tests.job.notes_app import NotesDevice, covered_names

ACTIONS = 80


def device(**faults):
    return NotesDevice(has_crash_button=True, **faults)


def check_whole(job, result, earlier_lines):
    """Everything in the result is as the one trace has it, and that trace begins as it did."""
    run = RunFolder(job.out)
    trace = list(run.trace())
    assert (job.out / "trace.jsonl").read_bytes().startswith(earlier_lines)
    assert (run.result(), result.stage, result.stop_reason) == (result, "done", "max_actions")
    assert [entry.action for entry in trace] == list(range(1, ACTIONS + 1))
    assert sorted(entry.seconds for entry in trace) == [entry.seconds for entry in trace]
    first_runs = [probe for entry in trace for probe in entry.covered.probes]
    assert sorted(first_runs) == sorted({probe for entry in trace for probe in entry.ran})
    assert (
        result.covered.instructions
        == 10 * len(first_runs)
        == sum(each.covered_instructions for each in result.phases)
    )
    on_new = [entry for entry in trace if entry.version == "new"]
    assert sum(each.count for each in result.findings) == sum(len(entry.crashes) for entry in on_new)
    assert len(run.model().actions) == len(on_new)
    assert "migrate" in covered_names(result)


def whole_lines(folder):
    trace = folder / "trace.jsonl"
    content = trace.read_bytes() if trace.exists() else b""
    return content[: content.rfind(b"\n") + 1]


async def test_a_job_that_is_killed_before_any_write_goes_on_from_there(
    autojump_clock, job, tmp_path, monkeypatch
):
    """A copy of the folder is just what `kill -9` would leave at that moment."""
    copies, moments = [], itertools.count()

    def copying(write):
        def method(self, *arguments):
            moment = next(moments)
            if moment < 4 or moment % 23 == 0 or RunFolder(job.out).result().stage != "exploring":
                copies.append(shutil.copytree(job.out, tmp_path / f"copy-{moment}"))
            return write(self, *arguments)

        return method

    with monkeypatch.context() as patch:
        for name in ("append", "save_record"):
            patch.setattr(RunWriter, name, copying(getattr(RunWriter, name)))
        await job(device(), max_actions=ACTIONS, suite=True)
    stages = {RunFolder(copy).result().stage for copy in copies[1:]}
    assert stages == {"exploring", "comparing", "reducing", "reporting"}
    for job.out in copies:
        lines = whole_lines(job.out)
        if lines and RunFolder(job.out).result().stage == "exploring":
            (job.out / "trace.jsonl").write_bytes(lines + b'{"format":1,"action":')
        check_whole(job, await job(device(), max_actions=ACTIONS, resume=True), lines)


@pytest.mark.parametrize("acts", [3, 40])
async def test_a_job_whose_device_is_lost_goes_on_in_a_new_episode_on_another(autojump_clock, job, acts):
    with pytest.raises(DeviceError):
        await job(device(acts_left=acts), max_actions=ACTIONS)
    assert (RunFolder(job.out).result().stop_reason, (job.out / "report.html").exists()) == (
        "device_lost",
        True,
    )
    lines = whole_lines(job.out)
    check_whole(job, await job(device(), max_actions=ACTIONS, resume=True), lines)
    assert list(RunFolder(job.out).trace())[acts].input == Install("base" if acts == 3 else "new", False)


async def test_only_the_rest_of_the_time_budget_is_used(autojump_clock, job):
    with pytest.raises(DeviceError):
        await job(device(acts_left=60), budget_seconds=20, max_actions=None)
    result = await job(device(), budget_seconds=20, max_actions=None, resume=True)
    assert (result.stop_reason, result.seconds.explore, result.actions) == ("budget", 20, 80)


@pytest.mark.parametrize("stage", ["comparing", "reducing"])
async def test_an_interruption_after_exploring_loses_nothing(autojump_clock, job, stage):
    def interrupt(progress):
        if (progress.stage, progress.stage_actions) == (stage, 2):
            scope.cancel()

    with trio.CancelScope() as scope:
        await job(device(), interrupt, max_actions=ACTIONS, compare=True, suite=True)
    cut, lines = RunFolder(job.out).result(), whole_lines(job.out)
    assert (cut.stage, cut.stop_reason, cut.actions, len(cut.findings)) == (stage, "max_actions", ACTIONS, 1)
    result = await job(device(), max_actions=ACTIONS, compare=True, suite=True, resume=True)
    check_whole(job, result, lines)
    assert (result.findings[0].new_in_update, bool(RunFolder(job.out).suite())) == (False, True)


async def test_a_finished_job_is_returned_as_it_is(autojump_clock, job):
    result = await job(device(), max_actions=10, resume=True)
    assert await job(None, max_actions=10, resume=True) == result


async def test_a_full_disk_fails_in_one_line_and_the_job_can_go_on(autojump_clock, job, monkeypatch):
    real_open = Path.open

    def full(path, mode="r", *arguments, **options):
        if mode != "rb" and path.is_relative_to(job.out):
            with real_open(path, mode) as file:
                file.write(b'{"form')
            raise OSError(errno.ENOSPC, "No space left on device")
        return real_open(path, mode, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(closing, "_write_reports", lambda _: None)
        with pytest.raises(ToolError, match=r"cannot write to the run folder .*: No space left on device"):
            await job(device(), lambda progress: progress.actions == 30 and patch.setattr(Path, "open", full))
    lines = whole_lines(job.out)
    assert (lines.count(b"\n"), list(job.out.glob(".*"))) == (30, [])
    check_whole(job, await job(device(), max_actions=ACTIONS, resume=True), lines)


async def test_a_failed_install_keeps_a_resumed_folder(autojump_clock, job):
    with pytest.raises(DeviceError):
        await job(device(acts_left=30))
    broken = device()
    broken.install = lambda *_, **__: broken.act(broken.__setattr__("acts_left", 0))
    with pytest.raises(DeviceError):
        await job(broken, resume=True)
    assert RunFolder(job.out).result().actions == 30


async def test_another_job_is_not_taken_for_this_one(autojump_clock, job):
    with pytest.raises(DeviceError):
        await job(device(acts_left=5))
    with pytest.raises(InputError, match="it was run with the seed 1"):
        await job(device(), seed=2, resume=True)
    assert RunFolder(job.out).result().stop_reason == "device_lost"


async def test_a_folder_of_other_files_is_not_resumed(autojump_clock, job):
    job.out.mkdir()
    (job.out / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="not a run folder"):
        await job(device(), resume=True)
    assert [each.name for each in job.out.iterdir()] == ["notes.txt"]


async def test_a_running_job_is_not_resumed_and_a_cancelled_one_can_be_closed(autojump_clock, job):
    running = trio.Event()
    async with trio.open_nursery() as nursery:
        nursery.start_soon(job, device(), lambda _: running.set())
        await running.wait()
        with pytest.raises(InputError, match="in use by a running job"):
            await job(device(), resume=True)
        nursery.cancel_scope.cancel()
    close_run(job.out, "error", "out of moves")
    result = RunFolder(job.out).result()
    assert (result.stop_reason, result.stop_detail, (job.out / "report.html").exists()) == (
        "error",
        "out of moves",
        True,
    )
