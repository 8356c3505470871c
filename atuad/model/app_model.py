"""The paper's app model: the window graph, the abstract states and the concrete screens, kept in step."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from atuad.device import Screen, actions
from atuad.device.actions import Action
from atuad.model.abstraction import target_of
from atuad.model.active_window import WindowDetector
from atuad.model.controls import Control, controls
from atuad.model.live_graph import LiveGraph
from atuad.model.screen_graph import ConcreteScreen, ScreenGraph, ScreenTransition
from atuad.model.state_graph import AbstractState, StateGraph
from atuad.model.window_graph import InputKind, WindowGraph, WindowKind, WindowTransition

OUTSIDE = "outside"
"""The window of every screen that is not the app's, or is never to be touched."""

_STARTS = (actions.Launch, actions.Restart, actions.SendIntent)


class AppModel:
    def __init__(self, package: str, graph: WindowGraph, targets: Iterable[str]) -> None:
        self.package = package
        self.targets = tuple(targets)
        self._begin(graph)

    def adopt(self, graph: WindowGraph) -> None:
        """Start again from another window graph, with all the actions so far."""
        history = self.screens.transitions
        self._begin(graph)
        for taken in history:
            self.record(taken.action, taken.destination.screen, taken.ran)

    def _begin(self, graph: WindowGraph) -> None:
        self.windows = LiveGraph(graph)
        self.states = StateGraph(self.windows.inputs_on)
        self.screens = ScreenGraph()
        self.controls: list[Control] = []
        """Those of the current screen."""
        self.triggered: Counter[str] = Counter()
        """How often each input has been triggered."""
        self.arrivals: Counter[str] = Counter()
        self.unreachable: dict[str, None] = {}
        """The target windows that a strategy gave up on and that were not seen since, as an ordered set."""
        self._detector = WindowDetector(self.windows)
        self._method_sets: dict[frozenset[str], frozenset[str]] = {}
        self._launch_inputs = [each.id for each in graph.inputs if each.kind is InputKind.LAUNCH]
        self._landings: dict[WindowTransition | Action | str, ConcreteScreen] = {}
        self._beneath: dict[ConcreteScreen, ConcreteScreen | None] = {}

    @property
    def state(self) -> AbstractState:
        """The current one."""
        return self.states.state_of(self.screens.transitions[-1].destination)

    def landing(self, way: WindowTransition | Action | str) -> AbstractState | None:
        """The state last arrived at by this transition, by this restart or intent, or in this window."""
        screen = self._landings.get(way)
        return self.states.state_of(screen) if screen else None

    def beneath(self, state: AbstractState) -> AbstractState | None:
        """Where Back is likely to lead, going by how the state was last reached."""
        screen = self._beneath.get(state.latest)
        return self.states.state_of(screen) if screen else None

    def record(self, action: Action, screen: Screen, ran: Collection[str]) -> AbstractState:
        """Add an action on the current screen, the screen that it led to, and the methods that it ran."""
        source = self.screens.transitions[-1].destination if self.screens.transitions else None
        target = target_of(action)
        control = next((each for each in self.controls if target and each.target.path == target.path), None)
        inputs: tuple[str, ...] = ()
        if source and source.window != OUTSIDE:
            inputs = self.windows.inputs_for(source.window, action, control)
        destination = self._concrete(screen, inputs, ran)
        self._detector.note_arrival(destination.window)
        methods = frozenset(ran)
        methods = self._method_sets.setdefault(methods, methods)
        transition = ScreenTransition(source, action, destination, inputs, methods)
        self.screens.transitions.append(transition)
        self.controls = controls(screen)
        self.states.add(transition, self.controls)
        self._extend_window_graph(transition, control)
        self._note_arrival(transition)
        return self.state

    def _concrete(self, screen: Screen, inputs: Sequence[str], ran: Collection[str]) -> ConcreteScreen:
        name, shared, trees = self.screens.identify(screen)
        if name not in self.screens.screens:
            window = OUTSIDE
            if screen.package == self.package and screen.windows and not screen.forbidden:
                expected = {way.destination for each in inputs for way in self.windows.transitions_by(each)}
                window = self._detector.active_window(screen, expected, ran)
            self.screens.screens[name] = ConcreteScreen(name, shared, trees, window)
        return self.screens.screens[name]

    def _extend_window_graph(self, taken: ScreenTransition, control: Control | None) -> None:
        if not taken.source or not taken.inputs or isinstance(taken.action, actions.SendIntent):
            return
        source, destination = taken.source.window, taken.destination.window
        handlers = sorted(taken.ran & self.windows.hidden_targets.keys())
        if handlers or destination not in (source, OUTSIDE):
            self.windows.learn(taken.inputs[-1], source, taken.action, control, handlers)
            if destination != OUTSIDE:
                self.windows.add_transition(WindowTransition(source, taken.inputs[-1], destination))
        for each in taken.inputs:
            self._landings[WindowTransition(source, each, destination)] = taken.destination

    def _note_arrival(self, taken: ScreenTransition) -> None:
        source, action, destination = taken.source, taken.action, taken.destination
        started = isinstance(action, _STARTS)
        self.triggered.update(taken.inputs)
        if source is None or isinstance(action, actions.Restart):
            self.triggered.update(self._launch_inputs)
            self._landings[actions.Restart()] = destination
        elif isinstance(action, actions.SendIntent):
            self._landings[action] = destination
        if source is None or source.window != destination.window or started:
            self.arrivals[destination.window] += 1
            self.unreachable.pop(destination.window, None)
            self._landings[destination.window] = destination
            self._note_host(destination)
        if source is None or source.screen.activity != destination.screen.activity or started:
            activity = self.windows.static.activity(destination.screen.activity or "")
            opened = self.windows.static.inputs_of(activity.id) if activity else ()
            self.triggered.update(each.id for each in opened if each.kind is InputKind.OPEN)
        if source and not started and source.window != OUTSIDE:
            self._beneath[destination] = self._guess_beneath(source, action, destination)

    def _note_host(self, screen: ConcreteScreen) -> None:
        """To arrive at a destination is to open it, and to be in its activity."""
        window = self.windows.windows.get(screen.window)
        if window and window.host:
            self.triggered.update(
                each.id for each in self.windows.static.inputs_of(window.id) if each.kind is InputKind.OPEN
            )
        if window and window.host and window.kind is WindowKind.DESTINATION:
            self.arrivals[window.host] += 1
            self.unreachable.pop(window.host, None)
            self._landings[window.host] = screen

    def _guess_beneath(
        self, source: ConcreteScreen, action: Action, destination: ConcreteScreen
    ) -> ConcreteScreen | None:
        under = self._beneath.get(source)
        if source.window == destination.window:
            if isinstance(action, actions.Back) and destination in self._beneath:
                return self._beneath[destination]
            nested = isinstance(action, actions.ItemClick) and source is not destination
            return source if nested else under  # one activity often shows nested lists
        if under and under.window == destination.window:  # the source has closed
            return self._beneath.get(under)
        if isinstance(action, actions.Back):
            return self._beneath.get(destination)
        return under if self.windows.windows[source.window].owners else source
