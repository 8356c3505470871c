"""The screens of an app, the inputs that have led from one to another, and the cheapest routes.

An edge is either an outcome that was seen, or a guess. An input that has not been sent on a screen is guessed
to lead where it last led from any other, and Back to lead to the screen beneath. Each user of the graph says
with a cost function how far it trusts which edge, and checks every step of a route as it takes it.
"""

import functools
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import networkx as nx

from atuad.device import Screen
from atuad.model.navigation.keys import InputKey, KeyedScreen, ScreenKey, WindowKey
from atuad.model.navigation.typed import TypedTexts
from atuad.model.window_graph import Window
from atuad.similarity import overlap

T = TypeVar("T")

# For cost functions, in actions.
GUESS_COST = 0.5  # so that an edge that was seen wins over an equally short guess
MISS_COST = 3  # about what it takes to come back from a wrong turn

_SAME_LAYOUT = 0.5  # fragments of one activity share the toolbar, and little else
_SAME_CONTENT = 0.5  # a screen that keeps less of another's controls is a sub-list or another fragment
_RANK_MISSES = 0.1  # small, so that it only breaks ties between the outcomes of one input
_CACHED_SCREENS = 2048  # more than a run of a few thousand actions shows
_ORIGIN = "origin"


@dataclass(eq=False)
class ScreenNode:
    """All the screens that have one key."""

    key: ScreenKey
    example: Screen
    layout: frozenset[Hashable]
    """The ids of its leaves, and its controls outside lists."""
    inputs: dict[InputKey, None] = field(default_factory=dict)
    """What it offered when it was last seen, as an ordered set."""
    tried: set[InputKey] = field(default_factory=set)
    beneath: "ScreenNode | None" = None
    """Where Back is likely to lead."""

    @property
    def window(self) -> WindowKey:
        return self.key.window

    @property
    def has_fields(self) -> bool:
        return any(each.kind == "text" for each in self.inputs)

    def resembles(self, other: "ScreenNode") -> bool:
        """Whether it is the same window with the same fragment in it."""
        return self.window == other.window and overlap(self.layout, other.layout) >= _SAME_LAYOUT

    def can_repeat(self, input_: InputKey, source: "ScreenNode | None") -> bool:
        """Whether an input that was once sent on `source` can be expected to do the same here."""
        if source is None or source is self:
            return True
        if input_ not in self.inputs and input_ in source.inputs:
            return False
        return self.resembles(source) and not (input_.kind == "back" and _replaces(self, source))


@dataclass(eq=False)
class Edge(Generic[T]):
    source: ScreenNode | None
    """None for a start."""
    input: InputKey
    destination: ScreenNode
    example: T | None
    """Whatever the graph's user needs to send the input again. A guess for Back has none."""
    is_guess: bool = False
    count: int = 0
    misses: float = 0
    """How often the input has led elsewhere from this source since it last led here."""


class Routes(Generic[T]):
    """The result of one search."""

    def __init__(self, costs: dict[ScreenNode, float], last_edges: dict[ScreenNode, Edge[T]]) -> None:
        self.costs = costs
        """For each screen that can be reached, the nearest first."""
        self._last_edges = last_edges

    def path(self, screen: ScreenNode) -> list[Edge[T]]:
        edges: list[Edge[T]] = []
        while edge := self._last_edges.get(screen):
            edges.append(edge)
            if edge.source is None:
                break
            screen = edge.source
        return edges[::-1]

    def nearest(self, input_: InputKey, source: ScreenNode | None) -> ScreenNode | None:
        """The nearest screen on which the input can be expected to do what it did on `source`."""
        candidates = self._by_window.get(source.window, ()) if source else self.costs
        return next((each for each in candidates if each.can_repeat(input_, source)), None)

    @functools.cached_property
    def _by_window(self) -> dict[WindowKey, list[ScreenNode]]:
        found = defaultdict(list)
        for screen in self.costs:
            found[screen.window].append(screen)
        return found


