"""Splits a job's budget between an upgraded install and a fresh one.

    install the base, make data | upgrade, revisit the data, explore | install afresh, explore
    0                       <= 15%                                  80%                    100%

Real users upgrade, so that state gets most of the budget, and comes first: a run that is cut short has
still run the migration. Code that runs only on a first start, or with no data, gets the last fifth, and
all that the upgraded install leaves over.
"""

import math
from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from atuad.device import Versions
from atuad.device.actions import Install
from atuad.errors import InputError
from atuad.explore import Limits, Session, Stop
from atuad.explore.upgrade import BASE_PHASE, UPGRADE_PHASE, DataMaker, revisit

FRESH_PHASE, RESUME_PHASE = "fresh", "resume"

MAKING_SHARE, MAX_MAKING_ACTIONS = 0.15, 100  # every replay of the episode pays for these again
REVISITING_SHARE, MAX_REVISITING_ACTIONS = 0.1, 40
UPGRADED_SHARE = 0.8
MIN_UPGRADE_ACTIONS = 3  # the two installs, and one input


@dataclass
class Episodes:
    session: Session
    versions: Versions
    explore: Callable[[], Awaitable[Stop]]
    """Runs the strategy up to the session's limits."""
    on_skip: Callable[[str], None]
    """Told why the upgrade was not tested, or not to its end."""

    async def run(self, *, upgrade: bool) -> Stop:
        whole = self.session.limits
        if upgrade and (whole.max_actions or math.inf) - self.session.actions < MIN_UPGRADE_ACTIONS:
            self.on_skip(f"it needs at least {MIN_UPGRADE_ACTIONS} actions")
        elif upgrade:
            try:
                await self._explore_upgraded(whole)
            except Stop as stop:
                if stop.reason == "app_unusable":
                    who = "the base" if self.session.version == "base" else "once upgraded, the app"
                    self.on_skip(f"{who} could not be used: {stop.detail}")
            finally:
                self.session.limits = whole
        try:
            if self.session.actions:  # otherwise the app is as it was just installed
                keep = not self.versions.may_reset
                await self._install(Install("new", keep), RESUME_PHASE if keep else FRESH_PHASE)
            while self._is_spoiled(end := await self.explore()):
                await self._install(Install("new", keep_data=False), FRESH_PHASE)
        except Stop as stop:
            return stop
        return end

    def _is_spoiled(self, stop: Stop) -> bool:
        """Whether the app worked until something that it stored, such as a setting, ended each start."""
        return stop.reason == "app_unusable" and self.session.was_usable and self.versions.may_reset

    async def _explore_upgraded(self, whole: Limits) -> None:
        session = self.session
        # Whatever the base does, an action and the time are left for the new version.
        session.limits = Limits(math.inf, whole.max_actions and whole.max_actions - 1)
        await session.perform(Install("base", keep_data=False), BASE_PHASE)
        maker = DataMaker(session)
        try:
            await maker.run(self._share(whole, MAKING_SHARE, MAX_MAKING_ACTIONS))
        except Stop as stop:
            if stop.reason == "app_unusable":
                raise
        session.limits = whole
        try:
            await self._install(Install("new", keep_data=True), UPGRADE_PHASE)
        except InputError as refusal:
            self.on_skip(f"the new version does not install over the base: {refusal}")
            return
        await revisit(session, maker.atlas, self._share(whole, REVISITING_SHARE, MAX_REVISITING_ACTIONS))
        actions = whole.max_actions and math.ceil(whole.max_actions * UPGRADED_SHARE)
        session.limits = Limits(whole.budget_seconds * UPGRADED_SHARE, actions)
        raise await self.explore()

    async def _install(self, install: Install, phase: str) -> None:
        """A run never ends on the base for want of time."""
        session, limits = self.session, self.session.limits
        if session.version == "base":
            session.limits = Limits(math.inf, limits.max_actions)
        try:
            await session.perform(install, phase)
        finally:
            session.limits = limits

    def _share(self, whole: Limits, share: float, most_actions: int) -> Callable[[], bool]:
        """Whether that share of the budget, counted from now, is spent."""
        session = self.session
        actions = session.actions + min(most_actions, share * (whole.max_actions or math.inf))
        seconds = session.seconds + share * whole.budget_seconds
        return lambda: session.actions + 1 > actions or session.seconds >= seconds
