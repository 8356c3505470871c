"""What a run has learned of the app: its navigation graph, and the counters of each move.

All of it is derived from the app model's concrete actions. So a resumed run and the memory of an earlier
version need no format of their own.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence

from atuad.device import actions
from atuad.device.actions import Action
from atuad.explore.forms.roles import Role, role_of
from atuad.explore.guided.moves import Move, MoveGroup
from atuad.explore.step import Step
from atuad.model.abstraction import data_of, kind_of, target_of
from atuad.model.app_model import OUTSIDE, AppModel
from atuad.model.navigation import InputKey, NavigationGraph, Option, ScreenNode
from atuad.model.navigation.keys import KeyedScreen
from atuad.model.screen_graph import ConcreteScreen, ScreenTransition

_INERT_TRIES = 2  # a try that changed no pixel and ran no code is evidence enough, so it counts three times
_RECORD_MOVES = 2  # a new record brings a click and a long click, which is no discovery
_MAX_IDLE_REPEATS = 2  # after that, the buttons that stay when they have opened a screen are taken for tabs
_HARMLESS_RECOVERIES = (None, "prompt", "dead_end")


class History:
    def __init__(self, model: AppModel, more_options: Callable[[str, KeyedScreen], Iterable[Option]]) -> None:
        """`more_options` gives those beyond the controls, for a screen and the id of its window."""
        self.graph: NavigationGraph[None] = NavigationGraph()
        self.screen: ScreenNode | None = None
        """The current one. None while another app is in front."""
        self.offered: dict[Move, list[Option]] = {}
        """On the current screen."""
        self.moves: dict[InputKey, Move] = {}
        self.sighted: set[Move] = set()
        """The moves that have been on offer in this version."""
        self.remembered: dict[ScreenNode, Move] = {}
        """The screens that only the earlier version has shown, each with the move that first led to it."""
        self.input_tries: Counter[str] = Counter()
        self._model = model
        self._more_options = more_options
        self._groups: defaultdict[Hashable, MoveGroup] = defaultdict(MoveGroup)
        self._tries: Counter[Hashable] = Counter()
        self._crashes: Counter[Hashable] = Counter()
        self._methods_run: set[str] = set()
        self._idle_repeats = 0
        """How often a button did nothing on the screen that it had just led to."""
        self._position = 0
        self._cause: tuple[ScreenNode | None, Move | None] = (None, None)
        """The last move, and its screen. What follows a system prompt belongs to the move that raised it."""

    def moves_on(self, screen: ScreenNode) -> list[Move]:
        return [self.moves[each] for each in screen.inputs]

    def destination_of(self, move: Move) -> ScreenNode | None:
        edge = self.graph.latest(move.key)
        return edge.destination if edge else None

    def is_untried_here(self, move: Move) -> bool:
        return move in self.offered and self.screen is not None and move.key not in self.screen.tried

    def is_untried(self, move: Move) -> bool:
        """A swipe or a Next button that has just shown more is untried on the screen that it led to."""
        if not move.tries:
            return True
        may_show_more = move.control is not None and not (move.idle_tries or move.is_edit)
        if (
            move.kind == "click"
            and Role.CONFIRM_FORM not in move.role
            and self._idle_repeats >= _MAX_IDLE_REPEATS
        ):
            return False
        return may_show_more and self.is_untried_here(move) and self.destination_of(move) is self.screen

    def is_in_new_fragment(self, move: Move) -> bool:
        """Whether a button, such as a floating one, now stands over another fragment than it was tried on."""
        here = self.screen
        if move.kind != "click" or move not in self.offered or not move.tried_on or here is None:
            return False
        by_title = Role.CREATE in move.role  # lists that look alike each have their own kind of record
        return not any(
            here.resembles(each) and not (by_title and each.key.title != here.key.title)
            for each in move.tried_on
        )

    def crash_chance(self, move: Move) -> float:
        """Going by the moves of its kind in its window."""
        kind = move.window_key, move.kind
        return self._crashes[kind] / (1 + self._tries[kind]) if self._crashes else 0

    def start(self, action: Action) -> Move:
        """The move for a restart or an intent."""
        key = InputKey.of_start(action)
        if key not in self.moves:
            static, inputs = self._model.windows.static, tuple[str, ...]()
            window = next((each.id for each in static.windows if each.launcher), "")
            if isinstance(action, actions.SendIntent):
                receiver = static.activity(action.activity)
                window = receiver.id if receiver else action.activity
                inputs = self._model.windows.inputs_for(window, action, None) if action.action else ()
            else:
                action = actions.Restart()
            self.moves[key] = Move(Option(key, action), window, self._groups[window, "start"], inputs=inputs)
        return self.moves[key]

    def update(self, steps: Sequence[Step] = (), intended: Move | None = None) -> None:
        """Take in the model's newest actions. `steps` are those actions, if they have just been sent.

        `intended` is the move that they were meant to make. It counts as tried even if it could not be sent,
        or if a manual value was typed in its place.
        """
        gained = any(step.gain.probes for step in steps)
        tried, failed = set(), set()
        for taken in self._model.screens.transitions[self._position :]:
            self._position += 1
            known, source, culprit = len(self.moves), self.screen, self._cause[1]
            if source is None and culprit and not isinstance(taken.action, actions.Click):
                failed.add(culprit)  # it left the app, and not for a prompt
            if move := self._follow(taken):
                found = (
                    gained or not taken.ran <= self._methods_run or len(self.moves) - known > _RECORD_MOVES
                )
                self._count(move, source, found=found)
                move.idle_tries += _INERT_TRIES * (taken.source is taken.destination and not taken.ran)
                is_repeat = move is culprit and move.kind == "click" and not move.is_edit
                self._idle_repeats += is_repeat and self.screen is source is self.destination_of(move)
                tried.add(move)
            self._methods_run |= taken.ran
            if cause := self._cause[1]:
                cause.ran |= taken.ran
            if self.screen:
                self.remembered.pop(self.screen, None)
                self.sighted.update(self.offered)
        if intended:
            if intended not in tried:
                self._count(intended, None, found=False)
            if not steps or any(step.refusal or step.recovery not in _HARMLESS_RECOVERIES for step in steps):
                failed.add(intended)
            self._tries[intended.window_key, intended.kind] += 1
            if any(step.after.crashes for step in steps):
                self._crashes[intended.window_key, intended.kind] += 1
        for move in failed:
            move.failures += 1

    def recall(self, earlier: Iterable[ScreenTransition]) -> list[Move | None]:
        """Take in an earlier version's actions, as likely and yet to be tried. Returns the move of each."""
        moves = []
        for taken in earlier:
            moves.append(self._follow(taken))
            if cause := self._cause[1]:
                cause.ran_before |= taken.ran
                if self.screen:
                    self.remembered.setdefault(self.screen, cause)
        self.graph.expect_fresh_install()
        self.screen, self.offered, self._cause = None, {}, (None, None)
        return moves

    def forget(self, moves: Collection[Move]) -> None:
        """No route leads to these moves or over them, until they are seen again."""
        for screen in self.graph.screens.values():
            screen.inputs = {each: None for each in screen.inputs if self.moves[each] not in moves}

    def _count(self, move: Move, screen: ScreenNode | None, *, found: bool) -> None:
        if not move.tries:
            move.group.tries += 1
            move.group.finds += found
        move.tries += 1
        move.idle_tries = 0 if found else move.idle_tries + 1
        move.tried_on.update([screen] if screen else ())
        self.input_tries.update(move.inputs)

    def _follow(self, taken: ScreenTransition) -> Move | None:
        """Extend the graph by one action. Returns the move that it was."""
        action, move = taken.action, None
        self.graph.typed.note_action(action)
        if taken.source is None or isinstance(action, actions.Restart | actions.SendIntent):
            move = self.start(action)
            self._cause = None, move
        elif self.screen:
            move = self._move_for(action)
            self._cause = self.screen, move
        elif not isinstance(action, actions.Click):
            self._cause = None, None
        self._arrive(taken.destination)
        source, cause = self._cause
        if cause:
            self.graph.add(source, cause.key, self.screen, None)
        return move

    def _move_for(self, action: Action) -> Move | None:
        target = target_of(action)
        for move, options in self.offered.items():
            for option in options:
                aim = target_of(option.action)
                alike = (kind_of(option.action), data_of(option.action)) == (kind_of(action), data_of(action))
                if move.kind == "enter" and option.control:
                    alike &= option.control.widget.focused
                if alike and (aim and aim.path) == (target and target.path):
                    return move
        return None

    def _arrive(self, shown: ConcreteScreen) -> None:
        self.screen, self.offered = None, {}
        if shown.window != OUTSIDE:
            keyed = self.graph.keyed(shown.screen, self._model.windows.windows[shown.window])
            more = list(self._more_options(shown.window, keyed))
            for option in (*keyed.options, *more):
                self.offered.setdefault(self._move(shown.window, option), []).append(option)
            self.screen = self.graph.visit(keyed, (each.key for each in more))

    def _move(self, window: str, option: Option) -> Move:
        key, control = option.key, option.control
        if key not in self.moves:
            assert key.window
            # What a rotation or the menu key does in one pop-up, it is likely to do in the others.
            group = self._groups[(key.window, option.group) if control else (key.window.is_popup, key.kind)]
            role = role_of(control.widget) if control else Role.NONE
            inputs = self._model.windows.inputs_for(window, option.action, control)
            self.moves[key] = Move(option, window, group, role, inputs, varies=key.kind in ("text", "touch"))
        return self.moves[key]
