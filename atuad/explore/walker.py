"""The moves that all strategies are made of: one action, a random one, and filling a form."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from atuad.device import actions
from atuad.device.actions import Action
from atuad.device.screen import WidgetPath
from atuad.explore.least_used import LeastUsed
from atuad.explore.session import Session
from atuad.explore.step import Step
from atuad.explore.text import TextSource, pick
from atuad.model.abstraction import target_of, widget_at
from atuad.model.controls import Control


class Walker:
    def __init__(self, session: Session, random: np.random.Generator, literals: Sequence[str]) -> None:
        self.session = session
        self.model = session.model
        self.random = random
        self.texts = TextSource(random, literals)
        self.phase = "random"
        self.counted = 0
        """The actions that count against the paper's budgets."""
        self.turned = False
        self._least_used = LeastUsed(random)

    @property
    def window(self) -> str:
        return self.model.state.window

    async def send(self, action: Action) -> list[Step]:
        """Send an action just as it is."""
        steps = await self.session.perform(action, self.phase)
        self.counted += sum(map(_counts, steps))
        if isinstance(action, actions.Rotate):
            self.turned = action.rotation != 0
        return steps

    async def operate(self, action: Action, control: Control | None) -> None:
        """Send one of the actions on offer, with text made up if it takes some."""
        if control:
            self._least_used.note_use(self.window, control)
        await self.send(self._completed(action, control))

    async def turn_upright(self) -> None:
        if self.turned:
            await self.send(actions.Rotate(0))

    async def act_at_random(self, intents: Sequence[Action] | None = None) -> None:
        """Unless `intents` are given, those of the current activity are among the choices."""
        screen, window, found = self.session.screen, self.window, self.model.controls
        if intents is None:
            intents = self.session.inputs.intents_for(screen.activity)
        action, control = self._least_used.choose(screen, window, found, intents=intents, turned=self.turned)
        step, *_ = await self.send(self._completed(action, control))
        if isinstance(action, actions.Back) and step.after.screen.package != screen.package:
            self._least_used.note_exit(window, found)

    async def explore(self, budget: "Budget", until: Callable[[], bool]) -> None:
        """Act at random, wherever that leads."""
        while not (budget.is_spent or until()):
            await self.act_at_random()

    async def explore_window(self, budget: "Budget", until: Callable[[], bool] = lambda: False) -> None:
        """Act at random in the active window and its pop-ups, for as long as Back leads back to it."""
        window = self.window
        while not (budget.is_spent or until()):
            if window in (self.window, *self.model.windows.windows[self.window].activities):
                await self.act_at_random()
                continue
            beneath = self.model.beneath(self.model.state)
            if beneath is None or beneath.window != window:
                return
            await self.send(actions.Back())
            if self.window != window:
                return

    async def fill_window(self) -> None:
        """The paper's user-like inputs: text in each field, and check boxes and radio buttons at random."""
        window = self.window
        self.counted += sum(map(_counts, await self.session.fill_form(self.phase)))
        for identity in self._choose_fillings():
            if self.window != window:
                return
            control = self._find(identity)
            if control is None and self.session.screen.keyboard:  # which may cover it
                await self.send(actions.CloseKeyboard())
                control = self._find(identity)
            if control:
                await self.operate(control.actions[0], control)
        if self.session.screen.keyboard:
            await self.send(actions.CloseKeyboard())

    def _choose_fillings(self) -> list[tuple[Hashable, WidgetPath]]:
        chosen = []
        radio_groups: defaultdict[WidgetPath, list[Control]] = defaultdict(list)
        for control in self.model.controls:
            widget, path = control.widget, control.target.path
            if self.session.inputs.has_value(path):
                continue
            if widget.editable:
                chosen.append(control)
            elif widget.checkable and not control.owner:  # a row that can be checked is a menu's choice
                if widget.class_name.endswith("RadioButton"):
                    radio_groups[path[:-1]].append(control)
                elif self.random.random() < 0.5:
                    chosen.append(control)
        radios = (pick(self.random, group) for group in radio_groups.values())
        chosen += [each for each in radios if not each.widget.checked]
        return [(each.identity, each.target.path) for each in chosen]

    def _find(self, wanted: tuple[Hashable, WidgetPath]) -> Control | None:
        """Typing can move a widget, and several can have one identity."""
        identity, path = wanted
        namesakes = [each for each in self.model.controls if each.identity == identity]
        return min(namesakes, key=lambda each: each.target.path != path, default=None)

    def _completed(self, action: Action, control: Control | None) -> Action:
        if control and isinstance(action, actions.EnterText):
            text = self.texts.text_for((self.window, control.identity), control.widget)
            return actions.EnterText(text, control.target)
        return action


class Budget:
    """A number of actions from now. As in the paper, text entry and clicks on check boxes are free."""

    def __init__(self, walker: Walker, actions: float = math.inf) -> None:
        self._walker = walker
        self._end = walker.counted + actions

    @property
    def is_spent(self) -> bool:
        return self._walker.counted >= self._end

    def add(self, actions: float) -> None:
        self._end += actions


def _counts(step: Step) -> bool:
    target = target_of(step.action)
    if step.before and target and isinstance(step.action, actions.Click | actions.ItemClick):
        return not widget_at(step.before, target.path).checkable
    return not isinstance(step.action, actions.EnterText)
