"""Sends a strategy's inputs to the device, within the limits, and keeps the app in front."""

import copy
from collections.abc import Awaitable, Callable
from contextlib import closing
from dataclasses import dataclass

import trio

from atuad.coverage import Coverage
from atuad.device import ActionRefused, InstallableApp, Observation, Operable, Screen
from atuad.device.actions import Action, Install, Launch, Restart, VersionName
from atuad.device.screen import WidgetPath
from atuad.explore.recovery import Recovery, prompt_answer, shows_app
from atuad.explore.step import Step, Stop
from atuad.inputs import GuardedDevice, Inputs
from atuad.model.app_model import AppModel
from atuad.model.controls import controls
from atuad.model.window_graph import WindowGraph
from atuad.tasks import take_turn

WAIT_STEP_SECONDS = 1.0
SPLASH_LIMIT_SECONDS = 30.0
APPEARANCE_LIMIT_SECONDS = 5.0
LOADING_LIMIT_SECONDS = 2.0


@dataclass(frozen=True)
class Limits:
    budget_seconds: float
    max_actions: int | None = None


@dataclass
class _State:
    """What changes as a session goes on."""

    actions: int
    model: AppModel
    recovery: Recovery
    version: VersionName = "new"
    screen: Screen | None = None


def as_modelled(action: Action) -> Action:
    """To the model an install is a restart: no path may lead through one, since it is not ours to repeat."""
    return Restart() if isinstance(action, Install) else action


class Session:
    """One exploration of an installed app. Its clock starts when it is made.

    It can perform `Install` if its device is a `Versions`.
    """

    def __init__(
        self,
        device: Operable,
        app: InstallableApp,
        coverage: Coverage,
        limits: Limits,
        on_step: Callable[[Step], None],
        inputs: Inputs | None = None,
        model: AppModel | None = None,
        *,
        actions_spent: int = 0,
        seconds_spent: float = 0,
        between_steps: Callable[[], Awaitable[None]] | None = None,
    ) -> None:
        self.coverage = coverage
        self._new_model = model or AppModel(app.package, WindowGraph(), coverage.probe_map.targets)
        self._state = _State(actions_spent, self._new_model, Recovery(app.package, app.processes[0]))
        self.inputs = inputs or Inputs(None, app.package)
        self._device = GuardedDevice(device, self.inputs)
        self._package = app.package
        self.limits = limits
        self._on_step = on_step
        self._between_steps = between_steps
        self._main_process = app.processes[0]
        self._started = trio.current_time() - seconds_spent
        self._waited_in_vain: dict[str, float] = {}

    def within(self, limits: Limits) -> "Session":
        """The same session, for a stage that has limits of its own. What either one sends counts for both."""
        stage = copy.copy(self)
        stage.limits = limits
        return stage

    @property
    def actions(self) -> int:
        return self._state.actions

    @property
    def version(self) -> VersionName:
        return self._state.version

    @property
    def model(self) -> AppModel:
        """The model of the installed version. The base has its own, which is not kept."""
        return self._state.model

    @property
    def screen(self) -> Screen:
        """Between calls of `perform`, this is always a screen of the app."""
        assert self._state.screen is not None, "launch the app first"
        return self._state.screen

    @property
    def was_usable(self) -> bool:
        """Whether the app has shown something to operate since it was last installed."""
        return self._state.recovery.was_usable

    @property
    def seconds(self) -> float:
        return trio.current_time() - self._started

    async def perform(self, action: Action, phase: str) -> list[Step]:
        """The action's step, then those that it took to recover from it. Raises Stop at a limit.

        An action on a field with a manual value gives way to the steps that fill that field's form.
        """
        field = self.inputs.field_of(action)
        if field is not None and (steps := await self.fill_form(phase, field)):
            return steps
        return await self._perform(self.inputs.concealed(action), phase)

    async def fill_form(self, phase: str, field: WidgetPath | None = None) -> list[Step]:
        """Fill the form of this field from one manual instance, or else all forms that the screen shows."""
        steps: list[Step] = []
        with closing(self.inputs.fill(field)) as actions:
            for action in actions:
                steps += await self._perform(action, phase)
                if steps[-1].recovery:
                    break
        return steps

    async def _perform(self, action: Action, phase: str) -> list[Step]:
        steps = [await self._step(action, phase, None)]
        while remedy := self._state.recovery.remedy(steps[-1]):
            steps.append(await self._step(remedy.action, phase, remedy.trouble))
        return steps

    async def _step(self, action: Action, phase: str, recovery: str | None) -> Step:
        if self.limits.max_actions is not None and self.actions >= self.limits.max_actions:
            raise Stop("max_actions")
        if self.seconds >= self.limits.budget_seconds:
            raise Stop("budget")
        if self._between_steps:
            await self._between_steps()
        refusal = None
        try:
            await self._device.act(action)
        except ActionRefused as error:
            refusal = str(error)
        if isinstance(action, Install):
            self._switch_to(action.version)
        launched = isinstance(action, Launch | Restart | Install) and refusal is None
        after, waited = await self._observe_loaded(launched=launched)
        await take_turn()
        # Nothing below can be cancelled, so the coverage and the trace always agree.
        gain = self.coverage.add(after.probes)
        self._state.actions += 1
        state_before = self.model.state.id if self._state.screen else None
        state = self.model.record(as_modelled(action), after.screen, gain.ran)
        step = Step(
            self.actions,
            self.seconds,
            phase,
            action,
            recovery,
            self._state.screen,
            after,
            gain,
            waited,
            refusal,
            state_before,
            state.id,
            self.version,
        )
        self._state.screen = after.screen
        self._on_step(step)
        return step

    def _switch_to(self, version: VersionName) -> None:
        state = self._state
        state.version, state.screen = version, None
        state.model = self._new_model if version == "new" else AppModel(self._package, WindowGraph(), ())
        state.recovery = Recovery(self._package, self._main_process)

    async def _observe_loaded(self, *, launched: bool) -> tuple[Observation, float]:
        """Wait out a splash or a loading screen. What runs meanwhile belongs to the action before it."""
        seen, waited = await self._device.observe(), 0.0
        while patience := self._patience(seen, launched=launched):
            if waited >= patience or self.seconds >= self.limits.budget_seconds:
                self._waited_in_vain[seen.screen.shape()] = waited
                break
            await self._device.wait(WAIT_STEP_SECONDS)
            waited += WAIT_STEP_SECONDS
            later = await self._device.observe()
            seen = Observation(later.screen, later.screenshot, seen.probes | later.probes, later.crashes)
        return seen, waited

    def _patience(self, seen: Observation, *, launched: bool) -> float:
        """How long this screen is worth waiting on. One that stayed bare is not waited on twice."""
        screen = seen.screen
        if seen.crashes or screen.forbidden or prompt_answer(screen):
            return 0
        if not shows_app(screen, self._package):
            return APPEARANCE_LIMIT_SECONDS if launched else 0
        if controls(screen):
            return 0
        limit = SPLASH_LIMIT_SECONDS if launched else LOADING_LIMIT_SECONDS
        return limit if self._waited_in_vain.get(screen.shape(), 0) < limit else 0
