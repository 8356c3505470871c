"""Seconds and memory from two debug APKs to the first action on the new one, for builds of several sizes.

    python -m tests.bench.first_action

The largest is Shelf with further real libraries, such as `material-icons-extended`. Nothing of an app
is cached.
Memory is the peak of the sum over all processes, the device included. Run it on a quiet machine.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from atuad.apk import load_app
from tests.apps.shelf import debug_apk, shelf, source
from tests.bench.prepare_speed import cache_without_results
from tests.subjects import npm_apk

SAMPLE_SECONDS = 0.25


def megabytes(pid):
    """Pages that processes share count once."""
    total = 0
    with suppress(OSError):  # it has just ended
        process = Path(f"/proc/{pid}")
        if found := re.search(r"^Pss: +(\d+)", (process / "smaps_rollup").read_text(), re.MULTILINE):
            total += int(found[1]) / 1024
        for children in process.glob("task/*/children"):
            total += sum(map(megabytes, children.read_text().split()))
    return total


def measure(new, base, out):
    options = [
        "--base",
        base,
        "--out",
        out,
        "--no-upgrade",
        "--no-compare",
        "--no-suite",
        "--max-actions",
        "1",
    ]
    trace, peak, started = out / "trace.jsonl", 0, time.perf_counter()
    command = [sys.executable, "-m", "atuad", "run", new, *options]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None and not (trace.exists() and trace.stat().st_size):
            peak = max(peak, megabytes(run.pid))
            time.sleep(SAMPLE_SECONDS)
        seconds = time.perf_counter() - started
    assert json.loads((out / "result.json").read_text())["actions"] == 1
    return seconds, peak


def main():
    builds = {
        "Appium Settings": [npm_apk(f"io.appium.settings@{each}") for each in ("8.0.10", "5.0.0")],
        "Shelf": [shelf(each) for each in (2, 1)],
        "Shelf with more libraries": [debug_apk(source(each, libraries="many-libraries")) for each in (2, 1)],
    }
    print(f"{'build':28} methods  dex MB seconds peak MB")
    for name, (new, base) in builds.items():
        app = load_app(new)
        size = sum(len(dex.data) for dex in app.code.files) / 1e6
        with cache_without_results(), tempfile.TemporaryDirectory() as folder:
            seconds, peak = measure(new, base, Path(folder) / "run")
        print(f"{name:28} {len(app.index.methods):7} {size:7.1f} {seconds:7.1f} {peak:7.0f}", flush=True)


if __name__ == "__main__":
    main()
