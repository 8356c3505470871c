"""The strategies that can be compared, and the process that runs one of them once.

    guided, paper, model, least-used, monkey    as `--strategy` has them
    model+launches                              `model`, which may also start every exported activity
    guided+memory                               `guided`, with the model of a run on the base with `--all`
    guided-IDEA                                 `guided` without one of its ideas, such as guided-forms
    guided-IDEA-IDEA                            without several, to measure one that stands in for another

The variants exist only to be measured, so the product has no flags for them. They take the place of its
strategies in the process that runs them. That process takes no screenshots and writes no reports: no
strategy looks at either, and they would make the benchmark a third longer.
"""

import functools
import sys
from pathlib import Path
from typing import get_args

import msgspec
import trio

import atuad.device.adb.observer
import atuad.explore
import atuad.job.closing
from atua_client.mappings import with_found_mappings
from atua_client.options import JobOptions, Strategy
from atuad.errors import AtuadError
from atuad.explore import Stop
from atuad.explore.guided import IDEAS, Guide
from atuad.explore.guided.launches import direct_launches
from atuad.explore.nearest_untried import NearestUntried
from atuad.job import open_device, prepare, run_job

LAUNCHING, REMEMBERING, WITHOUT = "model+launches", "guided+memory", "guided-"
NAMES = (*get_args(Strategy), LAUNCHING, REMEMBERING, *(WITHOUT + idea for idea in sorted(IDEAS)))
CHANGE_BLIND = (*atuad.explore.CHANGE_BLIND, LAUNCHING)
BUDGET_SECONDS = 24 * 3600  # only the action limit is to end a run


class Entry(msgspec.Struct, frozen=True):
    """One run. Without a base, every method is a target."""

    contestant: str
    new: str
    base: str | None
    out: str
    seed: int
    max_actions: int
    model: str | None = None


class LaunchingModel(NearestUntried):
    """An unsent intent is an untried action that is one step from everywhere."""

    def __init__(self, walker, graph):
        super().__init__(walker)
        activities = [each for each in graph.windows if not each.owners and not each.host]
        intents = list(direct_launches(graph, activities, walker.session.inputs))
        self._unsent = [intents[index] for index in walker.random.permutation(len(intents))]

    async def _try_all(self):
        while self._unsent:
            if self._has_untried(self._walker.model.state):
                await self._try_one()
            else:
                await self._walker.send(self._unsent.pop())
        await super()._try_all()


def left_out(contestant):
    return set(contestant.removeprefix(WITHOUT).split("-"))


def is_contestant(name):
    return name in NAMES or (name.startswith(WITHOUT) and left_out(name) <= IDEAS)


def options_of(entry):
    strategy = entry.contestant if entry.contestant in get_args(Strategy) else None
    strategy = strategy or ("model" if entry.contestant == LAUNCHING else "guided")
    return JobOptions(
        strategy=strategy,
        seed=entry.seed,
        max_actions=entry.max_actions,
        budget_seconds=BUDGET_SECONDS,
        scale_factor=1 if strategy == "paper" else None,  # the paper's, for its one hour
        model=Path(entry.model).read_bytes() if entry.model else None,
        upgrade=False,
        compare=False,
        suite=False,
    )


async def no_screenshot(*_):
    return None


def stop_when_covered(progress):
    """The baselines do not know the targets, and would go on. This way one rule ends every run."""
    if progress.stage == "exploring" and progress.covered == progress.updated:
        raise Stop("all_covered")


async def run(entry):
    atuad.device.adb.observer.take_screenshot = no_screenshot
    atuad.job.closing._write_reports = lambda _: None
    options = options_of(entry)
    new, base = Path(entry.new), Path(entry.base) if entry.base else None
    prepared = await prepare(new, base, options := with_found_mappings(options, new, base))
    if entry.contestant == LAUNCHING:
        atuad.explore.NearestUntried = functools.partial(LaunchingModel, graph=prepared.analysis.graph)
    elif entry.contestant.startswith(WITHOUT):
        ideas = IDEAS - left_out(entry.contestant)
        atuad.explore.Guide = functools.partial(Guide, ideas=ideas)
    if not prepared.has_targets:
        await run_job(prepared, options, None, Path(entry.out), lambda _: None)
        return
    async with open_device(None) as device:
        await run_job(prepared, options, device, Path(entry.out), stop_when_covered)


if __name__ == "__main__":
    try:
        trio.run(run, msgspec.json.decode(sys.argv[1], type=Entry))
    except AtuadError as error:
        sys.exit(str(error))
