"""The `model` baseline: always head for the nearest action that has not been tried in its abstract state.

Once text is part of a window's states there is no end to them, and the nearest untried action would be
the same button for ever. So in one round, each action of a window is tried in only a few of its states.
"""

from collections.abc import Hashable
from typing import NamedTuple

from atuad.device import actions
from atuad.device.actions import Action
from atuad.explore.navigator import Navigator
from atuad.explore.offers import offers
from atuad.explore.text import pick
from atuad.explore.walker import Budget, Walker
from atuad.model.controls import Control, controls
from atuad.model.paths import Node
from atuad.model.screen_graph import ConcreteScreen
from atuad.model.state_graph import AbstractState

STATES_PER_ACTION = 2
RANDOM_ACTIONS_BETWEEN_ROUNDS = 10


class _Choice(NamedTuple):
    key: Hashable
    action: Action
    control: Control | None

    @property
    def rank(self) -> int:
        """Fields are filled before buttons are pressed, and a screen is left last."""
        if self.control:
            return 0 if self.control.widget.editable else 1
        return 3 if isinstance(self.action, actions.Back) else 2


class NearestUntried:
    def __init__(self, walker: Walker) -> None:
        self._walker = walker
        self._navigator = Navigator(walker, lambda: Budget(walker, 0))
        self._states_tried_in: dict[Hashable, set[str]] = {}
        self._remaining: dict[ConcreteScreen, list[_Choice]] = {}

    async def run(self) -> None:
        walker = self._walker
        walker.phase = "model"
        await walker.send(actions.Launch())
        while True:
            await self._try_all()
            for intent in walker.session.inputs.intents:
                await walker.send(intent)
                await self._try_all()
            await walker.explore(Budget(walker, RANDOM_ACTIONS_BETWEEN_ROUNDS), lambda: False)
            self._states_tried_in.clear()
            self._remaining.clear()

    async def _try_all(self) -> None:
        while await self._navigator.reach(self._has_untried, Budget(self._walker)):
            await self._try_one()

    async def _try_one(self) -> None:
        walker, state = self._walker, self._walker.model.state
        untried = self._untried(state)
        first = min(each.rank for each in untried)
        choice = pick(walker.random, [each for each in untried if each.rank == first])
        self._states_tried_in.setdefault(choice.key, set()).add(state.id)
        await walker.operate(choice.action, choice.control)
        await walker.turn_upright()

    def _has_untried(self, node: Node) -> bool:
        return isinstance(node, AbstractState) and bool(self._untried(node))

    def _untried(self, state: AbstractState) -> list[_Choice]:
        shown = state.latest
        if shown not in self._remaining:
            self._remaining[shown] = [
                _Choice((offer.key, index), action, offer.control)
                for offer in offers(shown.screen, shown.window, controls(shown.screen))
                for index, action in enumerate(offer.actions)
            ]
        self._remaining[shown] = [each for each in self._remaining[shown] if self._is_untried(each, state)]
        return self._remaining[shown]

    def _is_untried(self, choice: _Choice, state: AbstractState) -> bool:
        states = self._states_tried_in.get(choice.key, ())
        return state.id not in states and len(states) < (STATES_PER_ACTION if choice.control else 1)
