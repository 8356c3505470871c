"""The real daemon, as a process, with real jobs on the embedded device."""

import contextlib
import json
import signal
import subprocess
import sys
import time

from atua_client import Client, DaemonError, JobOptions
from atuad.demo import build_demo
from atuad.runfolder import RunFolder
from tests.subjects import apidemos


def wait_until(condition):
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@contextlib.contextmanager
def serving(socket, folder):
    (folder / "atuad.toml").write_text('state = "state"\nlog_format = "json"')
    command = [sys.executable, "-m", "atuad", "serve", "--config", folder / "atuad.toml", "--socket", socket]

    def answers():
        assert daemon.poll() is None, (folder / "log").read_text()
        with contextlib.suppress(DaemonError):
            return Client(socket).devices()

    with (folder / "log").open("w") as log, subprocess.Popen(command, stderr=log) as daemon:
        try:
            wait_until(answers)
            yield daemon
        finally:
            daemon.terminate()


def test_apidemos_update_runs_through_serve_and_submit(socket_path, tmp_path):
    client = [sys.executable, "-m", "atua_client", "--socket", socket_path]
    update = [apidemos("3.3.1"), "--base", apidemos("3.0.0"), "--max-actions", "500", "--budget", "1h"]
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
    log = [json.loads(line) for line in (tmp_path / "log").read_text().splitlines()]
    (running,) = (line for line in log if line["event"] == "running")
    assert (running["job"], running["device"]) == (status["id"], "embedded-1")


def test_jobs_outlive_sigterm_and_sigkill(socket_path, tmp_path):
    old, new = build_demo()
    client = Client(socket_path)
    with serving(socket_path, tmp_path) as daemon:
        job = client.submit(new, base=old, options=JobOptions(budget_seconds=3600)).id
        daemon.kill()
    with serving(socket_path, tmp_path) as daemon:
        wait_until(lambda: (status := client.status(job)).progress or status.has_ended)
        daemon.send_signal(signal.SIGTERM)
        assert daemon.wait() == 0
    assert not socket_path.exists()
    assert RunFolder(tmp_path / "state/jobs" / job / "run").result().stop_reason == "interrupted"
    with serving(socket_path, tmp_path):
        assert not client.status(job).has_ended