class NavigationGraph(Generic[T]):
    def __init__(self) -> None:
        self.typed = TypedTexts()
        """Tell it each action before the screen that follows is visited."""
        self.screens: dict[ScreenKey, ScreenNode] = {}
        self._graph = nx.MultiDiGraph()  # each of its edges has an `Edge` as its key
        self._outcomes: defaultdict[tuple[ScreenNode | None, InputKey], dict[ScreenNode, Edge[T]]]
        self._outcomes = defaultdict(dict)
        self._latest: dict[InputKey, Edge[T]] = {}
        self._earliest: dict[InputKey, Edge[T]] = {}
        self._guesses: defaultdict[InputKey, dict[ScreenNode, Edge[T] | None]] = defaultdict(dict)
        self._keyed = functools.lru_cache(_CACHED_SCREENS)(self._read)

    def keyed(self, screen: Screen, window: Window | None = None) -> KeyedScreen:
        return self._read(screen, window) if window else self._keyed(screen)

    def visit(self, shown: KeyedScreen, more_inputs: Iterable[InputKey] = ()) -> ScreenNode:
        """The screen's node, which from now on offers the screen's options and `more_inputs`."""
        if (node := self.screens.get(shown.key)) is None:
            ids = (each.resource_id for _, each in shown.screen.widgets() if not each.children)
            layout = frozenset(filter(None, ids)) | shown.key.controls
            node = self.screens[shown.key] = ScreenNode(shown.key, shown.screen, layout)
            self._graph.add_node(node)
        node.inputs = dict.fromkeys([*(each.key for each in shown.options), *more_inputs])
        for input_ in node.inputs:
            if input_.kind != "back" and input_ not in node.tried and node not in self._guesses[input_]:
                self._guess_like(node, input_, self._latest.get(input_))
        return node

    def add(
        self, source: ScreenNode | None, input_: InputKey, destination: ScreenNode | None, example: T
    ) -> Edge[T] | None:
        """Note where an input led. A start has no source, and a crash has no destination."""
        if input_.kind == "rotate":  # it shows the same screen, with less room
            return None
        outcomes = self._outcomes[source, input_]
        for each in outcomes.values():
            each.misses += 1
        if source:
            source.tried.add(input_)
            self._drop_guess(source, input_)
            self._note_beneath(source, input_, destination)
        if destination is None:
            return None
        if (edge := outcomes.get(destination)) is None:
            edge = outcomes[destination] = Edge(source, input_, destination, example)
            if source and source is not destination:
                self._graph.add_edge(source, destination, key=edge)
        edge.count, edge.misses = edge.count + 1, 0
        if source is not destination:
            self._earliest.setdefault(input_, edge)
            self._set_latest(edge)
        return edge

    def latest(self, input_: InputKey) -> Edge[T] | None:
        """Of the last time that the input led to another screen."""
        return self._latest.get(input_)

    def outcomes(self, source: ScreenNode | None, input_: InputKey) -> Collection[Edge[T]]:
        return self._outcomes.get((source, input_), {}).values()

    def starts(self) -> list[Edge[T]]:
        return [edge for each in self._latest if each.window is None for edge in self.outcomes(None, each)]

    def edges_from(self, screen: ScreenNode) -> list[Edge[T]]:
        return [edge for _, _, edge in self._graph.out_edges(screen, keys=True)]

    def expect_fresh_install(self) -> None:
        """Trust the earliest outcome of each input most, since it depended least on the app's data."""
        for outcomes in self._outcomes.values():
            for rank, edge in enumerate(outcomes.values(), 1):
                edge.misses = rank * _RANK_MISSES
        for edge in self._earliest.values():
            self._set_latest(edge)

    def routes(
        self, cost: Callable[[Edge[T]], float | None], here: ScreenNode | None, first: Iterable[Edge[T]] = ()
    ) -> Routes[T]:
        """The cheapest routes that begin `here` or with one of the edges `first`, such as starts.

        An edge whose cost is None is not taken.
        """
        cheapest: dict[tuple[object, ScreenNode], Edge[T]] = {}

        def weight(source: object, destination: ScreenNode, edges: Iterable[Edge[T]]) -> float | None:
            if destination is here:
                return 0 if source is _ORIGIN else None
            least = None
            for edge in edges:
                if (each := cost(edge)) is not None and (least is None or each < least):
                    least, cheapest[source, destination] = each, edge
            return least

        self._graph.add_node(_ORIGIN)
        try:
            if here:
                self._graph.add_edge(_ORIGIN, here)
            for edge in first:
                entry = Edge(
                    None, edge.input, edge.destination, edge.example, edge.is_guess, edge.count, edge.misses
                )
                self._graph.add_edge(_ORIGIN, edge.destination, key=entry)
            before, costs = nx.dijkstra_predecessor_and_distance(self._graph, _ORIGIN, weight=weight)
        finally:
            self._graph.remove_node(_ORIGIN)
        del costs[_ORIGIN]
        return Routes(costs, {each: cheapest[before[each][0], each] for each in costs if each is not here})

    def _read(self, screen: Screen, window: Window | None = None) -> KeyedScreen:
        self.typed.note_screen(screen)
        return KeyedScreen(screen, self.typed, window)

    def _set_latest(self, edge: Edge[T]) -> None:
        known, self._latest[edge.input] = self._latest.get(edge.input), edge
        if edge.input.kind != "back" and (known is None or known.destination is not edge.destination):
            for screen in list(self._guesses[edge.input]):
                self._guess_like(screen, edge.input, edge)

    def _guess_like(self, screen: ScreenNode, input_: InputKey, seen: Edge[T] | None) -> None:
        self._guess(screen, input_, seen.destination if seen else None, seen.example if seen else None)

    def _guess(
        self, screen: ScreenNode, input_: InputKey, destination: ScreenNode | None, example: T | None
    ) -> None:
        self._drop_guess(screen, input_)
        self._guesses[input_][screen] = None
        if destination and destination is not screen:
            edge = self._guesses[input_][screen] = Edge(screen, input_, destination, example, is_guess=True)
            self._graph.add_edge(screen, destination, key=edge)

    def _drop_guess(self, screen: ScreenNode, input_: InputKey) -> None:
        if edge := self._guesses[input_].pop(screen, None):
            self._graph.remove_edge(screen, edge.destination, key=edge)

    def _note_beneath(self, source: ScreenNode, input_: InputKey, destination: ScreenNode | None) -> None:
        if input_.kind == "back":
            screen, beneath = source, None if destination is source else destination
        elif destination and destination is not source:
            screen, beneath = destination, _likely_beneath(source, input_, destination)
        else:
            return
        screen.beneath = beneath
        self._guess(screen, InputKey(screen.window, "back"), beneath, None)


def _likely_beneath(source: ScreenNode, input_: InputKey, screen: ScreenNode) -> ScreenNode | None:
    """Where Back will lead from a screen that the input has just opened."""
    under, is_known = source.beneath, InputKey(screen.window, "back") in screen.tried
    if screen.window == source.window:
        if is_known:
            return screen.beneath
        return source if "click" in input_.kind and _replaces(screen, source) else under
    if under and under.window == screen.window:  # the source has closed
        if is_known or screen is under:
            return screen.beneath
        return under if input_.kind == "item_click" and _replaces(screen, under) else under.beneath
    if not source.window.is_popup:
        return source
    is_closed = screen.window == WindowKey(source.window.activity) and not (
        under and under.window.destination
    )
    return screen.beneath if is_closed else under


def _replaces(screen: ScreenNode, other: ScreenNode) -> bool:
    own, theirs = (each.key.controls | each.key.rows for each in (screen, other))
    return len(own & theirs) < _SAME_CONTENT * max(len(own), len(theirs))
