"""The three phases, with the paper's table of budgets."""

import math
from abc import ABC
from collections import Counter

from atuad.device.actions import Restart
from atuad.explore.paper import scores
from atuad.explore.paper.algorithm import Phase, Visit
from atuad.explore.paper.targets import Targets
from atuad.explore.text import pick
from atuad.explore.walker import Budget, Walker
from atuad.model.state_graph import AbstractState
from atuad.model.window_graph import Input, InputKind

ACTIONS_THRESHOLD = 25  # this and the next are the paper's
PHASE_THREE_RANDOM_THRESHOLD = 5
# A window that is seen by chance after phase 1 gave up on it is worth another try, but not for ever.
MAX_VISITS_IN_PHASE_ONE = 3
# Phase 3 has no end of its own, so a branch that cannot be taken would draw it to one input for ever.
MAX_VISITS_WITHOUT_GAIN = 3  # a related window's setting is left changed after about one visit in two
MAX_STAGNATION_FACTOR = 8  # keeps a long run returning to its targets every few hundred actions
_ONCE_SEEN = -1
_NO_WINDOW = ""
_ARRIVALS = (InputKind.OPEN, InputKind.LAUNCH)


def _shows(state: AbstractState, input_: Input) -> bool:
    return input_.widget is None or input_.id in state.inputs


class _WindowPhase(Phase, ABC):
    """Phases 1 and 2 exercise a window in the same way."""

    async def exercise_window(self, visit: Visit) -> None:
        """Fill the window, then trigger its target inputs until none is left or another window shows."""
        walker, targets = self.walker, self.targets
        if visit.inputs and not targets.available(visit.inputs):
            await walker.explore_window(self.random_budget(), lambda: bool(targets.available(visit.inputs)))
            if not targets.available(visit.inputs):
                visit.inputs.clear()
        if visit.inputs:
            await walker.fill_window()
            if not targets.available(visit.inputs):
                visit.inputs.pop()  # filling took them out of sight, and may do so every time
            while not visit.budget.is_spent and (available := targets.available(visit.inputs)):
                input_, triggers = pick(walker.random, available)
                visit.inputs.remove(input_)
                await targets.trigger(input_, triggers)
        elif visit.random_actions and walker.window == visit.window:
            await self._look_for_hidden_handlers(visit)

    async def _look_for_hidden_handlers(self, visit: Visit) -> None:
        walker = self.walker
        if visit.random_actions == _ONCE_SEEN:
            visit.random_actions = self.random_actions()
        await walker.fill_window()
        before = walker.counted
        await walker.explore_window(Budget(walker, visit.random_actions), lambda: visit.budget.is_spent)
        visit.random_actions = max(0, visit.random_actions - max(1, walker.counted - before))


class PhaseOne(_WindowPhase):
    """Trigger every target input once."""

    name = "1"

    def __init__(self, walker: Walker, targets: Targets, scale_factor: float) -> None:
        super().__init__(walker, targets, scale_factor)
        self._visits = dict.fromkeys(targets.windows(), 0)
        self._unexplored = {each for each in self._visits if targets.hidden_handlers_of(each)}
        self._set_aside: dict[str, int] = {}
        """The windows that were selected, each with the number of arrivals there when that visit ended."""
        self._selected: str | None = None

    def random_actions(self) -> float:
        return self.scale_factor * max(1, sum(len(control.actions) for control in self.model.controls))

    def select_target(self) -> Visit | None:
        arrivals = self.model.arrivals
        if self._selected:
            self._set_aside[self._selected] = arrivals[self._selected]
        candidates = [
            window
            for window, visits in self._visits.items()
            if visits < MAX_VISITS_IN_PHASE_ONE
            and arrivals[window] > self._set_aside.get(window, -1)
            and (window in self._unexplored or self._untriggered(self.targets.inputs_of(window)))
        ]
        if not candidates:
            return None
        window = self._selected = pick(self.walker.random, candidates)
        self._visits[window] += 1
        visit = Visit(window, Budget(self.walker), self._untriggered(self.targets.inputs_of(window)))
        visit.prefer = lambda state: not visit.inputs or any(_shows(state, each) for each in visit.inputs)
        visit.random_actions = _ONCE_SEEN if window in self._unexplored else 0
        return visit

    async def exercise_target(self, visit: Visit) -> None:
        visit.inputs = self._untriggered(visit.inputs)
        await self.exercise_window(visit)
        visit.inputs = self._untriggered(visit.inputs)
        if not visit.random_actions:
            self._unexplored.discard(visit.window)
        visit.exercised = not (visit.inputs or visit.random_actions)

    def _untriggered(self, inputs: list[Input]) -> list[Input]:
        return [each for each in inputs if not self.model.triggered[each.id]]


