"""Measures the suite of real updates: its size, the coverage that it keeps, and what finding it costs.

    python -m tests.bench.suite_reduction OUT OLD.apk NEW.apk [OLD.apk NEW.apk ...] [--again]

Each update is explored once, for 1,000 actions, into a folder under OUT. A second call takes up what is
there; with --again it reduces the stored runs anew. The stored suite is then replayed once more, by
itself, so that the coverage given does not rest on the reducer's own count.
"""

import argparse
from pathlib import Path

import trio

from atua_client.options import JobOptions
from atuad.coverage import Coverage
from atuad.device import Versions
from atuad.inputs import Inputs
from atuad.job import open_device, prepare, run_job
from atuad.replay import Command, Replayer
from atuad.runfolder import RunFolder, RunWriter
from atuad.suite import reduce_run

LIMIT_SECONDS = 3600


async def replayed_share(run, versions, inputs):
    probes = set()
    for sequence in run.suite().sequences:
        screens = [run.screen(step) for step in sequence.steps]
        commands = [
            Command(step.input, 0, before, after, step.waited_seconds)
            for step, before, after in zip(sequence.steps, [None, *screens], screens, strict=False)
        ]
        probes |= (await Replayer(versions, inputs).play(commands, "new", rejoin=False)).probes
    coverage = Coverage(run.probes())
    coverage.add(probes & {probe for entry in run.trace() for probe in entry.ran})
    return coverage.covered.instructions / run.result().covered.instructions


async def measure(old, new, arguments):
    options = JobOptions(
        budget_seconds=LIMIT_SECONDS,
        max_actions=arguments.actions,
        seed=arguments.seed,
        strategy=arguments.strategy,
        compare=False,
        suite=False,
    )
    run = RunFolder(arguments.out / f"{new.stem}-{options.strategy}-{options.seed}")
    async with open_device(None) as device:
        if not (run.path / "result.json").exists() or run.result().stage != "done":
            await run_job(
                await prepare(new, old, options), options, device, run.path, lambda _: None, resume=True
            )
        result = run.result()
        versions, inputs = Versions(device, run.app("new"), run.app("base")), Inputs(None, result.package)
        if arguments.again or run.suite() is None:
            writer = RunWriter(run.path, resume=True)
            await reduce_run(run, writer, versions, inputs, lambda _: None, limit_seconds=LIMIT_SECONDS)
        suite = run.suite()
        again = f"{await replayed_share(run, versions, inputs):.1%}" if arguments.check else "-"
    kept = suite.kept.instructions / result.covered.instructions
    print(
        f"| {new.stem} | {result.actions} | {result.covered.instructions} | {len(suite.sequences)} "
        f"| {suite.actions} ({suite.actions / result.actions:.1%}) "
        f"| {kept:.1%} | {again} | {suite.replayed_actions} |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("out", type=Path)
    parser.add_argument("apks", type=Path, nargs="+")
    parser.add_argument("--actions", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--strategy", default=JobOptions().strategy)
    parser.add_argument("--again", action="store_true")
    parser.add_argument("--check", action=argparse.BooleanOptionalAction, default=True)
    arguments = parser.parse_args()
    print(
        "| Update | Actions | Instructions | Sequences | Suite | Kept | Kept on another replay | Replayed |"
    )
    for old, new in zip(arguments.apks[::2], arguments.apks[1::2], strict=True):
        trio.run(measure, old, new, arguments)


if __name__ == "__main__":
    main()
