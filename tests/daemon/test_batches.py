import sqlite3
import sys
from contextlib import closing

import pytest

from atua_client import BatchEntry, DeviceNeeds, JobOptions, Release, RequestError
from atuad.daemon import identify
from atuad.daemon.identify import Identity, identify_apps
from atuad.daemon.jobs.line import Lane, Line, Ticket
from tests.subjects import apidemos


async def run_batch(lab, *entries):
    return await lab.call("wait_batch", (await lab.call("submit_batch", entries)).id)


async def test_a_folder_becomes_a_chain_of_updates_for_each_app(lab):
    folder = lab.releases(
        {
            "z.apk": "com.a 9",
            "old/deep.APK": "com.a 2",
            "a.apk": "com.a 10",
            "copy of a.apk": "com.a 10",
            "build-10.apk": "com.b 1 later",
            "build-9.apk": "com.b 1 earlier",
            "only.apk": "com.c 4",
            "notes.txt": "com.a 3",
            "._a.apk": "com.a 4",
        }
    )
    async with lab.open():
        batch = await run_batch(lab, BatchEntry(folder=folder))
    assert [(job.base, job.apk) for job in batch.jobs] == [
        ("old/deep.APK", "z.apk"),
        ("z.apk", "a.apk"),
        ("build-9.apk", "build-10.apk"),
        (None, "only.apk"),
    ]
    assert (batch.id, batch.state, batch.exit_status, batch.counts) == ("b1", "done", 0, {"done": 4})


async def test_a_malformed_apk_fails_alone(lab):
    folder = lab.releases({"1.apk": "com.a 1", "2.apk": "no apk", "3.apk": "com.a 3"})
    async with lab.open():
        batch = await run_batch(lab, BatchEntry(folder=folder))
    assert [(job.state, job.error, job.base) for job in batch.jobs] == [
        ("failed", "2.apk is no APK", None),
        ("done", None, "1.apk"),
    ]
    assert (batch.exit_status, lab.inputs()) == (2, [])


async def test_an_apk_is_stored_once_and_until_its_last_job_ends(lab):
    contents = {"1.apk": "com.a 1", "2.apk": "com.a 2", "3.apk": "com.a 3 slow", "2.mapping.txt": "names"}
    async with lab.open(embedded=3):
        await lab.call("submit_batch", [BatchEntry(folder=lab.releases(contents))])
        await lab.submit("com.a 3 slow")
        await lab.call("wait", "1")
        assert lab.inputs() == [b"com.a 2", b"com.a 3 slow", b"names"]
        await lab.reach("2", "running")
    mappings = {seen.base: (seen.options.base_mapping, seen.options.mapping) for seen in lab.prepared}
    assert (mappings[b"com.a 1"], mappings[b"com.a 2"]) == ((None, b"names"), (b"names", None))


async def test_a_small_batch_is_not_stuck_behind_a_large_one(lab):
    async with lab.open():
        await lab.reach(await lab.submit("slow"), "running")
        large = await lab.call("submit_batch", [BatchEntry(apk=lab.apk("large slow"), repeat=12)])
        await lab.reach("2", "ready")
        await lab.call("submit_batch", [BatchEntry(apk=lab.apk("small slow"), repeat=2)])
        await lab.call("cancel", "1")
        await lab.reach("14", "preparing")
    assert [job.seed for job in large.jobs] == list(range(1, 13))


def test_batches_take_turns_and_share_the_devices_evenly():
    line = Line()
    for number, (batch, priority) in enumerate(
        [("b1", 0)] * 5 + [("b2", 0), ("b2", 0), (None, 0), ("b3", 1)], 1
    ):
        line.add(Ticket(str(number), Lane(priority, batch, DeviceNeeds()), None))
    assert [line.take(lambda _: True).job for _ in range(5)] == ["9", "1", "6", "8", "2"]
    line.finish("1")
    line.finish("2")
    assert [line.take(lambda _: True).job for _ in range(4)] == ["3", "7", "4", "5"]


@pytest.mark.parametrize("strategy", ["guided", "paper"])
async def test_each_seed_hands_its_model_on_if_the_strategy_can_use_it(lab, strategy):
    folder = lab.releases(
        {"1.apk": "com.a 1", "2.apk": "com.a 2", "3.apk": "com.a 3 unchanged", "4.apk": "com.a 4"}
    )
    async with lab.open(embedded=3):
        await run_batch(lab, BatchEntry(folder=folder, options=JobOptions(strategy=strategy), repeat=2))
    given = {
        (seen.new[:7], seen.options.seed): seen.options.model for seen in lab.prepared if seen.options.model
    }
    chained = {
        (b"com.a %d" % code, seed): b"model of com.a 2, seed %d" % seed for code in (3, 4) for seed in (1, 2)
    }
    assert given == (chained if strategy == "guided" else {})


async def test_cancelling_a_batch_spares_the_others(lab, tmp_path):
    async with lab.open():
        await lab.call("submit_batch", [BatchEntry(apk=lab.apk("slow"), repeat=5)])
        jobs = await lab.until(lambda jobs: any(job.progress for job in jobs), "jobs")
        (running,) = (job.id for job in jobs if job.progress)
        other = await lab.submit("pass")
        await lab.call("fetch", "b1", tmp_path / "early")
        batch = await lab.call("cancel_batch", "b1")
        assert (batch.state, batch.counts) == ("cancelled", {"cancelled": 5})
        assert (await lab.call("wait", other)).state == "done"
        await lab.call("fetch", "b1", tmp_path / "late")
        with pytest.raises(RequestError, match="no batch 'b2'"):
            await lab.call("batch_status", "b2")
    assert [path.name for path in (tmp_path / "early").iterdir()] == ["index.html"]
    assert f"Job {running}, still running" in (tmp_path / "early/index.html").read_text()
    assert (tmp_path / f"late/{running}/screens/copy").read_text() == "slow"


async def test_old_runs_expire_and_a_batch_only_as_a_whole(lab):
    async with lab.open():
        await lab.finish("pass")
        for _ in range(2):
            await run_batch(lab, BatchEntry(apk=lab.apk("pass"), repeat=2))
        await lab.finish("pass")
    with closing(sqlite3.connect(lab.state / "jobs.sqlite")) as database, database:
        database.execute("UPDATE jobs SET ended = ended - 3 * 86400 WHERE id != 5")
    async with lab.open(keep_runs_days=2):
        left = await lab.until(lambda jobs: len(jobs) < 6, "jobs")
        assert ([job.id for job in left], [path.name for path in (lab.state / "runs").iterdir()]) == (
            ["4", "5"],
            ["b2"],
        )
        assert await lab.submit("pass") == "7"


async def test_a_manifest_that_never_ends_or_is_damaged_stops_no_other_file(tmp_path, monkeypatch):
    monkeypatch.setattr(identify, "WORKER_MODULE", "tests.daemon.looping_reader")
    monkeypatch.setenv("PYTHONPATH", ":".join(sys.path))
    paths = [tmp_path / "cut.apk", tmp_path / "loops.apk", apidemos("3.0.0")]
    paths[0].write_bytes(paths[2].read_bytes()[:1000])
    bounds = identify.Bounds
    monkeypatch.setattr(
        identify, "Bounds", lambda memory, limits: bounds(memory, limits | {f"reading {paths[1]}": 0.1})
    )
    found = await identify_apps(paths)
    assert "is cut off" in found[paths[0]]
    assert found[paths[1]] == f"reading {paths[1]} to find its version took more than 0.1 s"
    assert found[paths[2]] == Identity("io.appium.android.apis", Release(2, "3.0.0"))
