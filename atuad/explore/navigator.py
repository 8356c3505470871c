"""Follows paths of the model on the device. Each step is checked, and a miss leads to a new path."""

from collections import ChainMap, Counter
from collections.abc import Callable, Hashable

from atuad.device import actions
from atuad.explore.text import pick
from atuad.explore.triggers import Trigger, repeat_of, widget_triggers, window_triggers
from atuad.explore.walker import Budget, Walker
from atuad.model.paths import Hop, Node, Search, find_path, window_of
from atuad.model.state_graph import AbstractState, AbstractTransition
from atuad.model.window_graph import Input, WindowTransition

# Every step can show a new state and with it new paths, so trying "every path" needs an end.
MAX_PATHS = 20
MAX_PATHS_TO_A_STATE = 3
MISSES_TO_DISTRUST = 2  # one miss may have been a form that was not filled
MISSES_TO_DROP = 4  # or a transition that does not exist would be tried again for every window behind it


class Navigator:
    def __init__(self, walker: Walker, random_budget: Callable[[], Budget]) -> None:
        """`random_budget` gives what may be spent on looking for a widget that a path needs."""
        self._walker = walker
        self._model = walker.model
        self._random_budget = random_budget
        self._starts: tuple[actions.Action, ...] = (*walker.session.inputs.intents, actions.Restart())
        self._misses: Counter[Hashable] = Counter()
        self._distrusted: dict[Hashable, None] = {}
        self._dropped: dict[Hashable, None] = {}

    async def reach_window(
        self, window: str, budget: Budget, prefer: Callable[[AbstractState], bool] | None = None
    ) -> bool:
        """Get to the window, and to a state of it that is preferred if there is a sure way to one."""
        if prefer and any(map(prefer, self._model.states.states_of(window))):

            def is_preferred(node: Node) -> bool:
                return isinstance(node, AbstractState) and node.window == window and prefer(node)

            if await self.reach(is_preferred, budget, thorough=False):
                return True
        known = window in self._model.windows.destinations or self._model.arrivals[window]
        if not (known or self._walker.session.inputs.intents):
            return False  # which spares a search of the whole model
        return await self.reach(lambda node: window_of(node) == window, budget)

    async def reach(self, is_goal: Callable[[Node], bool], budget: Budget, *, thorough: bool = True) -> bool:
        """A thorough search also restarts the app, and takes hops that have failed before."""

        def arrived() -> bool:
            return is_goal(self._model.state)

        if not arrived():
            await self._walker.turn_upright()
        banned: dict[Hashable, None] = {}
        for _ in range(MAX_PATHS if thorough else MAX_PATHS_TO_A_STATE):
            path = None if budget.is_spent else self._plan(is_goal, banned, thorough=thorough)
            if not path:
                break
            for hop in path:
                if budget.is_spent or arrived() or not await self._take(hop, banned, arrived):
                    break
        return arrived()

    def triggers(self, input_: Input) -> list[Trigger]:
        session = self._walker.session
        if input_.widget is None:
            return window_triggers(session, input_)
        return widget_triggers(session).get(input_.id, [])

    def _plan(
        self, is_goal: Callable[[Node], bool], banned: dict[Hashable, None], *, thorough: bool
    ) -> list[Hop] | None:
        """A restart is slow and loses the app's state, so it is no short cut."""
        unsure, failed = ChainMap(banned, self._distrusted), ChainMap(banned, self._dropped)
        unreachable = self._model.unreachable
        searches = [
            Search(unsure),
            Search(unsure, self._starts),
            Search(failed, self._starts, doubtful=True, avoided_windows=unreachable),
        ]
        paths = (find_path(self._model, is_goal, search) for search in searches[: None if thorough else 1])
        return next((path for path in paths if path is not None), None)

    async def _take(self, hop: Hop, banned: dict[Hashable, None], arrived: Callable[[], bool]) -> bool:
        """Whether the app is now in the state that the path expects."""
        way, key = hop.way, hop.key
        worth_repeating = False
        if isinstance(way, WindowTransition):
            worth_repeating = await self._trigger(way, arrived)
        elif action := repeat_of(self._walker.session, way) if isinstance(way, AbstractTransition) else way:
            await self._walker.send(action)
        state = self._model.state
        if state.window == window_of(hop.destination):
            self._misses.pop(key, None)
            self._distrusted.pop(key, None)
            self._dropped.pop(key, None)
            worth_repeating = isinstance(way, WindowTransition)
        else:
            self._misses[key] += 1
            if self._misses[key] >= MISSES_TO_DISTRUST:
                self._distrusted[key] = None
            if self._misses[key] >= MISSES_TO_DROP:
                self._dropped[key] = None
        if state is not hop.destination and not worth_repeating:
            banned[key] = None
        return state is hop.destination

    async def _trigger(self, way: WindowTransition, arrived: Callable[[], bool]) -> bool:
        """Whether a form was left unfilled, which may be all that stood in the way."""
        walker, input_ = self._walker, self._model.windows.inputs[way.input]

        def in_sight() -> list[Trigger]:
            return self.triggers(input_) if walker.window == way.source else []

        has_form = any(control.widget.editable for control in self._model.controls)
        has_failed = way in self._misses or way.input in self._model.state.outcomes
        if has_form and has_failed:
            await walker.fill_window()
        if not in_sight():
            await walker.explore_window(self._random_budget(), lambda: arrived() or bool(in_sight()))
        if not arrived() and (triggers := in_sight()):
            await walker.operate(*pick(walker.random, triggers))
        return has_form and not has_failed
