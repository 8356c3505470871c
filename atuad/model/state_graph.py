"""Abstract states and the transitions between them (the paper's DSTG).

Each window starts at the coarsest level. When one abstract action leads from one state to two, the state
has hidden a difference that matters, so its window gets the next level that shows a difference. All that
is known of the window is then derived again from the concrete screens. If not even the finest level tells
the two cases apart, the cause is not on the screen, and both transitions stay.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from atuad.device import actions
from atuad.model.abstraction import (
    COARSEST,
    FINEST,
    AbstractAction,
    Cardinality,
    ValuationMap,
    abstract_action,
    cardinalities,
    state_id,
    target_of,
    valuation_maps,
)
from atuad.model.controls import Control, controls
from atuad.model.screen_graph import ConcreteScreen, ScreenTransition


@dataclass(eq=False, slots=True)
class AbstractState:
    id: str
    window: str
    maps: dict[str, Cardinality]
    latest: ConcreteScreen
    inputs: dict[str, None] = field(default_factory=dict)
    """The inputs of the window graph whose widgets it has shown, as an ordered set."""
    transitions: dict[AbstractAction, dict[str, "AbstractTransition"]] = field(default_factory=dict)
    """For each action, by destination. The one that was last taken comes last."""
    outcomes: dict[str, set[str]] = field(default_factory=dict)
    """For each input that was tried here, the windows that it led to."""


@dataclass(eq=False, slots=True)
class AbstractTransition:
    source: AbstractState
    action: AbstractAction
    destination: AbstractState
    latest: ScreenTransition
    ran: frozenset[str] = frozenset()


class StateGraph:
    def __init__(self, inputs_on: Callable[[str, Sequence[Control]], Iterable[str]]) -> None:
        """`inputs_on` names the inputs that these controls offer in this window."""
        self.levels: dict[str, int] = {}
        self.maps: dict[str, ValuationMap] = {}
        self.transition_count = 0
        self.transitions_running: Counter[str] = Counter()
        """For each method, the number of abstract transitions that have run it."""
        self._inputs_on = inputs_on
        self._states: defaultdict[str, dict[str, AbstractState]] = defaultdict(dict)
        self._state_of: dict[ConcreteScreen, AbstractState] = {}
        self._actions: dict[ScreenTransition, AbstractAction] = {}

    def states(self) -> list[AbstractState]:
        return [state for states in self._states.values() for state in states.values()]

    def states_of(self, window: str) -> Iterable[AbstractState]:
        return self._states.get(window, {}).values()

    def state_of(self, screen: ConcreteScreen) -> AbstractState:
        return self._state_of[screen]

    def transition_of(self, concrete: ScreenTransition) -> AbstractTransition | None:
        if concrete.source is None:
            return None
        outcomes = self._state_of[concrete.source].transitions[self._actions[concrete]]
        return outcomes[self._state_of[concrete.destination].id]

    def add(self, concrete: ScreenTransition, found: Sequence[Control]) -> None:
        """`found` are the controls of its destination."""
        if concrete.destination not in self._state_of:
            self._place(concrete.destination, found)
        self._state_of[concrete.destination].latest = concrete.destination
        if (source := concrete.source) is None:
            return
        action = abstract_action(concrete.action, source.screen, self.levels[source.window])
        self._actions[concrete] = action
        taken = self._link(concrete)
        rivals = [each for each in taken.source.transitions[action].values() if each is not taken]
        if rivals and _is_decided_by_screen(concrete.action):
            self._refine(source.window, concrete, rivals[-1].latest)

    def _place(self, screen: ConcreteScreen, found: Sequence[Control]) -> None:
        window = screen.window
        valued = [(each.id, each) for each in valuation_maps(found, self.levels.setdefault(window, COARSEST))]
        self.maps.update(valued)
        maps = cardinalities(name for name, _ in valued)
        name = state_id(window, screen.screen, maps)
        state = self._states[window].setdefault(name, AbstractState(name, window, maps, screen))
        state.inputs.update(dict.fromkeys(self._inputs_on(window, found)))
        self._state_of[screen] = state

    def _link(self, concrete: ScreenTransition) -> AbstractTransition:
        assert concrete.source is not None
        source, destination = self._state_of[concrete.source], self._state_of[concrete.destination]
        action = self._actions[concrete]
        known = source.transitions.setdefault(action, {})
        transition = known.pop(destination.id, None)
        if transition is None:
            transition = AbstractTransition(source, action, destination, concrete)
            self.transition_count += 1
        known[destination.id] = transition
        transition.latest, destination.latest = concrete, concrete.destination
        if fresh := concrete.ran - transition.ran:
            self.transitions_running.update(fresh)
            transition.ran |= fresh
        for name in concrete.inputs:
            source.outcomes.setdefault(name, set()).add(destination.window)
        return transition

    def _refine(self, window: str, one: ScreenTransition, other: ScreenTransition) -> None:
        def differ_at(level: int) -> bool:
            return _abstract_cause(one, level) != _abstract_cause(other, level)

        finer = range(self.levels[window] + 1, FINEST + 1)
        if finer and differ_at(FINEST):
            self.levels[window] = next(filter(differ_at, finer))
            self._rebuild(window)

    def _rebuild(self, window: str) -> None:
        del self._states[window]
        for screen in [each for each in self._state_of if each.window == window]:
            self._place(screen, controls(screen.screen))
        for state in self.states():
            state.transitions, state.outcomes = {}, {}
        self.transition_count, self.transitions_running = 0, Counter()
        for concrete in self._actions:
            if (source := concrete.source) and source.window == window:
                self._actions[concrete] = abstract_action(concrete.action, source.screen, self.levels[window])
            self._link(concrete)


def _abstract_cause(concrete: ScreenTransition, level: int) -> tuple[object, AbstractAction]:
    assert concrete.source is not None
    screen = concrete.source.screen
    maps = cardinalities(each.id for each in valuation_maps(controls(screen), level))
    return maps, abstract_action(concrete.action, screen, level)


def _is_decided_by_screen(action: actions.Action) -> bool:
    """No finer view of a screen explains what is typed, what lies under it, or where a start leads."""
    if isinstance(action, actions.EnterText):
        return False
    return target_of(action) is not None or isinstance(action, actions.Menu)