class PhaseTwo(_WindowPhase):
    """Exercise the windows that have most left to cover, each time with other values in their fields."""

    name = "2"

    def __init__(self, walker: Walker, targets: Targets, scale_factor: float) -> None:
        super().__init__(walker, targets, scale_factor)
        self._visits_left = math.ceil(scale_factor * len(targets.windows()))
        self._covered = walker.session.coverage.covered
        self._visited_in_vain: set[str] = set()

    def random_actions(self) -> float:
        return self.scale_factor * ACTIONS_THRESHOLD

    def select_target(self) -> Visit | None:
        if (covered := self.walker.session.coverage.covered) != self._covered:
            self._covered, self._visited_in_vain = covered, set()
        scored = self.targets.window_scores().items()
        window_scores = {window: score for window, score in scored if window not in self._visited_in_vain}
        if not (self._visits_left and window_scores):
            return None
        window = scores.draw(self.walker.random, window_scores)
        self._visits_left -= 1
        self._visited_in_vain.add(window)
        budget = Budget(self.walker, self.scale_factor * ACTIONS_THRESHOLD)
        return Visit(window, budget, prefer=self.targets.best_states(window))

    async def exercise_target(self, visit: Visit) -> None:
        targets = self.targets
        if not (visit.inputs or visit.random_actions):  # a new round, with new values
            inputs = list(filter(targets.is_open, targets.inputs_of(visit.window)))
            has_hidden = any(map(targets.is_open, targets.hidden_handlers_of(visit.window)))
            visit.inputs = [each for each in inputs if each.kind not in _ARRIVALS]
            visit.random_actions = _ONCE_SEEN if has_hidden else 0
            if not (visit.inputs or has_hidden):  # no value in a field changes what arriving runs
                visit.exercised = True
                return
        await self.exercise_window(visit)


class PhaseThree(Phase):
    """Exercise a related window first, and then trigger one target input."""

    name = "3"

    def __init__(self, walker: Walker, targets: Targets, scale_factor: float) -> None:
        super().__init__(walker, targets, scale_factor)
        self._dependencies = scores.Dependencies(self.model.windows.static)
        self._queue: list[Visit] = []
        self._visits_without_gain: Counter[str] = Counter()
        self._stagnations = 0

    def random_actions(self) -> float:
        return self.scale_factor * PHASE_THREE_RANDOM_THRESHOLD

    def select_target(self) -> Visit:
        self._queue = [each for each in self._queue if all(map(self.targets.is_open, each.inputs))]
        self._queue = self._queue or self._visits_to_next_window()
        visit = self._queue.pop(0)
        visit.budget = Budget(self.walker, self.scale_factor * ACTIONS_THRESHOLD)
        return visit

    def _visits_to_next_window(self) -> list[Visit]:
        """One for each target input, and one for the hidden handlers. On stagnation, one to no window."""
        targets, no_limit = self.targets, Budget(self.walker)
        window_scores = {
            window: score
            for window, score in targets.window_scores().items()
            if self._visits_without_gain[window] < MAX_VISITS_WITHOUT_GAIN
        }
        if not window_scores:
            return [Visit(_NO_WINDOW, no_limit, needs_path=False)]
        window = scores.draw(self.walker.random, window_scores)
        self._visits_without_gain[window] += 1
        inputs = list(filter(targets.is_open, targets.inputs_of(window)))
        if any(each.kind is InputKind.LAUNCH for each in inputs):  # which opens the window too
            inputs = [each for each in inputs if each.kind is not InputKind.OPEN]
        visits = [Visit(window, no_limit, [each], needs_path=False) for each in inputs]
        if any(map(targets.is_open, targets.hidden_handlers_of(window))):
            visits.append(Visit(window, no_limit, needs_path=False))
        return visits

    async def _explore_stagnant(self) -> None:
        """Random exploration is the paper's way to what the model lacks. It grows with each stagnation."""
        actions = self.scale_factor * ACTIONS_THRESHOLD * min(2**self._stagnations, MAX_STAGNATION_FACTOR)
        await self.walker.explore(Budget(self.walker, actions), lambda: self.targets.all_covered)
        self._stagnations += 1
        self._visits_without_gain = Counter(
            dict.fromkeys(self._visits_without_gain, MAX_VISITS_WITHOUT_GAIN - 1)
        )

    async def exercise_target(self, visit: Visit) -> None:
        walker, visit.exercised = self.walker, True
        if visit.window == _NO_WINDOW:
            await self._explore_stagnant()
            return
        before, covered = walker.counted, walker.session.coverage.covered
        if (related := self._related_window(visit)) and await self.reach(visit, related, None):
            await walker.explore_window(self.random_budget())
        visit.has_explored_for_path = False
        if walker.window == visit.window and any(each.kind is InputKind.OPEN for each in visit.inputs):
            await self.targets.leave(visit.window)
        if any(each.kind is InputKind.LAUNCH for each in visit.inputs):  # it can be sent from any window
            await walker.send(Restart())
        elif await self.reach(
            visit, visit.window, lambda state: all(_shows(state, each) for each in visit.inputs)
        ):
            await self._trigger(visit)
        elif not self.model.arrivals[visit.window]:
            self.model.unreachable[visit.window] = None
            self._queue.clear()
        if walker.session.coverage.covered != covered:
            self._visits_without_gain[visit.window] = 0
        if walker.counted == before:
            await walker.act_at_random()

    def _related_window(self, visit: Visit) -> str | None:
        hidden = [each.method for each in self.targets.hidden_handlers_of(visit.window)]
        related = self._dependencies.scores(visit.inputs[0].handlers if visit.inputs else hidden)
        related.pop(visit.window, None)
        return scores.draw(self.walker.random, related) if related else None

    async def _trigger(self, visit: Visit) -> None:
        """A visit for hidden handlers has no input to trigger, and explores the window at random."""
        walker, targets = self.walker, self.targets
        if any(each.kind is InputKind.OPEN for each in visit.inputs):
            return
        if not targets.available(visit.inputs):
            await walker.explore_window(self.random_budget(), lambda: bool(targets.available(visit.inputs)))
        if targets.available(visit.inputs):
            await walker.fill_window()
        for input_, triggers in targets.available(visit.inputs):
            await targets.trigger(input_, triggers)
