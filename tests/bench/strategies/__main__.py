"""Runs strategies on every update of a folder with the same targets, seeds and limits, and compares them.

    python -m tests.bench.strategies FOLDER OUT [--seeds 5] [--max-actions 1000] [--jobs 2]
                                                [--strategy NAME]... [--only WORD]... [--ablations]

FOLDER holds APP-VERSION.apk files. OUT gets a run folder for each update, strategy and seed, then results.md
and curves.png. Started again, it keeps the finished runs and repeats the others from their start, since a
restart in the middle would be an action that the other strategies did not have to spend.
"""

import shutil
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec
import typer

from atuad.errors import InputError
from atuad.runfolder import RunFolder
from atuad.runfolder.records import MODEL_FILE
from atuad.terminal import plain
from tests.bench.analysis_ties import updates
from tests.bench.strategies import tables
from tests.bench.strategies.contestants import NAMES, REMEMBERING, WITHOUT, Entry
from tests.bench.strategies.figures import Run

ABLATIONS = [name for name in NAMES if name.startswith(WITHOUT)]
STANDARD = [name for name in NAMES if name not in ABLATIONS]
GROUPS = {
    "Tuning": (
        "android-apidemos-3.3.1",
        "simple-calculator",
        "whohasmystuff",
        "kamau-notes",
        "expense-tracker",
    ),
    "Held out": ("counter", "oi-filemanager", "age-calculator"),
    "Today's apps, tuning": (
        *("audiodiary", "calibrebox", "dualist", "eightvim", "fullcodes"),
        *("liquidglass", "qringprint", "tankwars", "vimusic", "vitune"),
    ),
    "Today's apps, held out": ("dunda", "goscamera", "halauncher", "ssmpc"),
}
FINISHED = ("max_actions", "all_covered", "exhausted", "no_targets", "app_unusable")


class Update(NamedTuple):
    app: str
    base: Path
    new: Path

    @property
    def name(self):
        return plain(self.new.stem)

    @property
    def group(self):
        return next((group for group, names in GROUPS.items() if self.name.startswith(names)), "Other")


def folder_of(out, update, contestant, seed):
    return out / update.name / f"{contestant}-{seed}"


def is_finished(path, max_actions):
    """A run with a higher limit will do: no strategy knows its limit, so it starts the same way."""
    try:
        result = RunFolder(path).result()
    except InputError:
        return False
    return result.stop_reason in FINISHED and (
        result.stop_reason != "max_actions" or result.actions >= max_actions
    )


def run_once(entry):
    """Whether the run is there now."""
    out = Path(entry.out)
    if is_finished(out, entry.max_actions):
        return True
    shutil.rmtree(out, ignore_errors=True)
    command = [
        sys.executable,
        "-m",
        "tests.bench.strategies.contestants",
        msgspec.json.encode(entry).decode(),
    ]
    errors = subprocess.run(command, capture_output=True, text=True).stderr.strip()
    if not is_finished(out, entry.max_actions):
        print(plain(f"{out}: failed:"), *map(plain, errors.splitlines()[-12:]), sep="\n  ", file=sys.stderr)
        return False
    result = RunFolder(out).result()
    covered = f"{result.covered.instructions} of {result.updated.instructions} instructions"
    print(plain(f"{out}: {covered} in {result.actions} actions, {result.stop_reason}"), file=sys.stderr)
    return True


def run_contestant(out, update, contestant, seed, max_actions):
    model = None
    if contestant == REMEMBERING:
        earlier = folder_of(out, update, "base", seed)
        if not run_once(Entry("guided", str(update.base), None, str(earlier), seed, max_actions)):
            return False
        model = str(earlier / MODEL_FILE)
    folder = folder_of(out, update, contestant, seed)
    return run_once(
        Entry(contestant, str(update.new), str(update.base), str(folder), seed, max_actions, model)
    )


def read_runs(out, update, contestants, seeds, max_actions):
    """None for an update without targets."""
    folders = {name: [folder_of(out, update, name, seed) for seed in seeds] for name in contestants}
    first, *others = (RunFolder(path) for paths in folders.values() for path in paths)
    probes = first.probes()
    for other in others:
        if (theirs := other.probes()).targets != probes.targets or theirs.probes != probes.probes:
            sys.exit(plain(f"{first.path} and {other.path} have different targets; remove the older runs"))
    if not probes.targets:
        return None
    return {name: [Run.read(path, max_actions) for path in paths] for name, paths in folders.items()}


def main(
    folder: Path,
    out: Path,
    seeds: Annotated[int, typer.Option(min=1)] = 5,
    max_actions: Annotated[int, typer.Option(min=1)] = 1000,
    jobs: Annotated[int, typer.Option(min=1, help="Runs at a time. Each needs a core.")] = 1,
    strategy: Annotated[list[str] | None, typer.Option(help=f"Any of {', '.join(NAMES)}.")] = None,
    only: Annotated[list[str] | None, typer.Option(help="Only updates with this in their name.")] = None,
    ablations: Annotated[bool, typer.Option(help="Also run guided without each of its ideas.")] = False,
):
    contestants = list(dict.fromkeys([*(strategy or STANDARD), *(ABLATIONS if ablations else ())]))
    if unknown := [name for name in contestants if name not in NAMES]:
        raise typer.BadParameter(f"there is no strategy {min(unknown)}")
    found = (Update(name.rsplit(" ", 3)[0], old, new) for name, old, new in updates(folder))
    chosen = [each for each in found if not only or any(word in each.name for word in only)]
    if not chosen:
        raise typer.BadParameter(f"{folder} holds no such update: it takes two files named APP-VERSION.apk")
    numbers = range(1, seeds + 1)
    # Seed by seed, so that what is there after an interruption can be reported with a lower --seeds.
    work = [
        (out, update, name, seed, max_actions)
        for seed in numbers
        for update in chosen
        for name in contestants
    ]
    pool = ThreadPoolExecutor(jobs)
    try:
        failures = list(pool.map(lambda each: run_contestant(*each), work)).count(False)
    finally:
        pool.shutdown(cancel_futures=True)
    if failures:
        sys.exit(f"{failures} runs failed; the same command repeats them")
    groups = defaultdict(dict)
    for update in sorted(chosen, key=lambda each: [*GROUPS, "Other"].index(each.group)):
        if runs := read_runs(out, update, contestants, numbers, max_actions):
            groups[update.group][update] = runs
    if not groups:
        sys.exit("none of the updates has targets")
    text = f"{seeds} seeds, {max_actions} actions. {tables.report(groups, max_actions)}"
    (out / "results.md").write_text(text)
    tables.plot(groups, out / "curves.png")
    print(text)


if __name__ == "__main__":
    typer.run(main)
