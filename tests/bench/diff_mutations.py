"""Seeds faults into an app's dex files and counts how many the diff finds.

python -m tests.bench.diff_mutations APP.apk [--rounds 10] [--mapping FILE]

The mapping only says where the app's own code is, for seeding. The diff runs without it.
"""

import random
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import typer

from atuad.apk import load_app
from atuad.diff import DiffOptions, compare_apps, find_update
from tests.diff.mutations import KINDS, mutate


def own_places(own):
    """After R8, one method may hold both the app's code and a library's."""
    stretches = defaultdict(list)
    for piece in own.pieces.numbers if own.pieces else ():
        stretches[own.pieces.slices.method(piece)].append(own.pieces.slices.addresses(piece))
    return lambda method, address: not own.pieces or any(address in each for each in stretches[method])


def main(apk: Path, rounds: int = 10, mapping: Path | None = None):
    app = load_app(apk)
    own = compare_apps(app, None, DiffOptions(mapping=mapping and mapping.read_bytes())).new.own
    classes, is_own = list(own.classes), own_places(own)
    seeded, found, others = Counter(), Counter(), 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(rounds):
            mutant = Path(folder, f"{seed}.apk")
            faults = mutate(app, classes, random.Random(seed), mutant, is_own)
            targets = set(find_update(load_app(mutant), app, DiffOptions()).targets)
            seeded.update(faults.values())
            found.update(kind for method, kind in faults.items() if method in targets)
            others += len(targets - faults.keys())
            for method in sorted(faults.keys() - targets):
                print(f"seed {seed}: missed a {faults[method]} fault in {method}")
    for kind in KINDS:
        print(f"{kind:<10} {found[kind]:>5} of {seeded[kind]}")
    print(f"targets without a fault: {others}")
    raise typer.Exit(int(found != seeded))


if __name__ == "__main__":
    typer.run(main)
