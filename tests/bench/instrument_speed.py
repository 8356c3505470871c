"""Time and peak memory of instrumenting ApiDemos, and apps made of several copies of its code.

    python -m tests.bench.instrument_speed

Every method of the app's own is a target. The toolchain is ready beforehand; no result is cached.
"""

import multiprocessing
import resource
import shutil
import struct
import tempfile
import time
import zipfile
import zlib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from atuad.apk import load_app
from atuad.instrument import instrument
from tests.instrument.builders import with_entries
from tests.subjects import apidemos

CASES = (("3.3.1", 1), ("5.0.0", 1), ("3.3.1", 3), ("3.3.1", 10))


def enlarged(apk, copies, out):
    """Each further dex file is the first with the app's package renamed."""
    with zipfile.ZipFile(apk) as archive:
        original = archive.read("classes.dex")
    entries = {"assets/uncached": str(time.time_ns())}
    for number in range(1, copies):
        dex = bytearray(original.replace(b"Lio/appium/", b"Lio/appiu%d/" % number))
        struct.pack_into("<I", dex, 8, zlib.adler32(dex[12:]))
        entries[f"classes{number + 1}.dex"] = bytes(dex)
    return with_entries(apk, out, entries)


def measure(apk):
    """Runs in a process of its own, whose children's peak memory is then the JVM's."""
    app = load_app(apk)
    classes = [name for name in app.code.classes if name.startswith("Lio/appiu")]
    targets = [method.descriptor for method in app.code.methods(classes) if method.has_code]
    times = []
    for _ in ("fresh", "cached"):
        start = time.perf_counter()
        probed = instrument(app, targets, classes)
        times.append(time.perf_counter() - start)
    shutil.rmtree(probed.apks[0].parent)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    return len(targets), len(probed.probes.probes), *times, megabytes


def main():
    instrument(load_app(apidemos("3.3.1")), [], [])  # readies the toolchain
    print("version copies targets  probes seconds cached JVM MB")
    for version, copies in CASES:
        with (
            tempfile.TemporaryDirectory() as folder,
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
        ):
            row = pool.submit(measure, enlarged(apidemos(version), copies, Path(folder) / "app.apk")).result()
        print("{:7} {:6} {:7} {:7} {:7.1f} {:6.2f} {:6.0f}".format(version, copies, *row), flush=True)


if __name__ == "__main__":
    main()
