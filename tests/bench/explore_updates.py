"""Runs a strategy on every update of a folder, one at a time, and fails if a run ends in an error.

    python -m tests.bench.explore_updates FOLDER OUT [--max-actions 1000] [--strategy paper] [--only WORD]...

The files are named APP-VERSION.apk. Each run gets a folder in OUT; one that is there already is not repeated.
"""

import subprocess
import sys
from pathlib import Path

import typer

from atuad.runfolder import RunFolder
from atuad.terminal import plain
from tests.bench.analysis_ties import updates

SOUND_ENDINGS = ("max_actions", "all_covered", "no_targets")


def main(
    folder: Path, out: Path, max_actions: int = 1000, strategy: str = "paper", only: list[str] | None = None
):
    print(f"{'update to':<30} {'stop':<13} actions {'methods':>11} {'instructions':>15}  gain of each phase")
    failed = False
    for _, old, new in updates(folder):
        name = new.stem
        if only and not any(word in name for word in only):
            continue
        run = out / name
        if not run.exists():
            options = ["--strategy", strategy, "--max-actions", str(max_actions), "--budget", "1h"]
            command = [sys.executable, "-m", "atuad", "run", new, "--base", old, "--out", run, *options]
            errors = subprocess.run(command, capture_output=True, text=True).stderr.strip()
            if not (run / "result.json").exists():
                print(plain(f"{name:<30} failed: {errors.splitlines()[-1]}"), flush=True)
                failed = True
                continue
        result = RunFolder(run).result()
        covered, updated = result.covered, result.updated
        failed |= result.stop_reason not in SOUND_ENDINGS
        gains = " ".join(f"{each.name}:{each.covered_instructions}" for each in result.phases)
        line = (
            f"{name:<30} {result.stop_reason:<13} {result.actions:>7} "
            f"{covered.methods:>5}/{updated.methods:<5} "
            f"{covered.instructions:>7}/{updated.instructions:<7}  {gains}  {result.stop_detail or ''}"
        )
        print(plain(line), flush=True)
    raise typer.Exit(failed)


if __name__ == "__main__":
    typer.run(main)
