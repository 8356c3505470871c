"""Drives an app's GUI. It knows a device only as the Device protocol.

guided           our own strategy
paper            the published algorithm
nearest_untried  the `model` baseline
monkey           the `monkey` baseline
navigator        follows the model's paths
triggers         the actions on a screen that an input or a transition stands for
walker           single moves, random exploration, filling forms, and the paper's budgets
least_used       the choice of a random action
offers           all that can be done on a screen
text             what to type
session          sends inputs, keeps to the limits, feeds the model, and reports each step
recovery         gets back to a usable screen of the app
step             what one action led to

A strategy is an async function that acts through a Walker until the session stops it.
"""

from collections.abc import Callable, Sequence
from typing import assert_never

import numpy as np

from atua_client.options import Strategy
from atuad.device.actions import Launch
from atuad.explore.guided import Guide
from atuad.explore.monkey import Monkey
from atuad.explore.nearest_untried import NearestUntried
from atuad.explore.paper import default_scale_factor, explore_as_published
from atuad.explore.session import Limits, Session
from atuad.explore.step import Step, Stop, Superseded
from atuad.explore.walker import Walker
from atuad.model.analysis import Analysis
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph

CHANGE_BLIND: tuple[Strategy, ...] = ("monkey", "least-used", "model")
"""The baselines. Their sessions get a model without the static analysis."""


async def explore(
    session: Session,
    strategy: Strategy,
    *,
    seed: int,
    literals: Sequence[str],
    scale_factor: float | None = None,
    analysis: Analysis | None = None,
    memory: SavedModel | None = None,
    is_superseded: Callable[[], bool] = lambda: False,
) -> Stop:
    """Launch the app and explore it until there is a reason to stop. `literals` are its own strings.

    `analysis` and `memory`, the model of an earlier version, are for `guided`. It raises `Superseded`
    between two moves once `is_superseded` says that there is a better analysis.
    """
    walker = Walker(session, np.random.default_rng(seed), literals)
    try:
        match strategy:
            case "guided":
                await Guide(walker, analysis or Analysis(graph=WindowGraph()), memory).run(is_superseded)
            case "paper":
                scale = scale_factor or default_scale_factor(session.limits.budget_seconds)
                await explore_as_published(walker, scale)
            case "model":
                await NearestUntried(walker).run()
            case "monkey":
                await Monkey(walker).run()
            case "least-used":
                await _explore_least_used(walker)
            case _:
                assert_never(strategy)
    except Stop as stop:
        return stop
    raise AssertionError(f"the strategy {strategy} ended with no reason")


async def _explore_least_used(walker: Walker) -> None:
    await walker.send(Launch())
    while True:
        await walker.act_at_random(walker.session.inputs.intents)


__all__ = ["CHANGE_BLIND", "Limits", "Session", "Step", "Stop", "Superseded", "explore"]
