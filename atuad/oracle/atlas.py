"""Short ways through the app, pieced together from the steps of a trace.

A step is taken to work wherever its window shows its widget, whatever came before. That is often untrue, so
a route is only a guess until it has been replayed.
"""

import heapq
import itertools
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from atuad.device import Screen
from atuad.device.actions import Back, Click, EnterText, ItemClick, LongClick, Menu, SendIntent, Swipe
from atuad.oracle.aiming import aim, element_of
from atuad.oracle.alignment import same_place
from atuad.oracle.elements import Element, view_of
from atuad.oracle.script import FRESH_INSTALL, Cue, Outcome, cues_of, upgrade_index
from atuad.oracle.wording import Typed, without_numbers

OUTCOMES_PER_MOVE = 3  # the earliest, which depend least on data
INTENT_COST = 10  # a way that a user can take is worth several steps more
LATER_START_COST = 100  # a start with data lacks whatever the first start shows
_MOVES = (Click, ItemClick, LongClick, Swipe, Menu, Back)
_ANY_ROW = "*"

_Handle = tuple[str, str, str]
_Moves = dict[Hashable, dict["_Node", Cue]]


@dataclass(frozen=True)
class _Node:
    place: Hashable
    handles: frozenset[_Handle]
    """What can be operated."""


@dataclass(frozen=True)
class _Way:
    cost: int
    cue: Cue
    previous: "_Way | None" = None

    def cues(self) -> list[Cue]:
        found, way = [self.cue], self.previous
        while way:
            found.append(way.cue)
            way = way.previous
        return found[::-1]


