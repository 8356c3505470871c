"""The paper's random exploration: operate one of the widgets that have been used least in this window."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from atuad.device import Screen, actions
from atuad.device.actions import Action
from atuad.explore.offers import Offer, offers, page_of
from atuad.explore.text import pick
from atuad.model.controls import DIRECTIONS, Control, swipe

_Key = TypeVar("_Key", bound=Hashable)


class LeastUsed:
    def __init__(self, random: np.random.Generator) -> None:
        self._random = random
        self._uses: Counter[Hashable] = Counter()
        self._exit_pages: set[Hashable] = set()

    def choose(
        self,
        screen: Screen,
        window: str,
        found: Sequence[Control],
        *,
        intents: Sequence[Action] = (),
        turned: bool = False,
    ) -> tuple[Action, Control | None]:
        options = {each.key: each for each in self._offers(screen, window, found, turned=turned)}
        options |= {intent: Offer(intent, [intent]) for intent in intents}
        key, inputs, control = options[self._use_least(list(options))]
        _, index = self._use_least([(key, index) for index in range(len(inputs))])
        return inputs[index], control

    def note_use(self, window: str, control: Control) -> None:
        """Count a use that something else chose."""
        self._uses[window, control.identity] += 1

    def note_exit(self, window: str, found: Sequence[Control]) -> None:
        """Back left the app from here. Each repeat would cost two actions and show nothing new."""
        self._exit_pages.add(page_of(window, found))

    def _use_least(self, keys: Sequence[_Key]) -> _Key:
        fewest = min(self._uses[key] for key in keys)
        key = pick(self._random, [key for key in keys if self._uses[key] == fewest])
        self._uses[key] += 1
        return key

    def _offers(
        self, screen: Screen, window: str, found: Sequence[Control], *, turned: bool
    ) -> Iterator[Offer]:
        exits = bool(found) and page_of(window, found) in self._exit_pages
        for offer in offers(screen, window, found, turned=turned):
            if not (exits and isinstance(offer.actions[0], actions.Back)):
                yield offer
        if not found:  # it may draw its own controls
            yield Offer((window, "surface"), self._surface_inputs(screen))

    def _surface_inputs(self, screen: Screen) -> list[Action]:
        bounds = screen.windows[0].bounds
        across, down = self._random.uniform(0.15, 0.85, size=2)  # clear of the system bars
        return [actions.Click(bounds.point_at(across, down)), swipe(pick(self._random, DIRECTIONS), bounds)]
