"""Sends recorded steps to any version of the app, and finds its way back when that version differs."""

import math
from collections.abc import Callable, Container, Hashable, Iterable
from dataclasses import replace

import trio

from atuad.device import ActionRefused, Observation, Screen, Versions
from atuad.device.actions import (
    Action,
    Back,
    Click,
    CloseKeyboard,
    Install,
    Launch,
    Restart,
    Rotate,
    SendIntent,
    Target,
    VersionName,
)
from atuad.device.steering import steer
from atuad.explore.recovery import prompt_answer, shows_app
from atuad.explore.session import SPLASH_LIMIT_SECONDS, WAIT_STEP_SECONDS
from atuad.inputs import GuardedDevice, Inputs
from atuad.model.abstraction import target_of
from atuad.model.controls import controls
from atuad.renames import takes_old_arguments
from atuad.replay.aiming import aim, aim_at_stand_in
from atuad.replay.alignment import same_place
from atuad.replay.elements import view_of
from atuad.replay.routes import RecordedRoutes, step_key
from atuad.replay.script import Command, Outcome, Playback, Sent
from atuad.replay.scrolling import search_strokes
from atuad.tasks import take_turn

LATE_SCREEN_LIMIT_SECONDS = 2.0  # a real device may take this much longer for a window than it did before
MAX_REJOIN_STEPS = 10  # a longer detour is likely to change the app's data
MAX_REJOIN_TRIES = 2  # for one pair of windows; after that the way is taken not to exist
_ANYWHERE = (Install, Launch, Restart, Rotate, SendIntent)
_DISMISS_BUTTONS = ("android:id/button1", "android:id/button3", "android:id/button2")