class Atlas:
    def __init__(self, episodes: Iterable[Sequence[Outcome]], avoiding: Container[int] = ()) -> None:
        """`avoiding` holds the numbers of actions that no route may use."""
        episodes = list(episodes)
        self._typed = Typed(outcome.cue.action for episode in episodes for outcome in episode)
        self._node = cache(self._node_of)
        self._moves: dict[Hashable, dict[_Handle | None, _Moves]] = {}
        self._examples: dict[Hashable, Screen] = {}
        self._typed_before: dict[int, list[Cue]] = {}
        self._starts: dict[_Node, _Way] = {}
        self._intents: dict[_Node, Cue] = {}
        for episode in episodes:
            steps = episode[upgrade_index(cues_of(episode)) :]
            self._note_forms(cues_of(steps))
            for outcome in steps:
                if outcome.cue.number not in avoiding and not outcome.seen.crashes:
                    self._add(outcome.cue, self._node(outcome.screen))
        self._from_install = dict(self._explore(self._with_intents(self._starts), ()))

    def route_to(self, cue: Cue) -> list[Cue] | None:
        """The shortest known way from a fresh install through this cue, with its forms filled in.

        It may lead through a row that the run made itself, for which another must stand in.
        """
        if cue.starts_app or cue.before is None:
            return [replace(cue, action=FRESH_INSTALL)]
        if isinstance(cue.action, SendIntent):
            return [Cue(FRESH_INSTALL), cue]
        if (way := self._first_to_offer(self._from_install.items(), cue)) is None:
            return None
        steps = (each for step in (*way, cue) for each in (*self._typed_before.get(step.number, ()), step))
        return list({each.number: each for each in steps}.values())

    def way_back(self, screen: Screen, goal: Cue, avoiding: Container[Hashable]) -> list[Cue] | None:
        """From a screen of any version to one where the goal can be sent, without the moves to avoid."""
        firsts: dict[_Node, _Way] = {}
        for place, example in self._examples.items():
            if same_place(example, screen):
                for moves in self._moves[place].values():
                    for node, cue in _usable(moves, avoiding):
                        if (found := aim(cue.action, cue.before, screen)) and found.sure:
                            firsts.setdefault(node, _Way(1, cue))
        return self._first_to_offer(self._explore(firsts, avoiding), goal)

    def way_from_start(self, goal: Cue, avoiding: Container[Hashable]) -> list[Cue] | None:
        """As `way_back`, for an app that has just been started."""
        way = self._first_to_offer(self._explore(self._starts, avoiding), goal)
        return way and way[1:]

    def _note_forms(self, cues: Iterable[Cue]) -> None:
        typed: dict[Hashable, Cue] = {}
        for cue in cues:
            if isinstance(cue.action, EnterText):
                typed[cue.action.target.resource_id or cue.action.target.path] = cue
                continue
            if typed and not isinstance(cue.action, Back):
                self._typed_before[cue.number] = list(typed.values())
            if not (cue.before and cue.after) or view_of(cue.before).window != view_of(cue.after).window:
                typed = {}

    def _add(self, cue: Cue, after: _Node) -> None:
        if cue.starts_app:
            way = _Way(
                0 if cue.action == FRESH_INSTALL else LATER_START_COST, replace(cue, action=FRESH_INSTALL)
            )
            if after not in self._starts or way.cost < self._starts[after].cost:
                self._starts[after] = way
        elif isinstance(cue.action, SendIntent):
            self._intents.setdefault(after, cue)
        elif isinstance(cue.action, _MOVES) and cue.before and after != self._node(cue.before):
            place = view_of(cue.before).place
            self._examples.setdefault(place, cue.before)
            moves = self._moves.setdefault(place, {}).setdefault(self._handle_of(cue), {})
            outcomes = moves.setdefault(move_of(cue), {})
            if len(outcomes) < OUTCOMES_PER_MOVE:
                outcomes.setdefault(after, cue)

    def _with_intents(self, starts: dict[_Node, _Way]) -> dict[_Node, _Way]:
        start = min(starts.values(), key=lambda way: way.cost, default=_Way(0, Cue(FRESH_INSTALL)))
        return {
            node: _Way(start.cost + INTENT_COST, cue, start) for node, cue in self._intents.items()
        } | starts

    def _explore(
        self, starts: dict[_Node, _Way], avoiding: Container[Hashable]
    ) -> Iterator[tuple[_Node, _Way]]:
        """Each node with its best way, the nearest first."""
        order = itertools.count()
        pending = sorted((way.cost, next(order), node, way) for node, way in starts.items())
        reached = set()
        while pending:
            cost, _, node, way = heapq.heappop(pending)
            if node in reached:
                continue
            reached.add(node)
            yield node, way
            for handle, moves in self._moves.get(node.place, {}).items():
                for after, cue in (
                    _usable(moves, avoiding) if handle is None or handle in node.handles else ()
                ):
                    # Where Back leads depends on the way there, so it is only ever the first move.
                    if after not in reached and (way.cue.starts_app or not isinstance(cue.action, Back)):
                        heapq.heappush(pending, (cost + 1, next(order), after, _Way(cost + 1, cue, way)))

    def _first_to_offer(self, ways: Iterable[tuple[_Node, _Way]], cue: Cue) -> list[Cue] | None:
        if cue.before is None:
            return None
        wanted, handle = self._node(cue.before), self._handle_of(cue)
        needed = {handle} if handle else wanted.handles
        return next(
            (way.cues() for node, way in ways if node.place == wanted.place and node.handles >= needed), None
        )

    def _handle(self, element: Element) -> _Handle:
        is_made = element.in_row and self._typed.is_in(element.title)
        return element.kind, element.name, _ANY_ROW if is_made else without_numbers(element.title)

    def _handle_of(self, cue: Cue) -> _Handle | None:
        element = element_of(cue.action, cue.before) if cue.before else None
        return self._handle(element) if element else None

    def _node_of(self, screen: Screen) -> _Node:
        view = view_of(screen)
        operable = [each for each in view.walk() if each.is_operable]
        any_row = ((each.kind, each.name, _ANY_ROW) for each in operable if each.in_row)
        return _Node(view.place, frozenset((*map(self._handle, operable), *any_row)))


def move_of(cue: Cue) -> Hashable:
    """The same for each time that this input is sent to this widget."""
    action = cue.action
    place = view_of(cue.before).place if cue.before else None
    element = element_of(action, cue.before) if cue.before else None
    widget = (element.kind, element.name, element.title) if element else getattr(action, "target", None)
    return place, widget, type(action), action.direction if isinstance(action, Swipe) else None


def _usable(moves: _Moves, avoiding: Container[Hashable]) -> Iterator[tuple[_Node, Cue]]:
    return (each for move, outcomes in moves.items() if move not in avoiding for each in outcomes.items())
