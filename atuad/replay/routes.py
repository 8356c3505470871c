"""Short routes through the app, from the navigation graph of a trace.

A step is taken to work on every screen that offers its input, whatever came before. That is often untrue, so
a route is only a guess until it has been replayed.
"""

from collections.abc import Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from atuad.device import Screen
from atuad.device.actions import CloseKeyboard, EnterText, SendIntent, Swipe
from atuad.inputs.blanking import is_password
from atuad.model.navigation import Edge, InputKey, NavigationGraph, Routes, ScreenNode
from atuad.model.navigation.graph import GUESS_COST
from atuad.model.navigation.keys import RECORD, ROW, KeyedScreen
from atuad.renames import takes_old_arguments
from atuad.replay.aiming import aim, element_of
from atuad.replay.alignment import same_place
from atuad.replay.script import FRESH_INSTALL, Command, Outcome, commands_of, upgrade_index

NAVIGATING = ("click", "item_click", "long_click", "swipe", "menu", "enter", "back", "close_keyboard")
"""The kinds of input that routes are made of. Text is typed with the step that acts on it."""
_INTENT_COST = 10  # a route that a user can take is worth several steps more
_LATER_START_COST = 100  # a start with data lacks whatever the first start shows


@dataclass(frozen=True, eq=False)
class RecordedStep:
    command: Command
    input: InputKey
    source: ScreenNode | None
    """None for a start."""
    destination: ScreenNode
    fills: tuple[Command, ...]
    """The commands that typed the text which its form held."""


