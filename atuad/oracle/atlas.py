"""Short ways through the app, pieced together from the steps of a trace.

A step is taken to work wherever its window shows its widget, whatever came before. That is often untrue, so
a route is only a guess until it has been replayed.
"""

import heapq
import itertools
import re
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from atuad.device import Screen, Widget
from atuad.device.actions import (
    Back,
    Click,
    EnterText,
    Install,
    ItemClick,
    LongClick,
    Menu,
    SendIntent,
    Swipe,
)
from atuad.oracle.aiming import aim, target_of
from atuad.oracle.alignment import same_place
from atuad.oracle.elements import view_of
from atuad.oracle.script import FRESH_INSTALL, Cue, Outcome, cues_of, upgrade_index

OUTCOMES_PER_MOVE = 3  # the earliest, which depend least on data
INTENT_COST = 10  # a way that a user can take is worth several steps more
LATER_START_COST = 100  # a start with data lacks whatever the first start shows
_MOVES = (Click, ItemClick, LongClick, Swipe, Menu, Back)

_Handle = tuple[str, str, str]


@dataclass(frozen=True)
class _Node:
    place: Hashable
    handles: frozenset[_Handle]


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
        self._moves: dict[Hashable, dict[_Handle | None, dict[Hashable, dict[_Node, Cue]]]] = {}
        self._screens: dict[Hashable, Screen] = {}
        self._typed_before: dict[int, list[Cue]] = {}
        self._starts: dict[_Node, _Way] = {}
        self._intents: dict[_Node, Cue] = {}
        for episode in episodes:
            typed: dict[Hashable, Cue] = {}
            for outcome in episode[upgrade_index(cues_of(episode)) :]:
                cue = outcome.cue
                if typed and not isinstance(cue.action, EnterText | Back):
                    self._typed_before[cue.number] = list(typed.values())
                if isinstance(cue.action, EnterText):
                    typed[cue.action.target.resource_id or cue.action.target.path] = cue
                elif cue.before is None or view_of(cue.before).window != view_of(outcome.screen).window:
                    typed = {}
                if cue.number not in avoiding and not outcome.seen.crashes:
                    self._add(cue, outcome.screen)
        self._from_install = dict(self._explore(self._starts, (), fresh=True))

    def route_to(self, cue: Cue) -> list[Cue] | None:
        """The shortest known way from a fresh install through this cue, with its forms filled in."""
        if cue.starts_app or cue.before is None:
            return [replace(cue, action=FRESH_INSTALL)]
        if isinstance(cue.action, SendIntent):
            return [Cue(FRESH_INSTALL), cue]
        way = next((way for node, way in self._from_install.items() if _offers(node, cue)), None)
        if way is None:
            return None
        steps = (
            each for step in (*way.cues(), cue) for each in (*self._typed_before.get(step.number, ()), step)
        )
        return list({each.number: each for each in steps}.values())

    def way_back(self, screen: Screen, goal: Cue, avoiding: Container[Hashable]) -> list[Cue] | None:
        """From a screen of any version to one where the goal can be sent, without the moves to avoid."""
        firsts: dict[_Node, _Way] = {}
        for place, example in self._screens.items():
            if same_place(example, screen):
                for moves in self._moves[place].values():
                    for node, cue in _usable(moves, avoiding):
                        if (found := aim(cue.action, cue.before, screen)) and found.sure:
                            firsts.setdefault(node, _Way(1, cue))
        ways = (way for node, way in self._explore(firsts, avoiding, fresh=False) if _offers(node, goal))
        return way.cues() if (way := next(ways, None)) else None

    def way_from_start(self, goal: Cue, avoiding: Container[Hashable]) -> list[Cue] | None:
        """As `way_back`, for an app that has just been started."""
        ways = (
            way for node, way in self._explore(self._starts, avoiding, fresh=False) if _offers(node, goal)
        )
        return way.cues()[1:] if (way := next(ways, None)) else None

    def _add(self, cue: Cue, after: Screen) -> None:
        node = _node(after)
        if cue.starts_app:
            is_first = isinstance(cue.action, Install) and not cue.action.keep_data
            way = _Way(0 if is_first else LATER_START_COST, replace(cue, action=FRESH_INSTALL))
            if node not in self._starts or way.cost < self._starts[node].cost:
                self._starts[node] = way
        elif isinstance(cue.action, SendIntent):
            self._intents.setdefault(node, cue)
        elif isinstance(cue.action, _MOVES) and cue.before and node != _node(cue.before):
            place = view_of(cue.before).place
            self._screens.setdefault(place, cue.before)
            moves = self._moves.setdefault(place, {}).setdefault(_handle_of(cue), {})
            outcomes = moves.setdefault(move_of(cue), {})
            if len(outcomes) < OUTCOMES_PER_MOVE:
                outcomes.setdefault(node, cue)

    def _explore(
        self, starts: dict[_Node, _Way], avoiding: Container[Hashable], *, fresh: bool
    ) -> Iterator[tuple[_Node, _Way]]:
        """Each node with its best way, the nearest first."""
        order = itertools.count()
        pending = [(way.cost, next(order), node, way) for node, way in starts.items()]
        if fresh and starts:
            start = min(starts.values(), key=lambda way: way.cost)
            for node, cue in self._intents.items():
                pending.append(
                    (start.cost + INTENT_COST, next(order), node, _Way(start.cost + INTENT_COST, cue, start))
                )
        heapq.heapify(pending)
        reached = set()
        while pending:
            cost, _, node, way = heapq.heappop(pending)
            if node in reached:
                continue
            reached.add(node)
            yield node, way
            for handle, moves in self._moves.get(node.place, {}).items():
                if handle is None or handle in node.handles:
                    for after, cue in _usable(moves, avoiding):
                        # Where Back leads depends on the way there, so it is only ever the first move.
                        is_first = way.cue.starts_app
                        if after not in reached and (is_first or not isinstance(cue.action, Back)):
                            heapq.heappush(pending, (cost + 1, next(order), after, _Way(cost + 1, cue, way)))


def move_of(cue: Cue) -> Hashable:
    """The same for each time that this input is sent to this widget."""
    action = cue.action
    detail = action.direction if isinstance(action, Swipe) else getattr(action, "at", None)
    handle = _handle_of(cue)
    place = view_of(cue.before).place if cue.before else None
    return place, handle, type(action), detail if isinstance(action, Swipe) or handle is None else None


def _usable(
    moves: dict[Hashable, dict[_Node, Cue]], avoiding: Container[Hashable]
) -> Iterator[tuple[_Node, Cue]]:
    return (each for move, outcomes in moves.items() if move not in avoiding for each in outcomes.items())


def _offers(node: _Node, cue: Cue) -> bool:
    if cue.before is None or node.place != view_of(cue.before).place:
        return False
    handle = _handle_of(cue)
    return handle in node.handles if handle else node.handles >= _node(cue.before).handles


def _handle(widget: Widget) -> _Handle:
    return widget.class_name, widget.resource_id, "" if widget.editable else re.sub(r"\d+", "#", widget.label)


def _handle_of(cue: Cue) -> _Handle | None:
    target = target_of(cue.action)
    if target is None or cue.before is None:
        return None
    widgets = (each.widget for each in view_of(cue.before).walk() if each.path == target.path)
    return _handle(widget) if (widget := next(widgets, None)) else None


@lru_cache(maxsize=4096)
def _node(screen: Screen) -> _Node:
    view = view_of(screen)
    return _Node(view.place, frozenset(_handle(each.widget) for each in view.walk()))
