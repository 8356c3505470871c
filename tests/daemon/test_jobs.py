import io
import random
import shutil
import sqlite3
import zipfile
from types import SimpleNamespace

import pytest
import trio

from atua_client import Counts, DeviceNeeds, JobOptions, RequestError, protocol
from atuad.daemon.jobs.store import JobStore


async def test_files_and_options_go_up_and_the_run_folder_comes_down(lab, tmp_path):
    content = random.Random(1).randbytes(3 * protocol.MAX_FRAME_BYTES + 1)
    (tmp_path / "big.apk").write_bytes(content)
    options = JobOptions(seed=5, mapping=b"m" * 2 * protocol.MAX_FRAME_BYTES, base_mapping=b"")
    async with lab.open():
        job = await lab.call("submit", tmp_path / "big.apk", base=lab.apk("old"), options=options)
        status = await lab.call("wait", job.id)
        await lab.call("fetch", job.id, tmp_path / "out")
    (seen,) = lab.prepared
    assert (seen.new, seen.base, seen.options) == (content, b"old", options)
    assert (status.state, status.exit_status, status.apk, status.base) == ("done", 0, "big.apk", "app.apk")
    assert (status.progress.actions, status.progress.covered) == (7, Counts(1, 30))
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["empty", "model.msgpack", "screens"]
    assert (tmp_path / "out/screens/copy").read_bytes() == content
    assert lab.inputs() == []


async def test_a_folder_of_splits_travels_as_one_archive(lab, tmp_path):
    (tmp_path / "set").mkdir()
    for name in ("base.apk", "split.apk", "notes.txt"):
        (tmp_path / "set" / name).write_text(name)
    async with lab.open():
        await lab.call("wait", (await lab.call("submit", tmp_path / "set")).id)
    assert zipfile.ZipFile(io.BytesIO(lab.prepared[0].new)).namelist() == ["base.apk", "split.apk"]


@pytest.mark.parametrize(
    ("behaviour", "exit_status", "error"),
    [
        ("no apk", 2, "app.apk is not an APK"),
        ("lose device", 3, "the job lost its device 4 times, last on embedded-1: the device went away"),
        ("full disk", 3, "the daemon's machine failed: No space left on device"),
        ("our bug", 3, "internal error (KeyError: 'oops')"),
    ],
)
async def test_a_job_that_fails_says_why_and_the_next_one_runs(lab, behaviour, exit_status, error):
    async with lab.open():
        status = await lab.finish(behaviour)
        assert (status.state, status.exit_status) == ("failed", exit_status)
        assert status.error.startswith(error)
        assert (await lab.finish("pass")).state == "done"


@pytest.mark.parametrize(("fail_on", "exit_status"), [(("crash",), 1), (("anr",), 0)])
async def test_findings_decide_the_exit_status(lab, fail_on, exit_status):
    async with lab.open():
        status = await lab.finish("crash", options=JobOptions(fail_on=fail_on))
    assert (status.state, status.exit_status, status.progress.findings) == ("done", exit_status, 1)
    assert status.findings[0].startswith(r"crash: boom \x1b[2J")


async def test_jobs_take_turns_on_the_devices_and_one_is_prepared_ahead(lab):
    async with lab.open(embedded=2):
        jobs = await lab.line_up("running", "running", "ready", "queued")
        assert [job.state for job in await lab.call("jobs")] == ["running", "running", "preparing", "queued"]
        assert {device.job for device in await lab.call("devices")} == set(jobs[:2])
        assert lab.open_devices == 2
        lab.release.set()
        assert [(await lab.call("wait", job)).state for job in jobs] == ["done"] * 4
        assert len(await lab.settle()) == 2


async def test_an_update_with_no_targets_does_not_wait_for_a_device(lab):
    async with lab.open():
        await lab.reach(await lab.submit("slow"), "running")
        status = await lab.finish("unchanged")
    assert (status.state, status.stop_reason, status.device) == ("done", "no_targets", None)


async def test_cancel_stops_a_job_in_any_state_and_keeps_what_it_recorded(lab, tmp_path):
    async with lab.open():
        running, preparing, queued = await lab.line_up("running", "ready", "queued")
        with pytest.raises(RequestError, match="still running"):
            await lab.call("fetch", running, tmp_path / "out")
        for job in (queued, preparing, running):
            status = await lab.call("cancel", job)
            assert (status.state, status.exit_status) == ("cancelled", 3)
        assert (len(lab.started), len(lab.prepared), lab.inputs()) == (1, 2, [])
        await lab.call("fetch", running, tmp_path / "out")
        assert (tmp_path / "out/screens/copy").read_text() == "slow"
        with pytest.raises(RequestError, match="no run folder"):
            await lab.call("fetch", queued, tmp_path / "none")
        done = await lab.finish("pass")
        assert await lab.call("cancel", done.id) == done


async def test_the_next_daemon_runs_unfinished_jobs_and_no_others(lab):
    async with lab.open():
        done = await lab.finish("pass")
        unfinished = await lab.line_up("running", "ready", "queued")
        await lab.call("cancel", unfinished.pop())
    assert lab.open_devices == 0
    lab.apk("").unlink()
    lab.prepared.clear()
    lab.release.set()
    async with lab.open():
        assert [(await lab.call("wait", job)).state for job in unfinished] == ["done", "done"]
        assert await lab.call("status", done.id) == done
    assert [seen.new for seen in lab.prepared] == [b"slow", b"slow"]