class RecordedRoutes:
    def __init__(self, episodes: Iterable[Sequence[Outcome]], avoiding: Container[int] = ()) -> None:
        """`avoiding` holds the numbers of actions that no route may use."""
        self.graph: NavigationGraph[RecordedStep] = NavigationGraph()
        self._typed: dict[Hashable, Command] = {}
        self._just_typed: set[Hashable] = set()
        self._first_screens: set[ScreenNode] = set()
        self.episodes = [self._add_episode(each, avoiding) for each in episodes]
        self._steps = {step.command.number: step for episode in self.episodes for step in episode}
        self.graph.expect_fresh_install()
        self._from_install = self._search(self.graph.starts(), ())

    def add(self, outcome: Outcome, *, is_route: bool = True) -> RecordedStep:
        """Take in the next step of a trace or of a replay."""
        command, graph = outcome.command, self.graph
        if command.starts_app or command.before is None or isinstance(command.action, SendIntent):
            source, input_, fills = None, InputKey.of_start(command.action), tuple[Command, ...]()
            self._typed.clear()
        else:
            before = graph.keyed(command.before)
            source = self._node(before)
            input_, fills = before.input_of(command.action), self._note_form(command, command.before)
        graph.typed.note_action(command.action)
        step = RecordedStep(command, input_, source, self._visit(graph.keyed(outcome.screen)), fills)
        if is_route and (source is None or input_.kind in NAVIGATING):
            edge = graph.add(source, input_, None if outcome.seen.crashes else step.destination, step)
            if edge and edge.example and len(fills) < len(edge.example.fills):
                edge.example = step
            if edge and command.action == FRESH_INSTALL:
                self._first_screens.add(step.destination)
        return step

    @takes_old_arguments
    def route_to(self, command: Command) -> list[Command] | None:
        """The shortest known route from a fresh install through this command, with its forms filled in.

        It may lead through a row that the run made itself, for which another must stand in.
        """
        if command.starts_app or command.before is None:
            return [replace(command, action=FRESH_INSTALL)]
        if isinstance(command.action, SendIntent):
            return [Command(FRESH_INSTALL), command]
        if (way := self._way_to(self._from_install, command)) is None:
            return None
        start, *steps = way
        own = self._steps.get(command.number)
        route = [
            *(self.route_to(start.command) or ()),
            *(each for step in steps for each in (*_fills_before(step), step.command)),
            *(_fills_before(own) if own else ()),
            command,
        ]
        return [each for index, each in enumerate(route) if not _is_typed_in(each, route[:index])]

    def way_back(self, screen: Screen, goal: Command, avoiding: Container[Hashable]) -> list[Command] | None:
        """From a screen of any version to one where the goal can be sent, without the steps to avoid."""
        alike = (each for each in self.graph.screens.values() if same_place(each.example, screen))
        first = [
            edge
            for each in alike
            for edge in self.graph.edges_from(each)
            if edge.example and not edge.is_guess and _can_send(edge.example.command, screen)
        ]
        way = self._way_to(self._search(first, avoiding), goal)
        return [step.command for step in way] if way else None

    def way_from_start(self, goal: Command, avoiding: Container[Hashable]) -> list[Command] | None:
        """As `way_back`, for an app that has just been started."""
        starts = (each for each in self.graph.starts() if not isinstance(each.input.detail, SendIntent))
        way = self._way_to(self._search(starts, avoiding), goal)
        return [step.command for step in way[1:]] if way else None

    def _add_episode(self, episode: Sequence[Outcome], avoiding: Container[int]) -> list[RecordedStep]:
        on_new = upgrade_index(commands_of(episode))
        return [
            self.add(each, is_route=index >= on_new and each.command.number not in avoiding)
            for index, each in enumerate(episode)
        ]

    def _node(self, shown: KeyedScreen) -> ScreenNode:
        return self.graph.screens.get(shown.key) or self._visit(shown)

    def _visit(self, shown: KeyedScreen) -> ScreenNode:
        """Any row of a list can stand in for a record that the run made, which saves making one."""
        stand_ins = (
            InputKey(key.window, key.kind, key.widget._replace(label=RECORD), key.detail)
            for key, *_ in shown.options
            if key.widget and key.widget.class_name == ROW
        )
        return self.graph.visit(shown, stand_ins)

    def _note_form(self, command: Command, screen: Screen) -> tuple[Command, ...]:
        """Returns the earlier commands whose text is still in its field, or has just been scrolled away."""
        if isinstance(action := command.action, EnterText):
            field = screen.activity, action.target.resource_id or action.target.path
            self._typed[field] = command
            self._just_typed.add(field)
            return ()
        shown: dict[Hashable, bool] = {}
        for path, widget in screen.widgets():
            field = screen.activity, widget.resource_id or path
            if widget.editable and (entry := self._typed.get(field)) and entry.after:
                typed = element_of(entry.action, entry.after)
                is_same = typed is not None and typed.widget.text == widget.text
                shown[field] = is_same or bool(widget.text and is_password(widget))
        fills = tuple(entry for key, entry in self._typed.items() if shown.get(key, key in self._just_typed))
        if not isinstance(action, Swipe | CloseKeyboard):
            self._just_typed.clear()
        return fills

    def _search(
        self, first: Iterable[Edge[RecordedStep]], avoiding: Container[Hashable]
    ) -> Routes[RecordedStep]:
        def cost(edge: Edge[RecordedStep]) -> float | None:
            step = edge.example
            if step is None or (avoiding and step_key(step.command) in avoiding):
                return None
            if isinstance(step.command.action, SendIntent):
                return _INTENT_COST
            if step.source is None:
                is_later = bool(self._first_screens) and edge.destination not in self._first_screens
                return _LATER_START_COST * is_later + edge.misses
            # Where Back leads depends on the way there, so it is only ever the first step.
            if edge.source and edge.input.kind == "back" and edge.source not in self._first_screens:
                return None
            if edge.source and edge.is_guess:
                return 1 + GUESS_COST if edge.source.resembles(step.source) else None
            return 1 + edge.misses

        return self.graph.routes(cost, None, first)

    def _way_to(self, routes: Routes[RecordedStep], command: Command) -> list[RecordedStep] | None:
        if command.before is None:
            return None
        before = self.graph.keyed(command.before)
        source = self._node(before)
        input_ = before.input_of(command.action)
        # A key press or a rotation can be sent anywhere, but is of interest only on its own screen.
        goal = source if input_.widget is None and source in routes.costs else routes.nearest(input_, source)
        return [edge.example for edge in routes.path(goal) if edge.example] if goal else None


def step_key(command: Command) -> Hashable:
    """The same for each time that this input is sent to this widget. Each record counts by itself."""
    if command.before is None:
        return InputKey.of_start(command.action)
    before = _keyed(command.before)
    return before.key.without_rows, before.input_of(command.action)


_keyed = lru_cache(maxsize=4096)(KeyedScreen)


def _can_send(command: Command, screen: Screen) -> bool:
    found = aim(command.action, command.before, screen)
    return found is not None and found.sure


def _fills_before(step: RecordedStep) -> tuple[Command, ...]:
    return () if step.input.kind == "back" else step.fills


def _is_typed_in(command: Command, earlier: Sequence[Command]) -> bool:
    return isinstance(command.action, EnterText) and any(each is command for each in earlier)
