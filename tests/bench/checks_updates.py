"""What the checks find in real updates, and what they add to the time of the diff.

    python -m tests.bench.checks_updates FOLDER      files named APP-VERSION.apk

Each update gets a process of its own. Both times are CPU seconds, with the imports that each part needs, as
`atuad diff` spends them.
"""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import typer

from atuad.terminal import plain


def measure(old, new):
    from atuad.apk import load_app
    from atuad.diff import DiffOptions, compare_apps

    diff = compare_apps(load_app(new), load_app(old), DiffOptions())
    diffed = time.process_time()
    from atuad.checks import check_update

    report = check_update(diff)
    return diffed, time.process_time() - diffed, report


def main(folder: Path):
    from tests.bench.analysis_ties import updates

    print(f"{'update':<56} diff s  checks s  share")
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for name, old, new in updates(folder):
            diff, checks, report = pool.submit(measure, old, new).result()
            print(f"{name:<56} {diff:>6.1f} {checks:>9.2f} {checks / diff:>6.0%}", flush=True)
            for kind, problems in (("FINDING", report.findings), ("warning", report.warnings)):
                for each in problems:
                    print(plain(f"    {kind} {each.title} ({each.place})"))


if __name__ == "__main__":
    typer.run(main)
