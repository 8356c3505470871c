"""The real daemon, as a process, with real jobs on the embedded device."""

import json
import signal
import subprocess
import sys

from atua_client import Client, JobOptions
from atuad.daemon.jobs.store import open_store
from atuad.runfolder import RunFolder
from tests.apps import fixture_apk
from tests.daemon.serving import logged, serving, wait_until
from tests.device.emulator.sdk import StandInSdk
from tests.leftovers import descendants, survivors
from tests.subjects import apidemos


def test_apidemos_update_runs_through_serve_and_submit(socket_path, tmp_path):
    client = [sys.executable, "-m", "atua_client", "--socket", socket_path]
    update = [apidemos("3.3.1"), "--base", apidemos("3.0.0"), "--max-actions", "500", "--budget", "1h"]
    update += ["--strategy", "least-used", "--no-upgrade", "--no-compare", "--no-suite"]
    with serving(socket_path, tmp_path):
        submitted = subprocess.run([*client, "submit", *update, "--wait", "--json"], capture_output=True)
        status = json.loads(submitted.stdout)
        assert (status["state"], status["stop_reason"]) == ("done", "max_actions"), status
        subprocess.run([*client, "fetch", status["id"], "--out", tmp_path / "run"], check=True)

    run = RunFolder(tmp_path / "run")
    result, trace = run.result(), list(run.trace())
    assert (result.actions, len(trace), status["progress"]["actions"]) == (500, 500, 500)
    assert 0 < result.covered.methods == status["progress"]["covered"]["methods"] < result.updated.methods
    assert 0 < result.covered.instructions == status["progress"]["covered"]["instructions"]
    assert len({run.file(entry.screenshot).read_bytes() for entry in trace if entry.screenshot}) > 20
    assert submitted.returncode == (1 if result.findings else 0)
    (running,) = logged(tmp_path, "running")
    assert (running["job"], running["device"]) == (status["id"], "embedded-1")


def test_sigterm_checkpoints_and_exits(socket_path, tmp_path):
    old, new = (fixture_apk("phases/common", f"phases/v{number}") for number in (1, 2))
    client = Client(socket_path)
    with serving(socket_path, tmp_path) as daemon:
        options = JobOptions(strategy="monkey", budget_seconds=3600, upgrade=False)
        job = client.submit(new, base=old, options=options).id
        wait_until(lambda: (status := client.status(job)).progress or status.has_ended)
        daemon.send_signal(signal.SIGTERM)
        assert daemon.wait() == 0
    assert not socket_path.exists()
    run = RunFolder(tmp_path / "state/runs" / job)
    assert (run.result().stop_reason, run.result().actions) == ("interrupted", len(list(run.trace())))
    with open_store(tmp_path / "state") as store:
        (stored,) = store.unfinished()
    assert (stored.state, stored.progress.actions) == ("queued", run.result().actions)


def test_an_emulator_joins_the_pool_and_does_not_outlive_kill_9(socket_path, tmp_path, monkeypatch):
    sdk, client = StandInSdk(tmp_path, monkeypatch), Client(socket_path)
    with serving(socket_path, tmp_path, settings='[[emulators]]\navd = "Pixel"') as daemon:
        wait_until(lambda: client.devices()[0].state != "starting")
        assert [(each.name, each.kind, each.state) for each in client.devices()] == [
            ("Pixel-1", "emulator", "idle")
        ]
        below = descendants(daemon.pid)
        daemon.kill()
    assert sdk.pids()[0] in below
    assert survivors(below, seconds=60) == []
