"""Time and peak memory of preparing an update: diff, analysis and instrumenting, as a job does them.

    python -m tests.bench.prepare_speed [--scale N]...

The toolchain is ready beforehand. ApiDemos is compared with androguard's `AnalyzeAPK` on one of its two APKs,
and generated apps show the growth; scale 1 has about ApiDemos' number of methods. Memory is the peak of the
sum over the worker and its JVM, sampled from /proc. Run it on a quiet machine.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import trio
import typer

from atua_client.options import JobOptions
from atuad.cache import CACHE_VARIABLE, cache_root
from atuad.job import prepare
from tests.bench.generated_app import generated_apk
from tests.subjects import apidemos

RESULT_KINDS = ("prepared", "probed")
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
    peak = 0

    async def sample():
        nonlocal peak
        while True:
            peak = max(peak, megabytes_below(os.getpid()))
            await trio.sleep(SAMPLE_SECONDS)

    async with trio.open_nursery() as nursery:
        nursery.start_soon(sample)
        fresh = await prepare(new, base, JobOptions())
        nursery.cancel_scope.cancel()
    start = time.perf_counter()
    analysis = (await prepare(new, base, JobOptions())).analysis
    return len(analysis.targets), fresh.seconds, time.perf_counter() - start, peak


def report(name, new, base):
    with cache_without_results():
        targets, fresh, cached, peak = trio.run(measure, new, base)
    print(f"{name:26} {targets:7} {fresh:7.1f} {cached:6.2f} {peak:7.0f}", flush=True)
    return fresh


def main(scale: Annotated[list[int] | None, typer.Option(help="Default: 1, 3 and 10.")] = None):
    new, base = apidemos("5.0.0"), apidemos("4.1.1")
    trio.run(prepare, new, base, JobOptions())  # readies the toolchain
    print(f"{'update':26} targets seconds cached peak MB")
    ours = report("ApiDemos 4.1.1 to 5.0.0", new, base)
    for each in scale or (1, 3, 10):
        report(f"generated, scale {each}", generated_apk(each, 2), generated_apk(each, 1))
    theirs = float(subprocess.check_output([sys.executable, "-c", ANDROGUARD, new]))
    print(
        f"AnalyzeAPK takes {theirs:.1f} s on ApiDemos 5.0.0; preparing takes {ours / theirs:.2f} times that"
    )


if __name__ == "__main__":
    typer.run(main)
