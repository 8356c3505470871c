"""Algorithm 1 of the paper."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import ClassVar

from atuad.explore.navigator import Navigator
from atuad.explore.paper.targets import Targets
from atuad.explore.walker import Budget, Walker
from atuad.model.state_graph import AbstractState
from atuad.model.window_graph import Input


@dataclass
class Visit:
    """The work on one test target."""

    window: str
    budget: Budget
    """The reachability and the target budget together."""
    inputs: list[Input] = field(default_factory=list)
    """The target inputs that are still to be triggered."""
    prefer: Callable[[AbstractState], bool] | None = None
    needs_path: bool = True
    random_actions: float = 0
    """What is left for looking for hidden handlers; below 0 until the window is seen."""
    exercised: bool = False
    has_explored_for_path: bool = False


class Phase(ABC):
    name: ClassVar[str]

    def __init__(self, walker: Walker, targets: Targets, scale_factor: float) -> None:
        self.walker = walker
        self.model = walker.model
        self.targets = targets
        self.scale_factor = scale_factor
        self.navigator = Navigator(walker, self.random_budget)

    @abstractmethod
    def select_target(self) -> Visit | None:
        """None on stagnation, or when the phase's budget is consumed."""

    @abstractmethod
    async def exercise_target(self, visit: Visit) -> None:
        """Sets `visit.exercised` when there is nothing more to do for it."""

    @abstractmethod
    def random_actions(self) -> float:
        """The random exploration budget."""

    def random_budget(self) -> Budget:
        return Budget(self.walker, self.random_actions())

    async def reach(self, visit: Visit, window: str, prefer: Callable[[AbstractState], bool] | None) -> bool:
        """Where the model has no path, explore at random and look for one again."""
        walker = self.walker
        if await self.navigator.reach_window(window, visit.budget, prefer):
            return True
        if not (visit.budget.is_spent or visit.has_explored_for_path):
            visit.has_explored_for_path = True
            before = walker.counted
            await walker.explore(self.random_budget(), lambda: walker.window == window)
            visit.budget.add(walker.counted - before)  # random exploration has a budget of its own
            return await self.navigator.reach_window(window, visit.budget, prefer)
        return False


async def run_phase(phase: Phase) -> None:
    walker, visit = phase.walker, None
    while not phase.targets.all_covered:
        if visit is None or visit.exercised or visit.budget.is_spent:
            visit = phase.select_target()
            if visit is None:
                return
        before = walker.counted
        if not visit.needs_path or await phase.reach(visit, visit.window, visit.prefer):
            await phase.exercise_target(visit)
        else:
            visit.exercised = True
            if not phase.model.arrivals[visit.window]:
                phase.model.unreachable[visit.window] = None
        if walker.counted == before:  # or a form with nothing but fields would never use up its budget
            visit.budget.add(-1)
