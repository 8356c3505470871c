"""Makes data with few actions.

Random exploration is poor at this. It types what forms refuse, leaves them unsaved, and deletes what it
made. This goes for whatever adds something, fills each form with plausible values and saves it, changes
preferences, opens what it has made, and keeps off all that sounds like deleting.
"""

from collections import Counter
from collections.abc import Callable, Hashable

from atuad.device.actions import Action, Back, CloseKeyboard, EnterText, HomeAndReturn, Menu, Restart
from atuad.explore.session import Session
from atuad.explore.upgrade.places import BACK, Atlas, Move, Place, action_for, action_on, place_of
from atuad.explore.upgrade.words import Purpose, is_search, keyboard_of, purpose_of, value_for
from atuad.model.controls import Control

BASE_PHASE = "base"

RECORDS_OF_A_KIND = 3  # a migration that keeps only the first row, or drops the last, needs several to show
MAX_CHOICES_IN_A_PLACE = 4
MAX_ROWS_TO_ONE_PLACE = 2
MAX_FORMS_IN_A_PLACE = RECORDS_OF_A_KIND + 1  # and one edit
MAX_IDLE_TAPS = 5  # in one window, such as a date picker or a keypad
MAX_RESTARTS = 2

# What a move is worth. Each move of the route to it costs 1.
_WORTH = {Purpose.ADD: 12, Purpose.SETTINGS: 9, Purpose.MENU: 7, Purpose.SUBMIT: 4, Purpose.OTHER: 3}
_CHOICE_WORTH, _OWN_ROW_WORTH, _SCROLL_WORTH, _REPEAT_COST = 8, 8, 1, 3


