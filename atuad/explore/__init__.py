"""Drives an app's GUI. It knows a device only as the Device protocol.

session     sends inputs, keeps to the limits, and reports each step
step        what one action led to
recovery    gets back to a usable screen of the app
controls    the inputs that a screen offers
text        what to type
least_used  the paper's random exploration

A strategy is an async function that calls `Session.perform` until the session stops it.
"""

from collections.abc import Awaitable, Callable, Sequence

import numpy as np

from atua_client.options import Strategy
from atuad.explore.least_used import explore_least_used
from atuad.explore.session import Limits, Session
from atuad.explore.step import Step, Stop

STRATEGIES: dict[Strategy, Callable[[Session, np.random.Generator, Sequence[str]], Awaitable[None]]] = {
    "least-used": explore_least_used,
}


async def explore(session: Session, strategy: Strategy, *, seed: int, literals: Sequence[str]) -> Stop:
    """Launch the app and explore it until there is a reason to stop. `literals` are its own strings."""
    try:
        await STRATEGIES[strategy](session, np.random.default_rng(seed), literals)
    except Stop as stop:
        return stop
    raise AssertionError(f"the strategy {strategy} ended with no reason")


__all__ = ["Limits", "Session", "Step", "Stop", "explore"]
