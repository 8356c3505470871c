"""A real batch on real embedded devices, while its parts are killed."""

import contextlib
import functools
import json
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from atua_client import BatchEntry, Client, JobOptions
from atuad.runfolder import RunFolder
from tests.apps import fixture_apk
from tests.daemon.gated import GATE_VARIABLE
from tests.daemon.serving import logged, processes_below, serving, wait_until
from tests.leftovers import descendants, survivors

ACTIONS = 24
# A monkey never stops early for want of anything new to try.
OPTIONS = JobOptions(
    strategy="monkey", max_actions=ACTIONS, budget_seconds=3600, upgrade=False, compare=False, suite=False
)


@pytest.fixture
def releases(tmp_path):
    (folder := tmp_path / "releases").mkdir()
    for number in (1, 2):
        shutil.copy(fixture_apk("phases/common", f"phases/v{number}"), folder / f"{number}.apk")
    (folder / "cut.apk").write_bytes((folder / "1.apk").read_bytes()[:999])
    return folder


@pytest.fixture
def allow(tmp_path, monkeypatch):
    """Sets how many actions a job may take for now, so that no job can outrun what is meant to hit it."""

    def allow(actions):
        (tmp_path / "gate.new").write_text(str(actions))
        (tmp_path / "gate.new").replace(tmp_path / "gate")

    monkeypatch.setenv(GATE_VARIABLE, str(tmp_path / "gate"))
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    allow(0)
    return allow


def trace_of(tmp_path, job):
    file = tmp_path / "state/runs/b1" / job / "trace.jsonl"
    return file.read_bytes().rpartition(b"\n")[0] if file.exists() else b""


def checkpoints_at(actions, client, tmp_path):
    def reached():
        jobs = client.jobs("b1")[1:]
        assert not any(job.has_ended for job in jobs), jobs
        return all(job.progress and job.progress.actions >= actions for job in jobs)

    wait_until(reached)
    return [(job, trace_of(tmp_path, job)) for job in "23"]


def kill_and_leave_nothing(process):
    below = descendants(process.pid)
    process.kill()
    process.wait()
    assert below
    assert survivors(below, seconds=60) == []


def check_the_morning(client, tmp_path, checkpoints):
    """`checkpoints` are what each job's trace held when something was killed."""
    batch = client.wait_batch("b1")
    assert [(job.id, job.state) for job in batch.jobs] == [("1", "failed"), ("2", "done"), ("3", "done")]
    assert sorted(line["job"] for line in logged(tmp_path, "ended")) == ["2", "3"]
    assert not logged(tmp_path, "unexpected error")
    client.fetch("b1", tmp_path / "out")
    for job in batch.jobs[1:]:
        run = RunFolder(tmp_path / "out" / job.id)
        result, trace = run.result(), list(run.trace())
        assert (result.stage, result.stop_reason, result.seed) == ("done", "max_actions", job.seed)
        assert [entry.action for entry in trace] == list(range(1, ACTIONS + 1))
        assert all(run.screen(entry) for entry in trace)
        assert result.covered.instructions == sum(sum(each.covered.instructions.values()) for each in trace)
        assert f'"{job.id}/report.html"' in (tmp_path / "out/index.html").read_text()
        assert run.file("report.html").exists()
    for job, lines in checkpoints:
        assert lines
        assert trace_of(tmp_path, job).startswith(lines)
    assert not list((tmp_path / "state/inputs").iterdir())
    return batch


def test_a_batch_survives_its_app_a_device_an_adb_server_and_the_daemon(
    socket_path, tmp_path, releases, allow
):
    client, checkpoints = Client(socket_path), []
    lab = functools.partial(
        serving, socket_path, tmp_path, "--embedded", "2", program=("tests.daemon.gated", "serve")
    )
    with lab() as daemon:
        client.submit_batch([BatchEntry(folder=releases, options=OPTIONS, repeat=2)])
        for turn, victim in enumerate(["bin/java", "atuad.embedded.server", "nodaemon"], 1):
            allow(5 * turn)
            checkpoints += checkpoints_at(5 * turn, client, tmp_path)
            device = processes_below(daemon.pid, "atuad.embedded.server")[0]
            found = processes_below(device.pid, victim) or processes_below(daemon.pid, victim)[:1]
            assert found
            for process in found:  # a device has the app's JVM and a spare, each inside its sandbox
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
        allow(20)
        checkpoints += checkpoints_at(20, client, tmp_path)
        assert len(processes_below(daemon.pid, "nodaemon")) == 2
        kill_and_leave_nothing(daemon)
    allow(ACTIONS)
    with lab() as daemon:
        batch = check_the_morning(client, tmp_path, checkpoints)
    assert daemon.returncode == 0
    assert sum(len(job.lost_devices) for job in batch.jobs) == 2


@contextlib.contextmanager
def dask_cluster(folder):
    """A scheduler and two workers on loopback. Gives its address and the workers' processes."""
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", folder / "scheduler.json"]
    worker = ["worker", "--no-nanny", "--nthreads", "1", "--resources", "embedded=1", "--memory-limit", "0"]
    worker += ["--local-directory", folder / "workers", "--preload", "tests.daemon.gated"]
    with contextlib.ExitStack() as stack:
        log, processes = stack.enter_context((folder / "dask.log").open("w")), []
        for command in (["scheduler", "--port", "0"], [*worker, "--name", "a"], [*worker, "--name", "b"]):
            processes.append(subprocess.Popen([sys.executable, "-m", "dask", *command, *local], stderr=log))
            stack.enter_context(processes[-1])
            stack.callback(processes[-1].kill)

        def address():
            assert processes[0].poll() is None, (folder / "dask.log").read_text()
            with contextlib.suppress(OSError, ValueError):
                return json.loads((folder / "scheduler.json").read_text())["address"]

        yield wait_until(address), processes[1:]


def test_a_batch_on_dask_survives_a_worker_and_the_daemon(socket_path, tmp_path, releases, allow):
    client = Client(socket_path)
    with dask_cluster(tmp_path) as (address, workers):
        with serving(socket_path, tmp_path, "--cluster", address) as daemon:
            client.submit_batch([BatchEntry(folder=releases, options=OPTIONS, repeat=2)])
            allow(10)
            checkpoints = checkpoints_at(10, client, tmp_path)
            assert {job.device for job in client.jobs("b1")[1:]} == {"embedded-1@a", "embedded-1@b"}
            kill_and_leave_nothing(workers[0])
            (moved,) = wait_until(lambda: logged(tmp_path, "moving"))
            left_on_worker = descendants(workers[1].pid)
            daemon.kill()
        assert survivors(left_on_worker, seconds=60) == []
        allow(ACTIONS)
        with serving(socket_path, tmp_path, "--cluster", address):
            batch = check_the_morning(client, tmp_path, checkpoints)
    assert [(job.id, job.device) for job in batch.jobs if job.lost_devices] == [
        (moved["job"], "embedded-1@b")
    ]
