"""The whole loop on the embedded device: through adb, with coverage of every method and screenshots.

    python -m tests.bench.device_speed APK... [--actions N] [--runs DIR]

Memory is the peak of the sum over the device process, the app's JVM and the spare one, counting shared
pages once. The strategy needs no static analysis, so none is made. Run it on a quiet machine.
"""

import itertools
import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import mock

import typer

from atua_client.options import JobOptions
from atuad.cache import entry_path, find
from atuad.job import worker
from atuad.job.preparation import CACHE_KIND, Request
from atuad.model.analysis import Analysis
from atuad.model.window_graph import WindowGraph

SAMPLE_SECONDS = 2


@contextmanager
def prepared_without_analysis(apk):
    """Puts the probed app where the run will look for it, and takes it away again."""
    request = Request(apk.absolute(), None, JobOptions(), None)
    if find(CACHE_KIND, request.cache_key()):
        yield
        return
    with mock.patch.object(worker, "analyze", return_value=Analysis(graph=WindowGraph())):
        name = worker._work(request.encode(), lambda stage: None)
    try:
        yield
    finally:
        shutil.rmtree(entry_path(CACHE_KIND, name))


def device_megabytes(pid, inside=False):
    total = 0
    with suppress(OSError):  # it has just ended
        process = Path(f"/proc/{pid}")
        command = (process / "cmdline").read_bytes()
        inside = inside or b"atuad.embedded.server" in command
        if inside and (
            found := re.search(r"^Pss: +(\d+)", (process / "smaps_rollup").read_text(), re.MULTILINE)
        ):
            total += int(found[1]) / 1024
        for children in process.glob("task/*/children"):
            total += sum(device_megabytes(child, inside) for child in children.read_text().split())
    return total


def measure(apk, actions, out):
    options = [*f"--max-actions {actions} --budget 2h --strategy least-used --no-suite".split(), "--out", out]
    peak = 0
    with (
        prepared_without_analysis(apk),
        subprocess.Popen(
            [sys.executable, "-m", "atuad", "run", apk, *options],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ) as run,
    ):
        while run.poll() is None:
            peak = max(peak, device_megabytes(run.pid))
            time.sleep(SAMPLE_SECONDS)
    result = json.loads((out / "result.json").read_text())
    steps = [json.loads(line) for line in (out / "trace.jsonl").read_text().splitlines()]
    pairs = itertools.pairwise(steps)
    restarts = [now["seconds"] - last["seconds"] for last, now in pairs if now["input"]["kind"] == "restart"]
    rate = result["actions"] / result["seconds"]["explore"]
    restart = f"{statistics.median(restarts):.1f}" if restarts else "-"
    print(f"{apk.stem:32} {result['actions']:7} {rate:8.1f} {len(restarts):8} {restart:>9} {peak:7.0f}")
    if result["actions"] < actions:
        print(f"    ended early: {result['stop_detail'] or result['stop_reason']}"[:200])
    for entry in result["findings"] + result["device_limits"]:
        print(f"    {entry.get('cause') or entry['kind']}: {entry['title'][:150]}")
    sys.stdout.flush()
    return rate


def main(apks: list[Path], actions: int = 1000, runs: Path | None = None):
    print(f"{'app':32} actions a second restarts restart s peak MB")
    with tempfile.TemporaryDirectory() as folder:
        rates = [measure(apk, actions, (runs or Path(folder)) / apk.stem) for apk in apks]
    print(f"median: {statistics.median(rates):.1f} actions a second")


if __name__ == "__main__":
    typer.run(main)
