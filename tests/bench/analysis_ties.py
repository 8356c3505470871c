"""How many of each update's targets the analysis ties to an input or a window.

    python -m tests.bench.analysis_ties FOLDER

FOLDER holds APP-VERSION.apk files, and consecutive versions of an app form an update. The columns:

    input    tied to an input of any kind, opening or rotating an activity included
    widget   tied to an input on a widget
    window   tied to an input, or to a hidden handler of a named window
    unused   nothing in the app leads to it; such targets count against the shares above
    windows  the median and the 90th percentile, over the targets that are tied to any
"""

import itertools
import re
import statistics
from collections import defaultdict
from pathlib import Path

import typer

from atuad.analysis import analyze
from atuad.apk import load_app
from atuad.diff import DiffOptions, find_update
from atuad.terminal import plain


def updates(folder):
    """Each as its name, the old APK and the new one."""
    versions = defaultdict(list)
    for apk in sorted(folder.glob("*.apk")):
        if named := re.fullmatch(r"(.+?)-(\d.*)", apk.stem):
            versions[named[1]].append(([int(part) for part in re.findall(r"\d+", named[2])], named[2], apk))
    for app, builds in versions.items():
        for (_, before, old), (_, after, new) in itertools.pairwise(sorted(builds)):
            yield plain(f"{app} {before} to {after}"), old, new


def row(name, ties):
    def share(holds):
        return f"{sum(map(bool, map(holds, ties))) / len(ties):7.0%}"

    if not ties:
        return f"{name:48} {0:7}"
    counts = sorted(len(each.windows) for each in ties if each.windows) or [0]
    shares = (
        share(lambda each: each.inputs),
        share(lambda each: any(input_.widget for input_ in each.inputs)),
        share(lambda each: each.inputs or each.windows),
        share(lambda each: not each.inputs and not each.hidden_handlers),
    )
    spread = f"{statistics.median(counts):g}, {counts[len(counts) * 9 // 10]}"
    return f"{name:48} {len(ties):7} {' '.join(shares)} {spread:>8}"


def main(folder: Path):
    print(f"{'update':48} targets   input  widget  window  unused  windows")
    everything = []
    for name, old, new in updates(folder):
        app = load_app(new)
        analysis = analyze(app, find_update(app, load_app(old), DiffOptions()))
        everything += analysis.ties.values()
        print(
            row(name, list(analysis.ties.values())), *map(plain, analysis.warnings), sep="\n    ", flush=True
        )
    print(row("all", everything))


if __name__ == "__main__":
    typer.run(main)
