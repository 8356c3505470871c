"""Seeds faults into an app's dex files and counts how many the diff finds.

python -m tests.bench.diff_mutations APP.apk [--rounds 10]
"""

import random
import tempfile
from collections import Counter
from pathlib import Path

import typer

from atuad.apk import load_app
from atuad.diff import DiffOptions, find_update
from tests.diff.mutations import KINDS, mutate


def main(apk: Path, rounds: int = 10):
    app = load_app(apk)
    classes = find_update(app, None, DiffOptions()).own_classes
    seeded, found, others = Counter(), Counter(), 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(rounds):
            mutant = Path(folder, f"{seed}.apk")
            faults = mutate(app, classes, random.Random(seed), mutant)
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
