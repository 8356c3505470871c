"""Breadth-first paths through the model, over abstract transitions and else over window transitions.

A window transition names only the window that it leads to. The search goes on from the state in which that
window was last entered, or from the bare window if it has never been seen.
"""

from collections import deque
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from typing import NamedTuple

from atuad.device import actions
from atuad.device.actions import Action
from atuad.model.abstraction import AbstractAction
from atuad.model.app_model import OUTSIDE, AppModel
from atuad.model.state_graph import AbstractState, AbstractTransition
from atuad.model.window_graph import InputKind, WindowTransition

Node = AbstractState | str
"""A state, or a window whose state is unknown."""

_BACK = AbstractAction("back")
_NOT_ON_PATHS = ("launch", "restart", "rotate")
_NOT_SENT = (InputKind.OPEN, InputKind.LAUNCH, InputKind.BROADCAST, InputKind.EDITOR_ACTION, InputKind.INTENT)


def window_of(node: Node) -> str:
    return node if isinstance(node, str) else node.window


class Hop(NamedTuple):
    way: AbstractTransition | WindowTransition | Action
    destination: Node

    @property
    def key(self) -> Hashable:
        """Names the hop across refinements and searches."""
        way = self.way
        if isinstance(way, AbstractTransition):
            return way.source.id, way.action, way.destination.id
        return way if isinstance(way, WindowTransition) else (way, window_of(self.destination))


class Search(NamedTuple):
    """What a path may use."""

    banned: Container[Hashable] = ()
    """The keys of hops to leave out."""
    starts: Sequence[Action] = ()
    """Restarts and intents, which can be sent from any state."""
    doubtful: bool = False
    """Also take hops that last led elsewhere, or whose widget is not in sight."""
    avoided_windows: Container[str] = ()


def find_path(model: AppModel, is_goal: Callable[[Node], bool], search: Search) -> list[Hop] | None:
    """A shortest path from the current state. It is empty if that is a goal."""
    start = model.state
    if is_goal(start):
        return []
    came_by: dict[Node, tuple[Node, Hop] | None] = {start: None}
    queue: deque[Node] = deque([start])
    while queue:
        node = queue.popleft()
        for way, destination in _ways(model, node, search, is_start=node is start):
            if (
                destination in came_by
                or window_of(destination) == OUTSIDE
                or window_of(destination) in search.avoided_windows
            ):
                continue
            hop = Hop(way, destination)
            if hop.key in search.banned:
                continue
            came_by[destination] = node, hop
            if is_goal(destination):
                return _trace_back(came_by, destination)
            queue.append(destination)
    return None


def _trace_back(came_by: dict[Node, tuple[Node, Hop] | None], node: Node) -> list[Hop]:
    path = []
    while link := came_by[node]:
        node, hop = link
        path.append(hop)
    return path[::-1]


_Way = tuple[AbstractTransition | WindowTransition | Action, Node]


def _ways(model: AppModel, node: Node, search: Search, *, is_start: bool) -> Iterator[_Way]:
    if isinstance(node, AbstractState):
        for action, outcomes in node.transitions.items():
            if action.kind not in _NOT_ON_PATHS:
                for transition in reversed(outcomes.values()):
                    yield transition, transition.destination
                    if not search.doubtful:
                        break
        if (is_start or _BACK not in node.transitions) and (beneath := model.beneath(node)):
            yield actions.Back(), beneath
    for way in _window_transitions(model, node, doubtful=search.doubtful):
        yield way, model.landing(way) or model.landing(way.destination) or way.destination
    for start in search.starts if is_start else ():
        if destination := model.landing(start) or _receiver(model, start):
            yield start, destination


def _window_transitions(model: AppModel, node: Node, *, doubtful: bool) -> Iterator[WindowTransition]:
    graph, window = model.windows, window_of(node)
    tried = node.outcomes if isinstance(node, AbstractState) else {}
    if isinstance(node, str) or doubtful:
        # Inputs that were learned at run time are taken only where their widgets have been seen.
        names = [each.id for each in graph.static.inputs_of(window) if each.kind not in _NOT_SENT]
    else:
        names = []
    if isinstance(node, AbstractState):
        names += [*node.inputs, *graph.inputs_for(window, actions.Menu(), None)]
    for name in names:
        for transition in graph.transitions_by(name):
            if name not in tried or (doubtful and transition.destination not in tried[name]):
                yield transition


def _receiver(model: AppModel, start: Action) -> str | None:
    if isinstance(start, actions.SendIntent):
        window = model.windows.static.activity(start.activity)
        return window.id if window else start.activity
    return None
