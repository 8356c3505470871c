"""Drives an app's GUI. It knows a device only as the Device protocol.

strategies       finds a strategy by its name, built in or installed
guided           our own strategy
paper            the published algorithm
nearest_untried  the `model` baseline
monkey           the `monkey` baseline
upgrade          makes data with the base, and shows it again after the upgrade
forms            what buttons and fields are for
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

import numpy as np

from atuad.device.actions import Launch
from atuad.explore.session import Limits, Session
from atuad.explore.step import Step, Stop, Superseded
from atuad.explore.strategies import BUILT_IN, StrategyContext, find_strategy
from atuad.explore.walker import Walker
from atuad.model.analysis import Analysis
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph

CHANGE_BLIND = tuple(name for name, each in BUILT_IN.items() if each.change_blind)
"""The built-in baselines."""


async def explore(
    session: Session,
    strategy: str,
    *,
    seed: int,
    literals: Sequence[str],
    scale_factor: float | None = None,
    analysis: Analysis | None = None,
    memory: SavedModel | None = None,
    is_superseded: Callable[[], bool] = lambda: False,
) -> Stop:
    """Launch the app and explore it until there is a reason to stop. `literals` are its own strings.

    The other arguments are passed on in the strategy's `StrategyContext`.
    """
    spec, walker = find_strategy(strategy), Walker(session, np.random.default_rng(seed), literals)
    context = StrategyContext(
        walker, analysis or Analysis(graph=WindowGraph()), memory, scale_factor, is_superseded
    )
    try:
        if not spec.launches_app:
            walker.phase = strategy
            await walker.send(Launch())
        await spec.run(context)
    except Stop as stop:
        return stop
    return Stop("exhausted", f"the strategy {strategy} had nothing more to try")


__all__ = ["CHANGE_BLIND", "Limits", "Session", "Step", "Stop", "Superseded", "explore"]
