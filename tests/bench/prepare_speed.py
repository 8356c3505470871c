"""Time and peak memory of preparing an update: diff, analysis and instrumenting, as a job does them.

    python -m tests.bench.prepare_speed [FOLDER] [--shelf] [--scale N]...

The toolchain is ready beforehand, and nothing else is cached. Each update in a folder of APP-VERSION.apk
files is compared with androguard's `AnalyzeAPK` on the newer of its two APKs. `--shelf` adds the forms of the
Compose fixture. Generated apps show the growth; scale 1 has about ApiDemos' number of methods. Memory is the
peak of the sum over the worker and its JVMs, sampled from /proc. Run it on a quiet machine.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import trio
import typer

from atua_client.mappings import with_found_mappings
from atua_client.options import JobOptions
from atuad.cache import CACHE_VARIABLE, cache_root
from atuad.job import prepare
from tests.apps.shelf import shelf
from tests.bench.analysis_ties import updates
from tests.bench.generated_app import generated_apk
from tests.subjects import apidemos

RESULT_KINDS = ("prepared", "probed", "splits")
SAMPLE_SECONDS = 0.05
ANDROGUARD = """
import sys, time
from loguru import logger
logger.remove()
from androguard.misc import AnalyzeAPK
start = time.perf_counter()
AnalyzeAPK(sys.argv[1])
print(time.perf_counter() - start)
"""


@contextmanager
def cache_without_results():
    """A cache that shares the toolchain with the real one."""
    real = cache_root()
    with tempfile.TemporaryDirectory() as folder:
        for kind in real.iterdir():
            if kind.name not in RESULT_KINDS:
                (Path(folder) / kind.name).symlink_to(kind)
        os.environ[CACHE_VARIABLE] = folder
        try:
            yield
        finally:
            os.environ[CACHE_VARIABLE] = str(real)


def megabytes_below(pid):
    total = 0
    with suppress(OSError):  # it has just ended
        for task in Path(f"/proc/{pid}/task").iterdir():
            for child in (task / "children").read_text().split():
                pages = int(Path(f"/proc/{child}/statm").read_text().split()[1])
                total += pages * os.sysconf("SC_PAGE_SIZE") / 2**20 + megabytes_below(child)
    return total


async def measure(new, base):
    """The number of targets, the seconds uncached and cached, and the peak memory."""
    peak, options = 0, with_found_mappings(JobOptions(), new, base)

    async def sample():
        nonlocal peak
        while True:
            peak = max(peak, megabytes_below(os.getpid()))
            await trio.sleep(SAMPLE_SECONDS)

    async with trio.open_nursery() as nursery:
        nursery.start_soon(sample)
        fresh = await prepare(new, base, options)
        nursery.cancel_scope.cancel()
    start = time.perf_counter()
    analysis = (await prepare(new, base, options)).analysis
    return len(analysis.targets), fresh.seconds, time.perf_counter() - start, peak


def report(name, new, base, plain_apk=None):
    """The ratio to androguard's time, if it is given an APK."""
    with cache_without_results():
        targets, fresh, cached, peak = trio.run(measure, new, base)
    line = f"{name:36} {targets:7} {fresh:7.1f} {cached:6.2f} {peak:7.0f}"
    theirs = (
        float(subprocess.check_output([sys.executable, "-c", ANDROGUARD, plain_apk])) if plain_apk else None
    )
    print(line + (f" {theirs:10.1f} {fresh / theirs:5.2f}" if theirs else ""), flush=True)
    return theirs and fresh / theirs


def shelf_updates(folder):
    """The release build is copied, so that no mapping lies beside it."""
    bare = [Path(shutil.copyfile(shelf(version, "release"), folder / f"{version}.apk")) for version in (2, 1)]
    yield "Shelf, debug", shelf(2), shelf(1), shelf(2)
    yield "Shelf, R8 without mappings", *bare, bare[0]
    yield "Shelf, R8 with mappings", shelf(2, "release"), shelf(1, "release"), bare[0]
    yield "Shelf, bundle", shelf(2, "bundle"), shelf(1, "bundle"), bare[0]


def main(
    folder: Annotated[Path | None, typer.Argument()] = None,
    with_shelf: Annotated[bool, typer.Option("--shelf")] = False,
    scale: Annotated[list[int] | None, typer.Option()] = None,
):
    new, base = apidemos("5.0.0"), apidemos("4.1.1")
    trio.run(prepare, new, base, JobOptions())  # readies the toolchain
    print(f"{'update':36} targets seconds cached peak MB androguard ratio")
    with tempfile.TemporaryDirectory() as scratch:
        chosen = [(name, after, before, after) for name, before, after in updates(folder)] if folder else []
        chosen += shelf_updates(Path(scratch)) if with_shelf else []
        if ratios := [
            report(*each) for each in chosen or ([] if scale else [("ApiDemos 5.0.0", new, base, new)])
        ]:
            print(
                f"The ratio's median is {statistics.median(ratios):.2f}, and its highest {max(ratios):.2f}."
            )
    for each in scale or ():
        report(f"generated, scale {each}", generated_apk(each, 2), generated_apk(each, 1))


if __name__ == "__main__":
    typer.run(main)