class Replayer:
    """What it learns of a version, such as a widget that no scrolling brings up, holds for later replays."""

    def __init__(
        self, versions: Versions, inputs: Inputs, on_sent: Callable[[Sent], None] | None = None
    ) -> None:
        self.actions = 0
        self.starts = 0
        self.deadline = math.inf
        """By trio's clock. No command of a `play` is begun after it."""
        self._device = GuardedDevice(versions, inputs)
        self._package = versions.new.package
        self._on_sent = on_sent
        self._version: VersionName = "new"
        self._seen = Observation(Screen(""))
        self._screens: dict[Screen, Screen] = {}
        self._detours: list[Sent] = []
        self._failed_searches: dict[Hashable, int] = {}

    @property
    def screen(self) -> Screen:
        return self._seen.screen

    @property
    def is_out_of_time(self) -> bool:
        return trio.current_time() >= self.deadline

    @takes_old_arguments
    async def play(
        self,
        commands: Iterable[Command],
        version: VersionName,
        *,
        rejoin: bool = True,
        routes: RecordedRoutes | None = None,
        stand_in: int | None = None,
        pictured: Container[int] | None = None,
    ) -> Playback:
        """Put `version` wherever the commands say `new`. The first command must be an install.

        Without `rejoin`, it stops at the first command that cannot be taken. With it, it skips such commands,
        and leaves a window that they do not expect, by `routes` if they are given. `stand_in` is the row to
        use in the place of one that a list lacks. `pictured` holds the numbers of the only commands whose
        screenshots are kept.
        """
        outcomes: list[Outcome] = []
        blocked: set[Hashable] = set()
        for command in commands:
            if self.is_out_of_time:
                break
            outcome = await self.step(command, version, stand_in=stand_in)
            if outcome.sent is None and rejoin:
                was_in_step = not outcomes or outcomes[-1].sent is not None
                if was_in_step and self._is_at(command):
                    blocked.add(step_key(command))
                elif step_key(command) not in blocked and not isinstance(command.action, Back):
                    outcome = await self._rejoin(outcome, routes, blocked)
            if outcome.sent and command.after and not same_place(command.after, outcome.screen):
                blocked.add(step_key(command))
            if pictured is not None and command.number not in pictured:
                outcome = _without_screenshots(outcome)
            outcomes.append(outcome)
            if outcome.sent is None and not rejoin:
                break
        return Playback(tuple(outcomes))

    @takes_old_arguments
    async def step(
        self, command: Command, version: VersionName = "new", *, stand_in: int | None = None
    ) -> Outcome:
        """Take one command if the screen has its widget, scrolling to it if need be."""
        self._version, self._detours = version, []
        return await self._take(command, stand_in)

    async def linger(self, seconds: float) -> Observation:
        """What happens when nothing is sent for a while."""
        await self._device.wait(seconds)
        return await self._observe()

    async def _take(self, command: Command, stand_in: int | None = None) -> Outcome:
        action = (
            command.action if isinstance(command.action, _ANYWHERE) else await self._find(command, stand_in)
        )
        trouble = self._trouble(command) if action is None else None
        if action is not None:
            try:
                sent = await self._send(action, command)
                return Outcome(command, action, sent.before, sent.seen, sent.waited, tuple(self._detours))
            except ActionRefused as refusal:
                trouble = str(refusal)
                if isinstance(action, _ANYWHERE):
                    await self._observe()
        return Outcome(command, None, self.screen, Observation(self.screen), 0, tuple(self._detours), trouble)

    def _is_at(self, command: Command) -> bool:
        return command.before is None or same_place(command.before, self.screen)

    def _trouble(self, command: Command) -> str:
        here, target = view_of(self.screen), target_of(command.action)
        if command.before and not self._is_at(command):
            return f"it was sent to {view_of(command.before).caption}, but {here.caption} is showing"
        if target is None:
            return f"{here.window} lacks the widget that was at that point"
        name = target.resource_id.rpartition(":id/")[2] or target.class_name.rpartition(".")[2]
        return f"{here.window} has no {name}" + (f' "{target.label[:60]}"' if target.label else "")

    async def _find(self, command: Command, stand_in: int | None) -> Action | None:
        if not self._is_at(command) and (answer := prompt_answer(self.screen)):
            await self._detour(answer, "prompt")
        if not self._is_at(command):
            return self._aim_in_redesign(command)
        if self.screen.keyboard and self._is_under_keyboard(command):
            await self._detour(CloseKeyboard(), "keyboard")
        found = aim(command.action, command.before, self.screen)
        if not (found and found.sure) and target_of(command.action):
            await self._scroll_to(command)
            found = aim(command.action, command.before, self.screen)
        if stand_in is not None and command.before and not (found and found.sure):
            return aim_at_stand_in(command.action, command.before, self.screen, stand_in)
        return found and (steer(found.action, self.screen) or found.action)

    def _aim_in_redesign(self, command: Command) -> Action | None:
        """In a window that has little else in common, only the widget's own id or label is trusted."""
        target = target_of(command.action)
        if not (command.before and target and (target.resource_id or target.label)):
            return None
        if view_of(command.before).window != view_of(self.screen).window:
            return None
        found = aim(command.action, None, self.screen)
        return found and found.action

    def _is_under_keyboard(self, command: Command) -> bool:
        if command.before and not command.before.keyboard:
            return True  # it may hide the widget, and Back would only close it
        found = aim(command.action, command.before, self.screen)
        target = target_of(found.action) if found else None
        return bool(target and self.screen.keyboard and self.screen.keyboard.holds(target.bounds.centre))

    async def _scroll_to(self, command: Command) -> None:
        search = ("scroll", self._version, step_key(command), getattr(target_of(command.action), "label", ""))
        if self._failed_searches.get(search):
            return
        for stroke in search_strokes(command, lambda: self.screen):
            if not await self._detour(stroke, "scroll") or not self._is_at(command):
                break
            if (found := aim(command.action, command.before, self.screen)) and found.sure:
                return
        self._failed_searches[search] = len(self._detours)

    async def _rejoin(
        self, missed: Outcome, routes: RecordedRoutes | None, blocked: set[Hashable]
    ) -> Outcome:
        """Try to get to where the command was sent. If only a blocked step leads there, skip it."""
        command = missed.command
        if command.before is None or not shows_app(command.before, self._package):
            return missed
        attempt = ("rejoin", self._version, view_of(self.screen).place, view_of(command.before).place)
        if self._failed_searches.get(attempt, 0) >= MAX_REJOIN_TRIES:
            return missed
        tried: list[Action] = []
        used: set[Hashable] = set()
        while len(self._detours) < len(missed.detours) + MAX_REJOIN_STEPS:
            way = routes.way_back(self.screen, command, blocked | used) if routes else None
            if way:
                used.add(step_key(way[0]))
                found = aim(way[0].action, way[0].before, self.screen)
                moved = found is not None and await self._detour(found.action, "rejoin", way[0])
                if not (moved and way[0].after and same_place(way[0].after, self.screen)):
                    blocked.add(step_key(way[0]))
            elif escape := self._escape(command, routes, blocked, tried):
                tried.append(escape)
                await self._detour(escape, "rejoin")
            else:
                break
            if self._is_at(command) and aim(command.action, command.before, self.screen):
                return await self._take(command)
        self._failed_searches[attempt] = self._failed_searches.get(attempt, 0) + (
            len(self._detours) > len(missed.detours)
        )
        return replace(
            missed, before=self.screen, seen=Observation(self.screen), detours=tuple(self._detours)
        )

    def _escape(
        self, command: Command, routes: RecordedRoutes | None, blocked: set[Hashable], tried: list[Action]
    ) -> Action | None:
        """The next way out of a window that no known route leads from, each rougher than the last."""
        ways: list[Action] = []
        dismissals = _dismissals(self.screen)
        if not shows_app(self.screen, self._package):
            ways += [Back(), Launch()]
        elif self._is_at(command):
            return None
        elif (
            (view_of(self.screen).is_popup or dismissals)
            and command.before
            and not _dismissals(command.before)
        ):
            ways += [Back(), *dismissals[:1]]
        if routes and routes.way_from_start(command, blocked) is not None:
            ways += [Back(), Restart()]
        return next((each for each in ways if each not in tried), None)

    async def _detour(self, action: Action, purpose: str, command: Command | None = None) -> bool:
        try:
            self._detours.append(await self._send(action, command or Command(action), purpose))
        except ActionRefused:
            return False
        return True

    async def _send(self, action: Action, command: Command, purpose: str | None = None) -> Sent:
        before = None if isinstance(action, Install) else self.screen
        is_ours = isinstance(action, Install) and action.version == "new"
        await self._device.act(Install(self._version, command.upgrades) if is_ours else action)
        self.actions += 1
        self.starts += isinstance(action, Install | Restart)
        seen, waited = await self._observe(), 0.0
        while not seen.crashes and (
            waited < command.waited_seconds or self._is_late(action, command, waited)
        ):
            later = await self.linger(WAIT_STEP_SECONDS)
            seen, waited = replace(later, probes=seen.probes | later.probes), waited + WAIT_STEP_SECONDS
        sent = Sent(action, before, seen, waited, purpose)
        if self._on_sent:
            self._on_sent(sent)
        return sent

    def _is_late(self, action: Action, command: Command, waited: float) -> bool:
        """Whether the expected window may yet come: a real device is not as quick each time."""
        if command.after and same_place(command.after, self.screen):
            return False
        is_bare = not (shows_app(self.screen, self._package) and controls(self.screen))
        if isinstance(action, Install | Launch | Restart) and is_bare and not prompt_answer(self.screen):
            limit = SPLASH_LIMIT_SECONDS
        else:
            limit = command.waited_seconds + LATE_SCREEN_LIMIT_SECONDS if command.after else 0
        wait = (
            "wait",
            self._version,
            view_of(self.screen).place,
            command.after and view_of(command.after).place,
        )
        if waited >= limit > 0:
            self._failed_searches[wait] = 1
        return waited < limit and wait not in self._failed_searches

    async def _observe(self) -> Observation:
        seen = await self._device.observe()
        await take_turn()
        self._seen = replace(seen, screen=self._screens.setdefault(seen.screen, seen.screen))
        return self._seen


def _dismissals(screen: Screen) -> list[Action]:
    buttons = {widget.resource_id: (path, widget) for path, widget in screen.widgets()}
    found = (buttons[name] for name in _DISMISS_BUTTONS if name in buttons)
    return [Click(widget.bounds.centre, Target.of(path, widget)) for path, widget in found]


def _without_screenshots(outcome: Outcome) -> Outcome:
    detours = tuple(replace(each, seen=replace(each.seen, screenshot=None)) for each in outcome.detours)
    return replace(outcome, seen=replace(outcome.seen, screenshot=None), detours=detours)