class DataMaker:
    """The session must be on the base, with the app in front."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._place = place_of(session)
        self.atlas = Atlas(self._place)
        self._first_activity = session.screen.activity
        self._offers: dict[Place, dict[Move, float]] = {}
        self._uses: Counter[tuple[Place, Move]] = Counter()
        self._adders: set[tuple[Place, Move]] = set()
        """The moves that have led to a form."""
        self._forms: Counter[Place] = Counter()
        self._choices: Counter[Hashable] = Counter()
        self._row_arrivals: Counter[tuple[Place, Place]] = Counter()
        self._typed: list[str] = []
        self._turns: Counter[int] = Counter()
        self._idle_taps: Counter[str] = Counter()
        self._form_is_due = True
        self._has_pressed_menu = False
        self._restarts = 0

    async def run(self, is_over: Callable[[], bool]) -> None:
        """Until `is_over`, or until there is nothing more to make."""
        while not is_over():
            self._look()
            if self._form_is_due and self._fields() and self._forms[self._place] < MAX_FORMS_IN_A_PLACE:
                await self._submit_form()
            elif not await self._advance():
                break
        # Many apps save when they are left, and an update ends the process without warning.
        await self._send(HomeAndReturn())

    def _look(self) -> None:
        screen, found = self._session.screen, self._session.model.controls
        self._offers[self._place] = {Move.of(each): worth for each in found if (worth := self._worth(each))}
        if any(place == self._place for place, _ in self._row_arrivals):
            self.atlas.records[self._place] = [Move.of(each) for each in found if self._is_own_row(each)]
        if any(self._is_ours(widget.text) for _, widget in screen.widgets() if not widget.editable):
            self.atlas.with_data.add(self._place)
        elif not self._place.popup and not self._fields():
            self.atlas.plain.add(self._place)

    def _worth(self, control: Control) -> float:
        widget, key = control.widget, (self._place, Move.of(control))
        purpose, uses = purpose_of(widget), self._uses[key]
        if action_on(control) is None:
            return 0
        if widget.scrollable:
            return 0 if uses else _SCROLL_WORTH
        if key in self._adders and purpose is Purpose.ADD and uses < RECORDS_OF_A_KIND:
            return _WORTH[purpose] - _REPEAT_COST * uses
        if purpose is Purpose.UP and self._session.screen.activity == self._first_activity:
            purpose = Purpose.MENU  # there is no up from here, so it opens a drawer
        if uses or purpose not in _WORTH:
            return 0
        if _is_choice(control):
            if self._is_in_row(control):
                return 0  # a tap on its row does the same
            group, limit = self._choice_group(control)
            is_chosen = limit == 1 and any(each.checked for _, each in widget.walk())
            return _CHOICE_WORTH if self._choices[group] < limit and not is_chosen else 0
        if control.owner and self._has_like_rows():
            return 0
        if self._is_own_row(control):
            return _OWN_ROW_WORTH
        is_idle = (
            purpose in (Purpose.OTHER, Purpose.SUBMIT) and self._idle_taps[self._window] >= MAX_IDLE_TAPS
        )
        return 0 if is_idle else _WORTH[purpose]

    @property
    def _window(self) -> str:
        return self._session.model.state.window

    def _is_in_row(self, control: Control) -> bool:
        rows = (
            each.target.path for each in self._session.model.controls if each.owner and each is not control
        )
        return any(control.target.path[: len(row)] == row for row in rows)

    def _is_own_row(self, control: Control) -> bool:
        return bool(control.owner) and any(self._is_ours(each.text) for _, each in control.widget.walk())

    def _choice_group(self, control: Control) -> tuple[Hashable, int]:
        """Of choices that exclude each other, only one is made."""
        names = (each.class_name for _, each in control.widget.walk())
        if any(name.endswith(("RadioButton", "CheckedTextView")) for name in names):
            return (self._place, control.target.path[:-1]), 1
        return self._place, MAX_CHOICES_IN_A_PLACE

    def _has_like_rows(self) -> bool:
        """Whether this place lists records, which all open the same screen."""
        arrivals = (count for (place, _), count in self._row_arrivals.items() if place == self._place)
        return max(arrivals, default=0) >= MAX_ROWS_TO_ONE_PLACE

    def _is_ours(self, text: str) -> bool:
        return any(each in text for each in self._typed if not each.isdecimal())

    async def _advance(self) -> bool:
        """One move towards the best thing left to do. False if there is none."""
        routes = self.atlas.routes(self._place)
        options = [
            (worth - len(route), route, move)
            for place, route in routes.items()
            for move, worth in self._offers.get(place, {}).items()
        ]
        if options:
            _, route, move = max(options, key=lambda option: option[0])
            await (self._follow(route[0]) if route else self._try(move))
        elif self._place != self.atlas.home and not self._uses[self._place, BACK]:
            self._uses[self._place, BACK] += 1
            await self._follow(BACK)
        elif self._place == self.atlas.home and not self._has_pressed_menu:
            self._has_pressed_menu = True
            await self._send(Menu())
        elif self._restarts < MAX_RESTARTS and any(map(self._offers.get, self.atlas.routes(self.atlas.home))):
            self._restarts += 1
            await self._send(Restart())
        else:
            return False
        return True

    async def _follow(self, move: Move) -> None:
        """Take a known way, and correct the map by where it led."""
        source = self._place
        await self._close_keyboard()
        self.atlas.ways[source].pop(move, None)
        action = action_for(move, self._session)
        if action and await self._send(action) and self._place != source:
            self.atlas.ways[source][move] = self._place
        self._form_is_due = not self._forms[self._place]

    async def _try(self, move: Move) -> None:
        source, window, fields = self._place, self._window, {each.identity for each in self._fields()}
        control = next(each for each in self._session.model.controls if Move.of(each) == move)
        action = action_on(control)
        assert action is not None
        self._uses[source, move] += 1
        del self._offers[source][move]
        if is_choice := _is_choice(control):
            self._choices[self._choice_group(control)[0]] += 1
            self.atlas.with_data.add(source)
        if not await self._send(action):
            return
        self._idle_taps[window] += self._window == window and bool(source.popup or self._place == source)
        if control.owner and not is_choice and self._place != source:
            self._row_arrivals[source, self._place] += 1
        if self._place == source:
            if is_choice and (button := self._button(Purpose.SUBMIT)):
                await self._send(button)
            return
        self._form_is_due = any(each.identity not in fields for each in self._fields())
        if self._form_is_due:
            self._adders.add((source, move))
        if not is_choice and purpose_of(control.widget) is not Purpose.SUBMIT:
            self.atlas.ways[source][move] = self._place
        if self._place not in self._offers:  # a guess, which is corrected when it is taken
            self.atlas.ways[self._place][BACK] = source

    def _fields(self) -> list[Control]:
        found = self._session.model.controls
        return [each for each in found if each.widget.editable and not is_search(each.widget)]

    async def _submit_form(self) -> None:
        form = self._place
        self._forms[form] += 1
        self._form_is_due = False
        await self._close_keyboard()
        fields = self._fields()
        # What the app has filled in is valid. If that is everything, this is an edit, and changes one.
        empty = [each for each in fields if each.widget.text in ("", each.widget.hint)]
        if not empty and any(self._is_ours(each.widget.text) for each in fields):
            self.atlas.with_data.add(form)
        window = self._window
        for identity in (each.identity for each in empty or fields[:1]):
            if not await self._fill(identity) or self._window != window:
                return
        await self._close_keyboard()
        filled = self._place
        if not (button := self._button(Purpose.SUBMIT) or self._button(Purpose.ADD)):
            await self._send(Back())  # editors with no such button save when they are left
            button = self._button(Purpose.SUBMIT) if self._place not in self._offers else None
        if button:
            await self._send(button)
        if self._place != filled:
            self._offers.pop(form, None)
        self._form_is_due = not self._forms[self._place] and self._place != filled

    async def _fill(self, identity: Hashable) -> bool:
        if not any(each.identity == identity for each in self._fields()):
            await self._close_keyboard()
        field = next((each for each in self._fields() if each.identity == identity), None)
        if field is None or (field.widget.text and self._session.inputs.has_value(field.target.path)):
            return True  # a manual value fills the whole of its form at once
        text = value_for(field.widget, self._turns[keyboard_of(field.widget)])
        self._turns[keyboard_of(field.widget)] += 1
        self._typed.append(text)
        return await self._send(EnterText(text, field.target))

    def _button(self, purpose: Purpose) -> Action | None:
        found = (each for each in self._session.model.controls if not each.widget.scrollable)
        buttons = (action_on(each) for each in found if purpose_of(each.widget) is purpose)
        return next((each for each in buttons if each), None)

    async def _close_keyboard(self) -> None:
        if self._session.screen.keyboard:
            await self._send(CloseKeyboard())

    async def _send(self, action: Action) -> bool:
        """Whether the app took it without a need for recovery."""
        steps = await self._session.perform(action, BASE_PHASE)
        self._place = place_of(self._session)
        if isinstance(steps[-1].action, Restart):
            self.atlas.home = self._place
        return not any(step.recovery not in (None, "prompt") for step in steps)


def _is_choice(control: Control) -> bool:
    return not control.widget.scrollable and any(each.checkable for _, each in control.widget.walk())
