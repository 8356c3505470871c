"""The paper's random exploration: operate one of the widgets that have been used least in this window.

Back and scrolling are counted for each *page*, that is, each set of widgets, and not for each window. One
activity often shows many nested lists. Counted for the window, Back would soon be far ahead of every
fresh row, and the explorer could not leave a list before it had pressed each row that many times.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from atuad.device import Screen, actions
from atuad.device.actions import Action
from atuad.explore.controls import DIRECTIONS, Control, controls, swipe
from atuad.explore.session import Session
from atuad.explore.text import TextSource, pick

PHASE = "random"

_Key = TypeVar("_Key", bound=Hashable)


class _Option(NamedTuple):
    inputs: Sequence[Action]
    field: Control | None = None


class LeastUsed:
    def __init__(self, random: np.random.Generator, literals: Sequence[str]) -> None:
        self._random = random
        self._texts = TextSource(random, literals)
        self._uses: Counter[Hashable] = Counter()
        self._rotated = False
        self._exit_pages: set[Hashable] = set()

    def choose(self, screen: Screen) -> Action:
        options = dict(self._options(screen))
        key = self._use_least(list(options))
        inputs, field = options[key]
        if field:
            return actions.EnterText(self._texts.text_for(key, field.widget), field.target)
        _, index = self._use_least([(key, index) for index in range(len(inputs))])
        action = inputs[index]
        if isinstance(action, actions.Rotate):
            self._rotated = action.rotation != 0
        return action

    def note_exit(self, screen: Screen) -> None:
        """Back left the app from here. Each repeat would cost two actions and show nothing new."""
        self._exit_pages.add(_page(screen, controls(screen)))

    def _use_least(self, keys: Sequence[_Key]) -> _Key:
        fewest = min(self._uses[key] for key in keys)
        key = pick(self._random, [key for key in keys if self._uses[key] == fewest])
        self._uses[key] += 1
        return key

    def _options(self, screen: Screen) -> Iterator[tuple[Hashable, _Option]]:
        found = controls(screen)
        window = screen.activity
        page = _page(screen, found)
        for control in found:
            scope = page if control.widget.scrollable else window
            yield (
                (scope, control.identity),
                _Option(control.inputs, control if control.widget.editable else None),
            )
        if not found:  # it may draw its own controls
            yield (window, "surface"), _Option(self._surface_inputs(screen))
        if screen.keyboard:
            yield (page, "keyboard"), _Option([actions.CloseKeyboard()])
        elif not (found and page in self._exit_pages):
            yield (page, "back"), _Option([actions.Back()])
        yield (window, "menu"), _Option([actions.Menu()])
        if self._rotated:  # a turned screen shows less, so turning back comes up on every page
            yield (page, "turn back"), _Option([actions.Rotate(0)])
        else:
            yield (window, "system"), _Option([actions.Rotate(1), actions.HomeAndReturn()])

    def _surface_inputs(self, screen: Screen) -> list[Action]:
        bounds = screen.windows[0].bounds
        across, down = self._random.uniform(0.15, 0.85, size=2)  # clear of the system bars
        return [actions.Click(bounds.point_at(across, down)), swipe(pick(self._random, DIRECTIONS), bounds)]


def _page(screen: Screen, found: Sequence[Control]) -> Hashable:
    return screen.activity, frozenset(control.identity for control in found)


async def explore_least_used(session: Session, random: np.random.Generator, literals: Sequence[str]) -> None:
    chooser = LeastUsed(random, literals)
    await session.perform(actions.Launch(), PHASE)
    while True:
        screen = session.screen
        step, *_ = await session.perform(chooser.choose(screen), PHASE)
        if isinstance(step.action, actions.Back) and step.after.screen.package != screen.package:
            chooser.note_exit(screen)
