"""What a run has learned of the app: its pages, the moves on each, and where they led.

All of it is derived from a model's concrete actions. So a resumed run and the memory of an earlier version
need no format of their own.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable

from atuad.device import Screen, actions
from atuad.device.actions import Action
from atuad.explore.guided.links import link, link_recalled
from atuad.explore.guided.options import (
    Layout,
    Option,
    Scope,
    names_of,
    scope_of,
    widget_options,
    window_options,
)
from atuad.explore.guided.pages import Family, Move, Page
from atuad.explore.guided.roles import CREATING
from atuad.model.abstraction import data_of, kind_of, target_of
from atuad.model.app_model import OUTSIDE, AppModel
from atuad.model.screen_graph import ConcreteScreen, ScreenTransition
from atuad.model.window_graph import WindowKind

_INERT = 2  # a try that changed nothing and ran nothing counts as this many more vain ones
_RESTART = actions.Restart()


class Atlas:
    def __init__(self, model: AppModel, more_options: Callable[[ConcreteScreen], Iterable[Option]]) -> None:
        self.page: Page | None = None
        """None while another app is in front."""
        self.offered: dict[Move, list[Option]] = {}
        """On the current screen."""
        self.moves: dict[Hashable, Move] = {}
        self.sighted: set[Move] = set()
        """The moves that have been on offer in this version."""
        self.starts: dict[Action, Move] = {}
        self.input_tries: Counter[str] = Counter()
        self._model = model
        self._more_options = more_options
        self._pages: dict[Hashable, Page] = {}
        self._families: defaultdict[Hashable, Family] = defaultdict(Family)
        self.typed: dict[str, int] = {}
        """When each text was last typed."""
        self._labels: set[str] = set()
        """The app's own texts that have been on a screen."""
        self._layout = Layout()
        self._methods_run: set[str] = set()
        self._position = 0
        self._departure: tuple[Page | None, Move | None] = (None, None)

    def is_untried(self, move: Move) -> bool:
        """A swipe or a Next button that has just shown more is as good as new on the page that it led to."""
        if not move.tries:
            return True
        page = self.page
        if (
            page is None
            or move.leads_to is not page
            or move.vain
            or move.is_edit
            or move.first.control is None
        ):
            return False
        return move in page.moves and move not in page.outcomes

    def is_out_of_place(self, move: Move) -> bool:
        """Whether a button is now in another layout than it was tried in, as over another fragment."""
        if move.kind != "click" or move not in self.offered or not move.layouts:
            return False
        by_title = bool(move.names & CREATING)  # lists that look alike each have their own kind of record
        return not any(self._layout.is_like(each, by_title=by_title) for each in move.layouts)

    def start(self, action: Action) -> Move:
        """The move for a restart or an intent."""
        if action not in self.starts:
            static, inputs = self._model.windows.static, tuple[str, ...]()
            window = next((each.id for each in static.windows if each.launcher), "")
            if isinstance(action, actions.SendIntent):
                receiver = static.activity(action.activity)
                window = receiver.id if receiver else action.activity
                inputs = self._model.windows.inputs_for(window, action, None) if action.action else ()
            option = Option(action, "start", action)
            self.starts[action] = Move(None, window, option, self._families[window, "start"], inputs=inputs)
        return self.starts[action]

    def catch_up(self, *, gained: bool = False) -> None:
        """Take in the model's newest actions. `gained` says that they hit new probes."""
        for taken in self._model.screens.transitions[self._position :]:
            self._position += 1
            known, fresh = len(self.moves), not taken.ran <= self._methods_run
            self._methods_run |= taken.ran
            layout = self._layout
            if move := self._follow(taken):
                move.layouts.add(layout)
                # A new record shows as one new row, with a click and a long click.
                self._count(move, found=gained or fresh or len(self.moves) - known > 2)
                if taken.source is taken.destination and not taken.ran:
                    move.vain += _INERT

    def recall(self, history: Iterable[ScreenTransition]) -> list[Move | None]:
        """Take in an earlier version's actions, as likely and yet to be tried. Returns the move of each."""
        moves = [self._follow(taken, is_recalled=True) for taken in history]
        self.page, self.offered, self._departure = None, {}, (None, None)
        return moves

    def forget(self, moves: Collection[Move]) -> None:
        """No way leads to these moves or over them, until they are seen again."""
        for page in self._pages.values():
            page.moves = {each: None for each in page.moves if each not in moves}

    def _count(self, move: Move, *, found: bool) -> None:
        if not move.tries:
            move.family.tries += 1
            move.family.finds += found
        move.tries += 1
        move.vain = 0 if found else move.vain + 1
        self.input_tries.update(move.inputs)

    def _follow(self, taken: ScreenTransition, *, is_recalled: bool = False) -> Move | None:
        """The move that the action was. What follows a prompt belongs to the move that raised it."""
        action, move = taken.action, None
        if (
            isinstance(action, actions.EnterText)
            and _is_distinctive(action.text)
            and action.text not in self._labels
        ):
            self.typed[action.text] = self._position
        if self.page is None and (culprit := self._departure[1]) and not isinstance(action, actions.Click):
            culprit.mishaps += not is_recalled
        if taken.source is None or isinstance(action, actions.Restart | actions.SendIntent):
            move = self.start(action if isinstance(action, actions.SendIntent) else _RESTART)
            self._departure = None, move
        elif self.page:
            move = self._move_for(action)
            self._departure = self.page, move
        elif not isinstance(action, actions.Click):
            self._departure = None, None
        source, cause = self._departure
        known = len(self._pages)
        self._arrive(taken.destination)
        if self.page and not is_recalled:
            self.page.first_way = None
            self.sighted.update(self.offered)
        if cause:
            if is_recalled:
                cause.ran_before |= taken.ran
                link_recalled(source, cause, self.page, is_first_way=len(self._pages) > known)
            else:
                cause.ran |= taken.ran
                link(source, cause, self.page)
        return move

    def _move_for(self, action: Action) -> Move | None:
        target = target_of(action)
        for move, options in self.offered.items():
            for option in options:
                aim = target_of(option.action)
                alike = (kind_of(option.action), data_of(option.action)) == (kind_of(action), data_of(action))
                if option.kind == "enter" and option.control:
                    alike &= option.control.widget.focused
                if alike and (aim and aim.path) == (target and target.path):
                    return move
        return None

    def _arrive(self, shown: ConcreteScreen) -> None:
        self.page, self.offered = None, {}
        if shown.window == OUTSIDE:
            return
        screen = shown.screen
        window = self._model.windows.windows[shown.window]
        scope = scope_of(screen, self.typed, is_popup=bool(window.owners))
        if window.kind is WindowKind.DESTINATION:
            scope = scope._replace(destination=window.id)
        self._labels.update(
            {each.text for _, each in screen.widgets() if not each.editable} - self.typed.keys()
        )
        self._layout = Layout.of(screen, self.typed)
        options = (*widget_options(screen, self.typed), *self._more_options(shown), *window_options(screen))
        for option in options:
            self.offered.setdefault(self._move(scope, shown.window, option), []).append(option)
        self.page = self._page(scope, screen)

    def _move(self, scope: Scope, window: str, option: Option) -> Move:
        if (scope, option.key) not in self.moves:
            control = option.control
            # What a rotation or the menu key does in one pop-up, it is likely to do in the others.
            family = self._families[(scope, option.family) if control else (scope.is_popup, option.kind)]
            names = names_of(control.widget) if control else frozenset()
            inputs = self._model.windows.inputs_for(window, option.action, control)
            self.moves[scope, option.key] = Move(
                scope, window, option, family, names, inputs, varies=option.kind in ("text", "touch")
            )
        return self.moves[scope, option.key]

    def _page(self, scope: Scope, screen: Screen) -> Page:
        key = frozenset(self.offered)
        if key not in self._pages:
            has_fields = any(move.kind == "text" for move in key)
            self._pages[key] = Page(scope, screen.keyboard is not None, has_fields=has_fields)
        self._pages[key].moves = dict.fromkeys(self.offered)
        return self._pages[key]


def _is_distinctive(text: str) -> bool:
    """A label that shows a number or a letter need not have it from us."""
    return len(text) > 1 and any(map(str.isalpha, text))
