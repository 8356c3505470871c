"""How often `paper` reaches the demo's two guarded changes, on the embedded device.

    python -m tests.bench.explore_demo [--seeds 10] [--first-seed 1] [--max-actions 500]

A seed's run ends as soon as it has reached both.
"""

import trio
import typer

from atua_client import JobOptions
from atuad.demo import build_demo, planted
from atuad.job import open_device, prepare
from tests.explore.runs import first_run, run_paper

GUARDED = {"form": planted.BEHIND_FORM.method, "setting": planted.BEHIND_SETTING.method}


async def measure(seeds, max_actions):
    old, new = build_demo()
    prepared = await prepare(new, old, JobOptions())
    successes = 0
    async with open_device(None) as device:
        for seed in seeds:
            steps = await run_paper(
                device, prepared, seed=seed, max_actions=max_actions, until=GUARDED.values()
            )
            reached = {name: first_run(steps, method) for name, method in GUARDED.items()}
            successes += all(reached.values())
            cells = (
                f"{name}: " + (f"action {step.number}, phase {step.phase}" if step else "not reached")
                for name, step in reached.items()
            )
            print(f"seed {seed:<3}", *(f"{cell:<30}" for cell in cells), flush=True)
    print(f"both in {successes} of {len(seeds)} seeds")


def main(seeds: int = 10, first_seed: int = 1, max_actions: int = 500):
    trio.run(measure, range(first_seed, first_seed + seeds), max_actions)


if __name__ == "__main__":
    typer.run(main)