async def test_a_job_whose_device_is_lost_goes_on_from_its_run_folder(lab):
    async with lab.open():
        status = await lab.finish("lose device once")
    assert (status.state, status.exit_status) == ("done", 0)
    assert status.lost_devices == ("embedded-1: the device went away",)
    assert (len(lab.prepared), len(lab.started)) == (1, 2)


async def test_a_higher_priority_overtakes_even_the_job_that_was_prepared_ahead(lab):
    async with lab.open():
        await lab.reach(await lab.submit("slow"), "running")
        await lab.reach(await lab.submit("early"), "ready")
        last = await lab.submit("late")
        await lab.reach(await lab.submit("urgent", priority=5), "ready")
        lab.release.set()
        await lab.call("wait", last)
    assert lab.started == [b"slow", b"urgent", b"early", b"late"]


async def test_a_job_gets_the_device_that_it_or_its_app_needs_and_holds_up_no_other(lab):
    lab.api_levels = [30, 36]
    async with lab.open(embedded=2):
        names = {device.api_level: device.name for device in await lab.settle()}
        slow = await lab.reach(await lab.submit("slow", needs=DeviceNeeds(min_api=31)), "running")
        modern = [await lab.submit("modern") for _ in range(3)]
        assert (slow.device, (await lab.finish("pass")).device) == (names[36], names[30])
        lab.release.set()
        assert [(await lab.call("wait", job)).device for job in modern] == [names[36]] * 3


async def test_a_job_that_no_device_can_ever_serve_says_so(lab):
    async with lab.open():
        await lab.settle()
        for needs in (DeviceNeeds(kind="emulator"), DeviceNeeds(abi="mips"), DeviceNeeds(max_api=30)):
            with pytest.raises(RequestError, match=rf"needs {needs}, .* it has embedded \(API 35, x86_64\)"):
                await lab.submit("pass", needs=needs)
        status = await lab.finish("modern")
    assert (status.state, status.exit_status, lab.started) == ("failed", 2, [])
    assert "needs a device with API 36 or later" in status.error


async def test_jobs_wait_out_a_disk_that_is_nearly_full(lab, monkeypatch):
    disk = SimpleNamespace(free=2**20)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: disk)
    monkeypatch.setattr("atuad.daemon.jobs.scheduler.DISK_RETRY_SECONDS", 0.01)
    async with lab.open(min_free_mb=100):
        job = await lab.submit("pass")
        status = await lab.until(lambda status: status.waiting_for, "status", job)
        assert (status.state, "less than 100 MB" in status.waiting_for) == ("queued", True)
        disk.free = 2**30
        assert (await lab.call("wait", job)).state == "done"


async def test_a_job_whose_end_cannot_be_stored_ends_once_and_is_stored_later(lab, monkeypatch):
    async def refuse(store, statuses):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr("atuad.daemon.jobs.scheduler.DISK_RETRY_SECONDS", 0.01)
    async with lab.open():
        with monkeypatch.context() as full:
            full.setattr(JobStore, "save", refuse)
            assert [(await lab.finish("pass")).state for _ in range(2)] == ["done", "done"]
        await lab.until(lambda _: not lab.inputs(), "jobs")
    async with lab.open():
        assert [job.state for job in await lab.call("jobs")] == ["done", "done"]
    assert len(lab.started) == 2


async def test_a_client_that_waits_outlasts_a_restart_of_the_daemon(lab):
    heard, ended = trio.Event(), []

    async def wait():
        ended.append(await lab.call("wait", job, on_change=lambda _: token.run_sync_soon(heard.set)))

    token = trio.lowlevel.current_trio_token()
    async with trio.open_nursery() as nursery:
        async with lab.open():
            job = await lab.submit("slow")
            nursery.start_soon(wait)
            await heard.wait()
        lab.release.set()
        async with lab.open():
            await lab.until(lambda _: ended, "jobs")
    assert ended[0].state == "done"


async def test_jobs_lists_more_than_one_page_in_order(lab, monkeypatch):
    monkeypatch.setattr("atuad.daemon.jobs.ledger.PAGE_SIZE", 4)
    async with lab.open():
        submitted = [await lab.submit("slow") for _ in range(11)]
        assert [job.id for job in await lab.call("jobs")] == submitted


@pytest.mark.parametrize("job", ["2", "01", "../1", "1 OR 1", "9" * 30, "", "\udcff"])
async def test_unknown_job_is_refused(lab, job):
    async with lab.open():
        await lab.submit("pass")
        with pytest.raises(RequestError, match=r"there is no job|not valid text"):
            await lab.call("status", job)


async def test_fetch_leaves_a_used_folder_alone(lab, tmp_path):
    async with lab.open():
        job = await lab.finish("pass")
        with pytest.raises(RequestError, match="already in use"):
            await lab.call("fetch", job.id, tmp_path)
    assert not (tmp_path / "screens").exists()


async def test_an_unknown_strategy_is_refused_when_it_is_submitted(lab):
    async with lab.open():
        with pytest.raises(RequestError, match="there is no strategy 'best'"):
            await lab.submit("app", options=JobOptions(strategy="best"))
        assert list(await lab.call("jobs")) == []
