"""Counts what each mode of the diff finds in real updates, and measures the default mode.

    python -m tests.bench.diff_updates FOLDER      files named APP-VERSION.apk
    python -m tests.bench.diff_updates --growth    a generated app at 1, 3 and 10 times ApiDemos' size

Each diff runs in a process of its own, so the time includes the imports and the memory is its peak.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from tests.bench.analysis_ties import updates
from tests.bench.generated_app import generated_apk


def measure(old, new, mode):
    command = [sys.executable, "-m", "atuad", "diff", str(old), str(new), "--json", "--mode", mode]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return json.loads(output), usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10


def main(folder: Annotated[Path | None, typer.Argument()] = None, growth: bool = False):
    pairs = list(updates(folder)) if folder else []
    if growth:
        pairs += [
            (f"generated x{scale}", generated_apk(scale, 1), generated_apk(scale, 2)) for scale in (1, 3, 10)
        ]
    print(f"{'update':<48} {'opcodes: new':>12} modified {'semantic: new':>14} modified  CPU s    MB")
    for name, old, new in pairs:
        opcodes, _, _ = measure(old, new, "opcodes")
        semantic, seconds, megabytes = measure(old, new, "semantic")
        print(
            f"{name:<48} {len(opcodes['new']):>12} {len(opcodes['modified']):>8} "
            f"{len(semantic['new']):>14} {len(semantic['modified']):>8} {seconds:>6.1f} {megabytes:>5}",
            flush=True,
        )


if __name__ == "__main__":
    typer.run(main)
