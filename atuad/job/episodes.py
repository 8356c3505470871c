"""Splits a job's budget between an upgraded install and a fresh one.

    install the base, make data | upgrade, revisit the data, explore | install afresh, explore
    0                       <= 15%                                  80%                    100%

Real users upgrade, so that state gets most of the budget, and comes first: a run that is cut short has
still run the migration. Code that runs only on a first start, or with no data, gets the last fifth, and
all that the upgraded install leaves over.
"""

import math
from collections.abc import Awaitable, Callable

from atuad.device import Versions
from atuad.device.actions import Install
from atuad.errors import InputError
from atuad.explore import Limits, Session, Stop
from atuad.explore.upgrade import BASE_PHASE, UPGRADE_PHASE, DataMaker, revisit
from atuad.explore.upgrade.routes import DataRoutes

FRESH_PHASE, RESUME_PHASE = "fresh", "resume"

MAKING_SHARE, MAX_MAKING_ACTIONS = 0.15, 100  # every replay of the episode pays for these again
REVISITING_SHARE, MAX_REVISITING_ACTIONS = 0.1, 40  # showing data takes fewer actions than making it
UPGRADED_SHARE = 0.8  # most users upgrade, and the rest is enough for the code of a first start
MIN_UPGRADE_ACTIONS = 3  # the two installs, and one input

Explore = Callable[[Session], Awaitable[Stop]]
"""Runs the strategy up to the limits of the session that it is given."""


async def explore_upgraded(session: Session, explore: Explore) -> str | None:
    """The first episode. Returns why the upgrade was not tested, or not to its end."""
    whole = session.limits
    if (whole.max_actions or math.inf) - session.actions < MIN_UPGRADE_ACTIONS:
        return f"it needs at least {MIN_UPGRADE_ACTIONS} actions"
    try:
        routes = await _make_data(session)
        try:
            await _install(session, Install("new", keep_data=True), UPGRADE_PHASE)
        except InputError as refusal:
            return f"the new version does not install over the base: {refusal}"
        await revisit(session, routes, _share(session, REVISITING_SHARE, MAX_REVISITING_ACTIONS))
        actions = whole.max_actions and math.ceil(whole.max_actions * UPGRADED_SHARE)
        end = await explore(session.within(Limits(whole.budget_seconds * UPGRADED_SHARE, actions)))
    except Stop as stop:
        end = stop
    if end.reason != "app_unusable":
        return None
    who = "the base" if session.version == "base" else "once upgraded, the app"
    return f"{who} could not be used: {end.detail}"


async def explore_fresh(session: Session, versions: Versions, explore: Explore) -> Stop:
    """The last episode. It starts again if a setting that the app stored makes every start crash."""
    try:
        if session.actions:  # otherwise the app is as it was just installed
            keep = not versions.may_reset
            await _install(session, Install("new", keep), RESUME_PHASE if keep else FRESH_PHASE)
        while (
            (end := await explore(session)).reason == "app_unusable"
            and session.was_usable
            and versions.may_reset
        ):
            await _install(session, Install("new", keep_data=False), FRESH_PHASE)
    except Stop as stop:
        return stop
    return end


async def _make_data(session: Session) -> DataRoutes:
    """Whatever the base does, an action and the time are left for the new version."""
    on_base = session.within(Limits(math.inf, session.limits.max_actions and session.limits.max_actions - 1))
    await on_base.perform(Install("base", keep_data=False), BASE_PHASE)
    maker = DataMaker(on_base)
    try:
        await maker.run(_share(session, MAKING_SHARE, MAX_MAKING_ACTIONS))
    except Stop as stop:
        if stop.reason == "app_unusable":
            raise
    return maker.routes


async def _install(session: Session, install: Install, phase: str) -> None:
    """A run never ends on the base for want of time."""
    if session.version == "base":
        session = session.within(Limits(math.inf, session.limits.max_actions))
    await session.perform(install, phase)


def _share(session: Session, share: float, most_actions: int) -> Callable[[], bool]:
    """A test for whether that share of the session's limits, counted from now, is spent."""
    actions = session.actions + min(most_actions, share * (session.limits.max_actions or math.inf))
    seconds = session.seconds + share * session.limits.budget_seconds
    return lambda: session.actions + 1 > actions or session.seconds >= seconds
