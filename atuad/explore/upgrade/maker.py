"""Makes data with few actions.

Random exploration is poor at this. It types what forms refuse, leaves them unsaved, and deletes what it
made. This goes for whatever adds something, fills each form with plausible values and saves it, changes
preferences, opens what it has made, and keeps off all that sounds like deleting.
"""

from collections import Counter
from collections.abc import Callable, Hashable

from atuad.device.actions import Action, Back, CloseKeyboard, EnterText, HomeAndReturn, Menu, Restart
from atuad.explore.forms import values
from atuad.explore.forms.roles import Role
from atuad.explore.session import Session
from atuad.explore.text import numeric_keyboard
from atuad.explore.upgrade.routes import DataRoutes, options_for, purpose_of, taps_and_scrolls
from atuad.model.controls import Control
from atuad.model.navigation import InputKey, ScreenKey
from atuad.model.navigation.keys import RECORD
from atuad.renames import has_old_attribute

BASE_PHASE = "base"

RECORDS_OF_A_KIND = 3  # a migration that keeps only the first row, or drops the last, needs several to show
MAX_CHOICES_ON_A_SCREEN = 4  # enough to show that preferences are lost, and few enough to leave actions over
MAX_ROWS_TO_ONE_SCREEN = 2  # further rows of that list are records too, and would show nothing new
MAX_FORMS_ON_A_SCREEN = RECORDS_OF_A_KIND + 1  # and one edit
MAX_IDLE_TAPS = 5  # in one window, such as a date picker or a keypad, which would take dozens
MAX_RESTARTS = 2  # a restart is the way home when Back is not, and is slow

# The priority of a tap, less 1 for each step of the route to it. What stores data is worth a long route.
_PRIORITIES = {
    Role.CREATE: 12,
    Role.SETTINGS: 9,
    Role.MENU: 7,
    Role.CONFIRM: 4,
    Role.CONFIRM_FORM: 4,
    Role.NONE: 3,
}
_CHOICE_PRIORITY, _RECORD_PRIORITY, _SCROLL_PRIORITY = 8, 8, 1
_REPEAT_COST = 3  # so that the settings come before the third record


