"""The strategies by name: the built-in ones, and those that installed packages add."""

import functools
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace

from atuad import plugins
from atuad.device.actions import Launch
from atuad.errors import AtuadError, InputError, ToolError
from atuad.explore.guided import Guide
from atuad.explore.monkey import Monkey
from atuad.explore.nearest_untried import NearestUntried
from atuad.explore.paper import default_scale_factor, explore_as_published
from atuad.explore.step import Stop, Superseded
from atuad.explore.walker import Walker
from atuad.model.analysis import Analysis
from atuad.model.storage import SavedModel


@dataclass(frozen=True)
class StrategyContext:
    walker: Walker
    analysis: Analysis
    memory: SavedModel | None = None
    """The model of an earlier version, from `--model`."""
    scale_factor: float | None = None
    is_superseded: Callable[[], bool] = lambda: False
    """Whether the whole analysis has come since. The strategy may then raise `Superseded` to start again."""


@dataclass(frozen=True)
class StrategySpec:
    run: Callable[[StrategyContext], Awaitable[object]]
    change_blind: bool = False
    """The session's model is built without the static analysis, as for a baseline."""
    waits_for_analysis: bool = True
    """If not, the run starts as soon as the probes are in, with an outline of the analysis."""
    launches_app: bool = False
    """If not, the app is launched before `run` is called."""


async def _guided(context: StrategyContext) -> None:
    await Guide(context.walker, context.analysis, context.memory).run(context.is_superseded)


async def _paper(context: StrategyContext) -> None:
    scale = context.scale_factor or default_scale_factor(context.walker.session.limits.budget_seconds)
    await explore_as_published(context.walker, scale)


async def _least_used(context: StrategyContext) -> None:
    await context.walker.send(Launch())
    while True:
        await context.walker.act_at_random(context.walker.session.inputs.intents)


_baseline = functools.partial(StrategySpec, change_blind=True, waits_for_analysis=False, launches_app=True)
BUILT_IN = {
    "guided": StrategySpec(_guided, waits_for_analysis=False, launches_app=True),
    "paper": StrategySpec(_paper, launches_app=True),
    "monkey": _baseline(lambda context: Monkey(context.walker).run()),
    "least-used": _baseline(_least_used),
    "model": _baseline(lambda context: NearestUntried(context.walker).run()),
}


def find_strategy(name: str) -> StrategySpec:
    if name in BUILT_IN:
        return BUILT_IN[name]
    installed = plugins.installed(plugins.STRATEGIES)
    if name not in installed:
        raise InputError(f"there is no strategy {name!r}; use one of {', '.join({**BUILT_IN, **installed})}")
    loaded = plugins.load(installed[name])
    spec = loaded if isinstance(loaded, StrategySpec) else StrategySpec(loaded)

    async def run(context: StrategyContext) -> None:
        try:
            await spec.run(context)
        except (Stop, Superseded, AtuadError):
            raise
        except Exception as error:
            raise ToolError(f"the strategy {name} failed with {plugins.describe(error)}") from error

    return replace(spec, run=run)
