"""The diff and `guided` on the Compose fixture, whose changes are known.

    python -m tests.bench.shelf_update OUT [--seeds 5] [--max-actions 300] [--form NAME]...

A change is *reached* when the instruction that loads its string has run. OUT gets the run folders.
"""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import typer

from atua_client.mappings import with_found_mappings
from atua_client.options import JobOptions
from atuad.apk import load_app
from atuad.diff import DiffOptions, compare_apps
from atuad.runfolder import RunFolder
from tests.apps.shelf import shelf, truth
from tests.apps.shelf.changes import CHANGES
from tests.bench.strategies.__main__ import run_once
from tests.bench.strategies.contestants import Entry

FORMS = ("debug", "release", "bundle", "unmapped")


def builds(form, out):
    """The base and the new version."""
    if form != "unmapped":
        return shelf(1, form), shelf(2, form)
    return tuple(Path(shutil.copyfile(shelf(each, "release"), out / f"{each}.apk")) for each in (1, 2))


def compare(base, new):
    found = with_found_mappings(JobOptions(), new, base)
    options = DiffOptions(mapping=found.mapping, base_mapping=found.base_mapping)
    return compare_apps(load_app(new), load_app(base), options)


def missed(app, folder):
    run = RunFolder(folder)
    probes = run.probes().probes
    hit = [probes[each] for entry in run.trace() for each in entry.covered.probes]
    places = {each.name: truth.place_of(app, each.mark) for each in CHANGES if each.is_behind_gui}
    return [
        name
        for name, (method, place) in places.items()
        if not any(each.method == method and place in each.instructions for each in hit)
    ]


def main(out: Path, seeds: int = 5, max_actions: int = 300, form: list[str] | None = None):
    out.mkdir(parents=True, exist_ok=True)
    for name in form or FORMS:
        base, new = builds(name, out)
        diff = compare(base, new)
        app, update = diff.new.app, diff.update
        found = sum(truth.is_target(app, update, each.mark) for each in CHANGES)
        false = truth.false_targets(app, update, name)
        print(
            f"{name}: {found} of {len(CHANGES)} changes are targets; "
            f"{len(false)} of {len(update.targets)} targets are false"
        )
        if name == "unmapped":
            known = compare(*builds("release", out)).new.own.pieces
            print(
                "    own code: precision {:.0%}, recall {:.0%}".format(
                    *truth.own_code_scores(diff.new.own.pieces, known)
                )
            )
        entries = [
            Entry("guided", str(new), str(base), str(out / f"{name}-{seed}"), seed, max_actions)
            for seed in range(1, seeds + 1)
        ]
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(run_once, entries))
        for entry in entries:
            print(
                f"    seed {entry.seed} missed: {', '.join(missed(app, Path(entry.out))) or 'nothing'}",
                flush=True,
            )


if __name__ == "__main__":
    typer.run(main)