@has_old_attribute("atlas")
class DataMaker:
    """The session must be on the base, with the app in front."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.routes = DataRoutes(session)
        self._shown, self._node = self.routes.shown(session), self.routes.home
        self._first_activity = session.screen.activity
        self._priorities: dict[ScreenKey, dict[InputKey, float]] = {}
        self._uses: Counter[tuple[ScreenKey, InputKey]] = Counter()
        self._adders: set[tuple[ScreenKey, InputKey]] = set()
        """The taps that have led to a form."""
        self._forms: Counter[ScreenKey] = Counter()
        self._choices: Counter[Hashable] = Counter()
        self._row_arrivals: Counter[tuple[ScreenKey, ScreenKey]] = Counter()
        self._turns: Counter[Hashable] = Counter()
        self._idle_taps: Counter[str] = Counter()
        self._form_is_due = True
        self._restarts = 0

    async def run(self, is_over: Callable[[], bool]) -> None:
        """Until `is_over`, or until there is nothing more to make."""
        while not is_over():
            self._look()
            if self._form_is_due and self._fields() and self._forms[self._here] < MAX_FORMS_ON_A_SCREEN:
                await self._submit_form()
            elif not await self._advance():
                break
        # Many apps save when they are left, and an update ends the process without warning.
        await self._send(HomeAndReturn())

    @property
    def _here(self) -> ScreenKey:
        return self._node.key.without_rows

    @property
    def _window(self) -> str:
        return self._session.model.state.window

    def _look(self) -> None:
        rated = (
            (each.key, self._priority(each.key, each.control))
            for each in taps_and_scrolls(self._shown)
            if each.control
        )
        self._priorities[self._here] = {key: priority for key, priority in rated if priority}
        typed = self.routes.graph.typed
        if any(each.text in typed for _, each in self._session.screen.widgets() if not each.editable):
            self.routes.with_data.add(self._here)
        elif not self._here.window.is_popup and not self._fields():
            self.routes.plain.add(self._here)

    def _priority(self, input_: InputKey, control: Control) -> float:
        widget, key = control.widget, (self._here, input_)
        purpose, uses = purpose_of(widget), self._uses[key]
        if widget.scrollable:
            return 0 if uses else _SCROLL_PRIORITY
        if key in self._adders and purpose is Role.CREATE and uses < RECORDS_OF_A_KIND:
            return _PRIORITIES[purpose] - _REPEAT_COST * uses
        if purpose is Role.UP and self._session.screen.activity == self._first_activity:
            purpose = Role.MENU  # there is no up from here, so it opens a drawer
        if uses or purpose not in _PRIORITIES:
            return 0
        if _is_choice(control):
            group, limit = self._choice_group(control)
            is_chosen = limit == 1 and any(each.checked for _, each in widget.walk())
            is_open = self._choices[group] < limit and not is_chosen and not self._is_in_row(control)
            return _CHOICE_PRIORITY if is_open else 0
        if _is_on_record(input_):
            return _RECORD_PRIORITY
        if control.owner and self._lists_records():
            return 0
        may_idle = purpose in (Role.NONE, Role.CONFIRM, Role.CONFIRM_FORM)
        return 0 if may_idle and self._idle_taps[self._window] >= MAX_IDLE_TAPS else _PRIORITIES[purpose]

    def _is_in_row(self, control: Control) -> bool:
        """A tap on the row around a switch does the same as one on the switch."""
        rows = (each.target.path for each in self._session.model.controls if each.owner and each != control)
        return any(control.target.path[: len(row)] == row for row in rows)

    def _choice_group(self, control: Control) -> tuple[Hashable, int]:
        """Of choices that exclude each other, only one is made."""
        names = (each.class_name for _, each in control.widget.walk())
        if any(name.endswith(("RadioButton", "CheckedTextView")) for name in names):
            return (self._here, control.target.path[:-1]), 1
        return self._here, MAX_CHOICES_ON_A_SCREEN

    def _lists_records(self) -> bool:
        arrivals = (count for (source, _), count in self._row_arrivals.items() if source == self._here)
        return max(arrivals, default=0) >= MAX_ROWS_TO_ONE_SCREEN

    async def _advance(self) -> bool:
        """One step towards the best thing left to do. False if there is none."""
        options = [
            (priority - len(route), route, input_)
            for screen, route in self.routes.routes(self._node).items()
            for input_, priority in self._priorities.get(screen, {}).items()
        ]
        key = Menu() if self._here == self.routes.home.key.without_rows else Back()
        if options:
            _, route, input_ = max(options, key=lambda option: option[0])
            await (self._follow(route[0]) if route else self._try(input_))
        elif not self._uses[use := (self._here, self._shown.input_of(key))]:
            self._uses[use] += 1
            self.routes.harmless.add(use[1])
            await self._follow(use[1])
        elif self._restarts < MAX_RESTARTS and any(
            map(self._priorities.get, self.routes.routes(self.routes.home))
        ):
            self._restarts += 1
            await self._send(Restart())
        else:
            return False
        return True

    async def _follow(self, input_: InputKey) -> None:
        source = self._node
        await self._close_keyboard()
        options = options_for(input_, self._shown)
        if options:
            await self._send(options[0].action)
        if self._node is source or not options:  # or the same route would be chosen again
            self.routes.graph.add(source, input_, None, None)
        self._form_is_due = not self._forms[self._here]

    async def _try(self, input_: InputKey) -> None:
        source, window, fields = self._here, self._window, {each.identity for each in self._fields()}
        _, action, control, _ = options_for(input_, self._shown)[0]
        assert control is not None
        self._uses[source, input_] += 1
        del self._priorities[source][input_]
        if is_choice := _is_choice(control):
            self._choices[self._choice_group(control)[0]] += 1
            self.routes.with_data.add(source)
        if not await self._send(action):
            return
        has_stayed = self._here == source
        self._idle_taps[window] += self._window == window and (source.window.is_popup or has_stayed)
        if has_stayed and input_.kind != "swipe":
            if is_choice and (button := self._button(Role.CONFIRM)):
                await self._send(button)
            return
        self._form_is_due = any(each.identity not in fields for each in self._fields())
        if self._form_is_due:
            self._adders.add((source, input_))
        if not is_choice and not purpose_of(control.widget) & (Role.CONFIRM | Role.CONFIRM_FORM):
            self.routes.harmless.add(input_)
            self._row_arrivals[source, self._here] += control.owner is not None
            if _is_on_record(input_):
                self.routes.record_lists[source] = input_

    def _fields(self) -> list[Control]:
        found = self._session.model.controls
        return [each for each in found if each.widget.editable and not values.is_search(each.widget)]

    async def _submit_form(self) -> None:
        form = self._here
        self._forms[form] += 1
        self._form_is_due = False
        await self._close_keyboard()
        fields = self._fields()
        # What the app has filled in is valid. If that is everything, this is an edit, and changes one.
        empty = [each for each in fields if each.widget.text in ("", each.widget.hint)]
        if not empty and any(each.widget.text in self.routes.graph.typed for each in fields):
            self.routes.with_data.add(form)
        window = self._window
        for identity in (each.identity for each in empty or fields[:1]):
            if not await self._fill(identity) or self._window != window:
                return
        await self._close_keyboard()
        filled = self._here
        if not (button := self._button(Role.CONFIRM, Role.CREATE, Role.CONFIRM_FORM)):
            await self._send(Back())  # editors with no such button save when they are left
            button = self._button(Role.CONFIRM) if self._here not in self._priorities else None
        if button:
            await self._send(button)
        if self._here != filled:
            self._priorities.pop(form, None)
        self._form_is_due = not self._forms[self._here] and self._here != filled

    async def _fill(self, identity: Hashable) -> bool:
        if not any(each.identity == identity for each in self._fields()):
            await self._close_keyboard()
        field = next((each for each in self._fields() if each.identity == identity), None)
        if field is None or (field.widget.text and self._session.inputs.has_value(field.target.path)):
            return True  # a manual value fills the whole of its form at once
        keyboard = numeric_keyboard(field.widget)
        text = values.recognizable(
            self._session.screen, field.target.path, field.widget, self._turns[keyboard]
        )
        self._turns[keyboard] += 1
        return await self._send(EnterText(text, field.target))

    def _button(self, *purposes: Role) -> Action | None:
        taps = [each for each in taps_and_scrolls(self._shown) if each.key.kind != "swipe"]
        found = (
            each.action
            for purpose in purposes
            for each in taps
            if each.control and purpose_of(each.control.widget) is purpose
        )
        return next(found, None)

    async def _close_keyboard(self) -> None:
        if self._session.screen.keyboard:
            await self._send(CloseKeyboard())

    async def _send(self, action: Action) -> bool:
        """Returns whether the app took it without a need for recovery."""
        graph, source, input_ = self.routes.graph, self._node, self._shown.input_of(action)
        steps = await self._session.perform(action, BASE_PHASE)
        for step in steps:
            graph.typed.note_action(step.action)
        self._shown = self.routes.shown(self._session)
        self._node = graph.visit(self._shown)
        is_taken = not any(step.recovery not in (None, "prompt") for step in steps)
        if input_.window:
            graph.add(source, input_, self._node if is_taken else None, None)
        if isinstance(steps[-1].action, Restart):
            self.routes.home = self._node
        return is_taken


def _is_choice(control: Control) -> bool:
    return not control.widget.scrollable and any(each.checkable for _, each in control.widget.walk())


def _is_on_record(input_: InputKey) -> bool:
    return input_.widget is not None and input_.widget.label == RECORD
