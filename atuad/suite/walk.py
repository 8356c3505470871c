"""One sequence of inputs on the device, from an install that keeps no data."""

import math
from collections.abc import Container, Iterable
from dataclasses import dataclass, field

import trio

from atuad.device import Screen
from atuad.device.actions import (
    Action,
    Back,
    Click,
    CloseKeyboard,
    EnterText,
    Install,
    Restart,
    Rotate,
    Target,
)
from atuad.model.navigation import Edge, InputKey, Routes, ScreenNode
from atuad.model.navigation.graph import GUESS_COST, MISS_COST
from atuad.replay import Command, Outcome, Playback, RecordedRoutes, Replayer
from atuad.replay.aiming import aim, aim_at_stand_in, element_of
from atuad.replay.alignment import align
from atuad.replay.routes import RecordedStep
from atuad.suite.recipes import ENTERED, Recipe
from atuad.suite.steps import (
    Code,
    CodeIndex,
    CoveringStep,
    Effect,
    as_restart,
    checked_state,
    is_turned,
    needed_fills,
)

MAX_MISSES = 4  # after so many wrong turns the goal needs data that this walk lacks
MAX_ROUTE_STEPS = 20  # a longer route is not worth its place in a suite
MAX_MATCHED_CHOICES = 4  # each costs a step, and few matter
_RESTART_COST = 4  # it is one step, but a slow one


def routes_from(
    recorded: RecordedRoutes, screen: ScreenNode | None, missed: Container[tuple[InputKey, ScreenNode]] = ()
) -> Routes[RecordedStep]:
    def cost(edge: Edge[RecordedStep]) -> float | None:
        if (edge.input, edge.destination) in missed:
            return None
        step, doubt = edge.example, GUESS_COST * edge.is_guess + MISS_COST * edge.misses
        if step is None:  # the latest guess for Back
            return 1 + doubt
        if step.source is None:
            return (_RESTART_COST if edge.input.detail == Restart() else 1) + doubt
        if edge.input.kind == "back":  # it may be the way to save a form
            return 1 + GUESS_COST + len(step.fills) + doubt
        return 1 + len(needed_fills(step)) + doubt

    return recorded.graph.routes(cost, screen, recorded.graph.starts())


@dataclass
class WalkStep:
    """A step of a walk."""

    outcome: Outcome
    step: CoveringStep
    gain: Code
    """Of what was wanted, the part that this step was the first to run."""
    prepares: bool = False
    """It is part of a recipe that succeeded."""
    belongs_to_next: bool = False
    """It only fills in the screen for the step after it."""


