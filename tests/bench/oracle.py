"""Measures the comparison with the base on real apps, and fails if a target is missed.

    python -m tests.bench.oracle same|strings|branches|updates FOLDER OUT [--max-actions N] [--only WORD]...

same      the newest version of each app against itself: no difference, and no crash marked new
strings   against a copy with changes in strings that `same` displayed: 90% of those displayed are reported
branches  against a copy in which branches that `same` ran are inverted: the same target
updates   each real update: the sizes of the review list and of the suite

The files are named APP-VERSION.apk. Each run gets a folder in OUT; one that is finished is not repeated.
"""

import random
import subprocess
import sys
from pathlib import Path
from typing import Literal

import typer

from atuad.report.review import review_list
from atuad.runfolder import RunFolder
from atuad.terminal import plain
from tests.bench import oracle_mutants
from tests.bench.analysis_ties import updates

REPORTED_SHARE = 0.9
REVIEW_SHARE, SUITE_SHARE, KEPT_SHARE = 0.10, 0.20, 0.95


def is_measurable(out):
    return (out / "result.json").exists() and RunFolder(out).result().stage in ("reporting", "done")


def run(new, base, out, max_actions, *options):
    if not is_measurable(out):
        limits = ["--max-actions", str(max_actions), "--budget", "1h", "--resume"]
        command = [sys.executable, "-m", "atuad", "run", new, "--base", base, "--out", out, *limits, *options]
        ended = subprocess.run(command, capture_output=True, text=True)
        if not is_measurable(out):
            sys.exit(f"{out.name} failed:\n{ended.stderr[-3000:]}")
    return RunFolder(out)


def against_itself(apk, out, max_actions):
    return run(apk, apk, out / f"same-{apk.stem}", max_actions, "--all", "--no-suite")


def cost(result):
    comparison = result.comparison
    if comparison is None:
        return f"not compared: {result.skipped.get('compare', result.stop_reason)}"
    return (
        f"{result.actions} actions, {comparison.compared_actions} compared, {comparison.replayed_actions} "
        f"replayed with {comparison.replayed_starts} starts; {len(comparison.masked)} masked, "
        f"{comparison.unconfirmed} unconfirmed, {comparison.untried} untried; "
        f"time {result.seconds.compare / result.seconds.explore:.1f} x exploring"
    )


def measure_same(apks, out, max_actions):
    passed = True
    for apk in apks:
        result = against_itself(apk, out, max_actions).result()
        false = [each for each in result.findings if each.kind == "difference" or each.new_in_update]
        print(plain(f"{apk.stem:<32} {len(false)} false of {len(result.findings)} findings; {cost(result)}"))
        for finding in false:
            print(plain(f"    {finding.title}"))
        passed &= not false and result.comparison is not None
    return passed


def measure_mutants(kind, apks, out, max_actions, seed):
    mutate, displayed = oracle_mutants.KINDS[kind]
    shown = reported = 0
    for apk in apks:
        mutant = out / f"{kind}{seed}-{apk.name}"
        mutations = mutate(apk, against_itself(apk, out, max_actions), random.Random(seed), mutant)
        if not mutations:
            print(plain(f"{apk.stem:<32} nothing to mutate"))
            continue
        folder = run(mutant, apk, mutant.with_suffix(""), max_actions, "--all", "--no-suite")
        verdicts = displayed(folder, mutations)
        counts = f"{len(mutations)} mutated, {len(verdicts)} displayed, {sum(verdicts.values())} reported"
        result = folder.result()
        print(plain(f"{apk.stem:<32} {counts} in {len(result.findings)} findings; {cost(result)}"))
        for name in (name for name, is_reported in verdicts.items() if not is_reported):
            print(plain(f"    missed: {name}"))
        shown, reported = shown + len(verdicts), reported + sum(verdicts.values())
    print(f"{reported} of {shown} displayed mutations were reported")
    return shown > 0 and reported >= REPORTED_SHARE * shown


def measure_updates(pairs, out, max_actions):
    passed = True
    for old, new in pairs:
        folder = run(new, old, out / f"update-{new.stem}", max_actions)
        result, suite = folder.result(), folder.suite()
        if result.stop_reason == "no_targets":
            print(plain(f"{new.stem:<32} no targets"))
            continue
        review = len(review_list(folder.trace())) / result.actions
        size = suite.actions / result.actions if suite else 0
        kept = suite.kept.instructions / (result.covered.instructions or 1) if suite else 0
        shares = f"review {review:.1%}, suite {size:.1%} keeping {kept:.1%}"
        print(plain(f"{new.stem:<32} {shares}; {len(result.findings)} findings; {cost(result)}"))
        passed &= review <= REVIEW_SHARE and size <= SUITE_SHARE and kept >= KEPT_SHARE
    return passed


def main(
    measure: Literal["same", "strings", "branches", "updates"],
    folder: Path,
    out: Path,
    max_actions: int = typer.Option(0, show_default="1000 for updates, else 250"),
    seed: int = typer.Option(1, help="Chooses the mutations."),
    only: list[str] | None = None,
):
    sys.stdout.reconfigure(line_buffering=True)
    out.mkdir(parents=True, exist_ok=True)
    pairs = [(old, new) for _, old, new in updates(folder)]
    newest = [new for _, new in pairs if all(new != old for old, _ in pairs)]

    def is_chosen(apk):
        return not only or any(word in apk.stem for word in only)

    apks = sorted(filter(is_chosen, newest), key=lambda apk: apk.stat().st_size)
    if measure == "updates":
        passed = measure_updates([each for each in pairs if is_chosen(each[1])], out, max_actions or 1000)
    elif measure == "same":
        passed = measure_same(apks, out, max_actions or 250)
    else:
        passed = measure_mutants(measure, apks, out, max_actions or 250, seed)
    raise typer.Exit(int(not passed))


if __name__ == "__main__":
    typer.run(main)
