"""The strategies that can be compared, and the process that runs one of them once.

    guided, paper, model, least-used, monkey    as `--strategy` has them
    model+launches                              `model`, which may also start every exported activity
    guided+memory                               `guided`, with the model of a run on the base with `--all`
    guided-IDEA                                 `guided` without one of its ideas, such as guided-forms
    guided-launches-labels                      without both, since the second stands in for the first

The variants exist only to be measured, so they are plugins, which `plugins/` declares. The process takes no
screenshots and writes no reports: no strategy looks at either, and they would make it a third longer.
"""

import sys
from pathlib import Path
from types import SimpleNamespace
from typing import get_args

import msgspec
import trio

import atuad.explore
from atua_client.mappings import with_found_mappings
from atua_client.options import Strategy
from atuad.api import AtuadError, JobOptions, Stop, StrategySpec
from atuad.explore.guided import IDEAS, Guide
from atuad.explore.guided.launches import direct_launches
from atuad.explore.nearest_untried import NearestUntried
from atuad.job import open_device, prepare, run_job

LAUNCHING, REMEMBERING, WITHOUT = "model+launches", "guided+memory", "guided-"
NAMES = (
    *get_args(Strategy),
    LAUNCHING,
    REMEMBERING,
    *(WITHOUT + idea for idea in sorted(IDEAS)),
    "guided-launches-labels",
)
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


def guided_without(*ideas):
    def run(context):
        return Guide(context.walker, context.analysis, context.memory, IDEAS - set(ideas)).run()

    return StrategySpec(run, launches_app=True)


launching_model = StrategySpec(
    lambda context: LaunchingModel(context.walker, context.analysis.graph).run(),
    change_blind=True,
    launches_app=True,
)
without = SimpleNamespace(
    **{idea: guided_without(idea) for idea in IDEAS}, both=guided_without("launches", "labels")
)


def options_of(entry):
    strategy = "guided" if entry.contestant == REMEMBERING else entry.contestant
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


def stop_when_covered(progress):
    """The baselines do not know the targets, and would go on. This way one rule ends every run."""
    if progress.stage == "exploring" and progress.covered == progress.updated:
        raise Stop("all_covered")


async def run(entry):
    options = options_of(entry)
    new, base = Path(entry.new), Path(entry.base) if entry.base else None
    prepared = await prepare(new, base, options := with_found_mappings(options, new, base))
    if not prepared.has_targets:
        await run_job(prepared, options, None, Path(entry.out), lambda _: None, reports=False)
        return
    async with open_device(None, screenshots=False) as device:
        await run_job(prepared, options, device, Path(entry.out), stop_when_covered, reports=False)


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).with_name("plugins")))
    try:
        trio.run(run, msgspec.json.decode(sys.argv[1], type=Entry))
    except AtuadError as error:
        sys.exit(str(error))
