"""The target inputs and windows of a run, what is left to cover behind each, and triggering one."""

import functools
from collections.abc import Callable, Iterable, Sequence

from msgspec.structs import replace

from atuad.device import actions
from atuad.explore.paper import scores
from atuad.explore.text import pick
from atuad.explore.triggers import Trigger, can_be_triggered, widget_triggers, window_triggers
from atuad.explore.walker import Walker
from atuad.model.state_graph import AbstractState
from atuad.model.window_graph import HiddenHandler, Input, InputKind


class Targets:
    def __init__(self, walker: Walker) -> None:
        self._walker = walker
        self._model = walker.model
        self._graph = walker.model.windows
        self._coverage = walker.session.coverage
        probes = self._coverage.probe_map
        self._measured = {name: size for name, size in probes.targets.items() if name not in probes.unprobed}
        self._total = sum(self._measured.values())
        self._forbids = functools.cache(walker.session.inputs.forbids_activity)
        self._own_targets = functools.cache(self._graph.static.own_targets)

    @property
    def all_covered(self) -> bool:
        return self._coverage.covered.instructions >= self._total

    def uncovered(self, method: str) -> int:
        """u_m."""
        return (
            self._measured[method] - self._coverage.method(method).covered if method in self._measured else 0
        )

    def windows(self) -> list[str]:
        return [name for name in self._graph.windows if self.inputs_of(name) or self.hidden_handlers_of(name)]

    def inputs_of(self, window: str) -> list[Input]:
        inputs = () if self._is_forbidden(window) else self._graph.inputs_of(window)
        own = map(self._with_own_targets, inputs)
        return [each for each in own if each.target_methods and can_be_triggered(each)]

    def hidden_handlers_of(self, window: str) -> Sequence[HiddenHandler]:
        return () if self._is_forbidden(window) else self._graph.static.hidden_handlers_of(window)

    def is_open(self, way: Input | HiddenHandler) -> bool:
        """Whether some of its target methods are not yet fully covered."""
        return any(map(self.uncovered, way.target_methods))

    def window_scores(self) -> dict[str, float]:
        """WS for each window where it is above 0, except those that were recorded as unreachable."""
        score = self._scorer()
        scored = (
            (name, score([*self.inputs_of(name), *self.hidden_handlers_of(name)]))
            for name in self._graph.windows
            if name not in self._model.unreachable
        )
        return {name: value for name, value in scored if value > 0}

    def best_states(self, window: str) -> Callable[[AbstractState], bool]:
        """A test for the states of the window with the highest AS."""
        inputs = [each for each in self.inputs_of(window) if self.is_open(each)]
        score = self._scorer()

        @functools.cache
        def score_of(enabled: tuple[bool, ...]) -> float:
            return score(each for each, counts in zip(inputs, enabled, strict=True) if counts)

        def state_score(state: AbstractState) -> float:
            return score_of(
                tuple(each.kind is InputKind.INTENT or each.id in state.inputs for each in inputs)
            )

        best = max(map(state_score, self._model.states.states_of(window)), default=0)
        return lambda state: state_score(state) >= best

    def available(self, inputs: Iterable[Input]) -> list[tuple[Input, list[Trigger]]]:
        """Those that can be triggered on the current screen, each with the actions that would do it."""
        session = self._walker.session
        in_sight = widget_triggers(session)
        here = (each for each in inputs if each.window == self._walker.window)
        ways = (
            (each, in_sight.get(each.id, []) if each.widget else window_triggers(session, each))
            for each in here
        )
        return [(each, triggers) for each, triggers in ways if triggers]

    async def trigger(self, input_: Input, triggers: Sequence[Trigger]) -> None:
        walker = self._walker
        if input_.kind is InputKind.ROTATE and walker.turned:
            await walker.turn_upright()
            return
        await walker.operate(*pick(walker.random, triggers))
        if input_.kind is InputKind.ROTATE:
            await walker.turn_upright()
        elif input_.kind is InputKind.ITEM_SELECT and walker.window != input_.window:
            await self._select_entry()

    async def _select_entry(self) -> None:
        """Of the spinner that has just opened."""
        if rows := [each for each in self._model.controls if each.owner]:
            row = pick(self._walker.random, rows)
            await self._walker.operate(row.actions[0], row)

    async def leave(self, window: str) -> None:
        """So that the window can be opened anew. Back would end the app from its first window."""
        is_first = self._model.beneath(self._model.state) is None or self._graph.windows[window].launcher
        await self._walker.send(actions.Restart() if is_first else actions.Back())

    def _with_own_targets(self, input_: Input) -> Input:
        """The paper ties `onCreate` to the transitions that open a window, and not to its rotation."""
        if input_.widget is not None:
            return input_
        return replace(input_, target_methods=self._own_targets(input_))

    def _is_forbidden(self, window: str) -> bool:
        return all(map(self._forbids, self._graph.windows[window].activities))

    def _scorer(self) -> Callable[[Iterable[Input | HiddenHandler]], float]:
        """Good until the next action."""
        states = self._model.states
        uncovered = functools.cache(self.uncovered)

        def weight(method: str) -> float:
            return scores.method_weight(states.transitions_running[method], states.transition_count)

        return lambda ways: scores.score(
            (each for way in ways for each in way.target_methods), weight, uncovered
        )