@dataclass
class Walk:
    replayer: Replayer
    index: CodeIndex
    routes: RecordedRoutes
    wanted: Code
    taken: list[WalkStep] = field(default_factory=list)
    has_crashed: bool = False
    """The step that crashed is not in `taken`, and nothing more is sent."""
    screen: ScreenNode | None = None
    missed: set[tuple[InputKey, ScreenNode]] = field(default_factory=set)
    """With the data of this walk, these inputs do not lead to these screens, from wherever they are sent."""

    @property
    def first_screen(self) -> ScreenNode | None:
        return self.taken[0].step.destination if self.taken else None

    @property
    def is_over(self) -> bool:
        return self.has_crashed or self.replayer.is_out_of_time

    @property
    def gain(self) -> Code:
        return sum(entry.gain for entry in self.taken)

    async def install(self) -> None:
        await self._send(Install("new", keep_data=False))

    async def replay(self, steps: Iterable[CoveringStep]) -> None:
        """Send just these inputs, but for those that the screen does not offer."""
        for step in steps:
            action = step.command.action
            if isinstance(action, Install) or self._may_take(step):
                await self._send(self._aimed(step.command), step.command.waited_seconds)

    async def follow(self, recipe: Recipe) -> None:
        """Go to each of its steps in turn and make it."""
        start, goal = None, recipe.steps[-1]
        for step in recipe.steps:
            if await self._reach(step):
                start = len(self.taken) if start is None else start
                if step is goal and recipe.level >= ENTERED:
                    await self._match_screen(step)
                await self._make(step, is_goal=step is goal)
        if start is not None and self.taken[-1].gain:
            for entry in self.taken[start:]:
                entry.prepares = True
        if self.replayer.screen.rotation:
            await self._send(Rotate(0))

    def _may_take(self, step: CoveringStep) -> bool:
        """An input with no widget does no harm elsewhere, if that is still the same window."""
        before = step.command.before
        is_key = before is not None and element_of(step.command.action, before) is None
        is_in_activity = before is not None and before.activity == self.replayer.screen.activity
        return self._offers(step) or (is_key and is_in_activity)

    def _offers(self, step: RecordedStep) -> bool:
        return self.screen is not None and self.screen.can_repeat(step.input, step.source)

    async def _reach(self, step: RecordedStep) -> bool:
        """Go to a screen on which the step can be taken."""
        misses, last_cost = 0, math.inf
        for _ in range(MAX_ROUTE_STEPS):
            if self._offers(step) or self.is_over:
                break
            routes = await trio.to_thread.run_sync(routes_from, self.routes, self.screen, self.missed)
            if (goal := routes.nearest(step.input, step.source)) is None:
                break
            misses, last_cost = misses + (routes.costs[goal] >= last_cost), routes.costs[goal]
            if misses > MAX_MISSES:
                break
            edge = routes.path(goal)[0]
            await (self._make(edge.example) if edge.example else self._send(Back()))
            if self.screen is not edge.destination:
                self.missed.add((edge.input, edge.destination))
        return self._offers(step) and not self.is_over

    async def _make(self, step: RecordedStep, *, is_goal: bool = False) -> None:
        command, screen = as_restart(step.command), self.replayer.screen
        for fill in needed_fills(step):
            action = self._aimed(fill)
            field = element_of(action, self.replayer.screen) if action else None
            if isinstance(action, EnterText) and field and field.widget.text != action.text:
                await self._send(action, belongs_to_next=True)
        if self.replayer.screen.keyboard and command.before and not command.before.keyboard:
            await self._send(CloseKeyboard(), belongs_to_next=True)
        action = (
            Rotate(0 if screen.rotation else 1)
            if isinstance(command.action, Rotate)
            else self._aimed(command)
        )
        if action and not is_goal and _is_done_already(command, action, screen):
            return
        await self._send(action, command.waited_seconds)

    async def _match_screen(self, step: CoveringStep) -> None:
        """Turn the screen and set its check boxes as they were for the step."""
        if is_turned(step) and not self.replayer.screen.rotation:
            await self._send(Rotate(1), belongs_to_next=True)
        if step.command.before is None:
            return
        tapped = set()
        for _ in range(MAX_MATCHED_CHOICES):
            for recorded, element in align(step.command.before, self.replayer.screen).partners.items():
                widget = element.widget
                can_change = widget.interactive and not (widget.checked and element.kind == "RadioButton")
                differs = widget.checkable and widget.checked != recorded.widget.checked
                if differs and can_change and recorded.path not in tapped:
                    tapped.add(recorded.path)
                    await self._send(
                        Click(widget.bounds.centre, Target.of(element.path, widget)), belongs_to_next=True
                    )
                    break

    def _aimed(self, command: Command) -> Action | None:
        screen = self.replayer.screen
        if command.before is None:
            return command.action
        found = aim(command.action, command.before, screen)
        return found.action if found else aim_at_stand_in(command.action, command.before, screen, 0)

    async def _send(self, action: Action | None, waited: float = 0, *, belongs_to_next: bool = False) -> None:
        if action is None or self.is_over:
            return
        before = None if isinstance(action, Install) else self.replayer.screen
        sent = await self.replayer.step(Command(action, before=before, waited_seconds=waited))
        outcomes = Playback((sent,)).as_it_went()
        for outcome in outcomes:
            step = CoveringStep.of(self.routes.add(outcome), outcome, self.index)
            self.screen = step.destination
            self.missed.discard((step.input, step.destination))
            if step.effect is Effect.STORED and step.fills:
                self.missed.clear()
            self.has_crashed |= step.crashed
            if not self.has_crashed:
                gain = step.runs & self.wanted
                self.wanted &= ~gain
                leads_in = belongs_to_next or outcome is not outcomes[-1]
                self.taken.append(WalkStep(outcome, step, gain, belongs_to_next=leads_in))


def _is_done_already(command: Command, action: Action, screen: Screen) -> bool:
    """A check box that is as the step left it must not be tapped again."""
    if command.after is None or command.before is None or command.before.shape() != command.after.shape():
        return False
    was, became = (
        checked_state(element_of(command.action, each)) for each in (command.before, command.after)
    )
    return was != became and became is not None and checked_state(element_of(action, screen)) == became
