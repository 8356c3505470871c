"""How many more actions two embedded devices give than one, through the daemon.

    python -m tests.bench.daemon_devices [--seconds 45] [--apk APK]

Each device has one job on the same app, ApiDemos unless another is given. Actions are counted over the same
stretch of wall time, from when every job has begun to explore. Exits with 1 below 1.5 times. Run it on a
quiet machine.
"""

import sys
import tempfile
import time
from pathlib import Path

import typer

from atua_client import BatchEntry, Client, JobOptions
from tests.daemon.serving import serving, wait_until
from tests.subjects import apidemos

TARGET = 1.5
OPTIONS = JobOptions(strategy="least-used", budget_seconds=3600, upgrade=False, compare=False, suite=False)


def actions_per_second(devices, apk, seconds):
    def actions():
        jobs = client.jobs()
        assert not any(job.has_ended for job in jobs), jobs
        return [job.progress.actions if job.progress else 0 for job in jobs]

    with tempfile.TemporaryDirectory() as folder:
        client = Client(Path(folder) / "socket")
        with serving(client.socket, Path(folder), "--embedded", str(devices)):
            client.submit_batch([BatchEntry(apk=apk, options=OPTIONS, repeat=devices)])
            wait_until(lambda: all(actions()))
            before = sum(actions())
            time.sleep(seconds)
            return (sum(actions()) - before) / seconds


def main(seconds: float = 45, apk: Path | None = None):
    one, two = (actions_per_second(devices, apk or apidemos("3.3.1"), seconds) for devices in (1, 2))
    print(f"actions a second: {one:.1f} on one device, {two:.1f} on two; {two / one:.2f} times")
    if two < TARGET * one:
        sys.exit("the target was missed")


if __name__ == "__main__":
    typer.run(main)
