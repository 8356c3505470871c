"""Decides which instance fills which fields.

A form need not fit on one screen: it may scroll, or ask for the password a page after the name. So a form
keeps its instance until it is begun again, that is, until the field that it began with is filled anew.
"""

import re
from collections import Counter
from collections.abc import Generator, Hashable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from atua_client.manual.templates import placeholder
from atua_client.manual.values import Field, Form, Text
from atuad.device import Screen, Widget
from atuad.device.actions import Action, Click, CloseKeyboard, EnterText, Target
from atuad.device.screen import Point, WidgetPath
from atuad.inputs.blanking import is_password
from atuad.inputs.secrets import Secrets
from atuad.inputs.selection import Fit, fit, is_among, text_fit

_PASSWORD_NAME = re.compile(r"pass(word|wd|code|phrase)|pwd|secret|token|(?<![a-z])(pass|pin)(?![a-z])", re.I)
_CHECKED = ("true", "yes", "on", "1", "checked")


@dataclass(eq=False)
class _FormState:
    form: Form
    instances: list[dict[str, Text]]
    instance: int = 0
    began_with: str | None = None
    in_use: bool = False
    """Nothing but its own fields has been operated since it was last filled."""
    windows_seen: set[str] = field(default_factory=set)
    fields_seen: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class _Slot:
    """A widget of the current screen, and the field that it is."""

    state: _FormState
    name: str
    path: WidgetPath
    widget: Widget


class Forms:
    def __init__(self, forms: Sequence[Form], secrets: Secrets, random: np.random.Generator) -> None:
        self._secrets = secrets
        self._random = random
        self._states = [_FormState(form, [dict(each) for each in form.instances]) for form in forms]
        self._screen = Screen("")
        self._slots: dict[_FormState, list[_Slot]] = {}
        self._known: dict[Hashable, str] = {}
        self._filling = False
        for state in self._states:
            for each in state.form.fields:
                if each.secret or _PASSWORD_NAME.search(each.name):
                    self._make_secret(state, each.name)

    def see(self, screen: Screen) -> None:
        """Give this every screen, with its secrets still in it."""
        self._screen = screen
        self._slots = {}
        for state in self._states:
            if is_among(screen.activity, state.form.windows):
                state.windows_seen.update(w for w in state.form.windows if is_among(screen.activity, [w]))
                if slots := list(self._find_slots(state)):
                    self._slots[state] = slots
                for slot in slots:
                    state.fields_seen.add(slot.name)
                    if is_password(slot.widget):
                        self._make_secret(state, slot.name)

    def note_action(self, action: Action) -> None:
        if not (self._filling or isinstance(action, EnterText | CloseKeyboard)):
            for state in self._states:
                state.in_use = False

    def has_value(self, path: WidgetPath) -> bool:
        return any(slot.path == path for slots in self._slots.values() for slot in slots)

    def text_field_at(self, point: Point) -> WidgetPath | None:
        slots = (slot for slots in self._slots.values() for slot in slots if slot.widget.editable)
        return next((slot.path for slot in slots if slot.widget.bounds.holds(point)), None)

    def fill(self, asked: WidgetPath | None) -> Generator[Action, None, None]:
        """The inputs that fill the form of the field `asked`, or else every form on the screen.

        Send each before taking the next, since typing can move the other fields.
        """
        chosen, taken = [], set[WidgetPath]()
        for state in sorted(self._slots, key=self._rank, reverse=True):
            paths = {slot.path for slot in self._slots[state]}
            if (asked is None or asked in paths) and paths.isdisjoint(taken):
                chosen.append(state)
                taken |= paths
        self._filling = True
        try:
            for state in chosen:
                yield from self._fill(state, asked)
        finally:
            self._filling = False

    def unmatched(self) -> Iterator[str]:
        for state in self._states:
            form = state.form
            pattern = f"the pattern {form.name!r}"
            if not state.fields_seen:
                elsewhere = form.windows and not state.windows_seen
                cause = "none of its windows was reached" if elsewhere else "none of its fields was seen"
                yield f"{form.source}: {pattern} never matched: {cause}"
            else:
                for window in form.windows:
                    if window not in state.windows_seen:
                        yield f"{form.source}: the window {window!r} of {pattern} was never reached"
                for each in form.fields:
                    if each.name not in state.fields_seen:
                        yield f"{each.source}: the field {each.name!r} of {pattern} was never seen"
            declared = {each.name for each in form.fields}
            for name in dict.fromkeys(
                name for each in form.instances for name in each if name not in declared
            ):
                yield f"{form.source}: {pattern} has values for {name!r}, which is not in its DataFields"

    def _rank(self, state: _FormState) -> tuple[bool, int, float, float]:
        """Signing in and signing up share fields. The form that explains more of the screen is the one."""
        shown = len({slot.name for slot in self._slots[state]})
        return state.in_use, shown, shown / len(state.form.fields), self._random.random()

    def _fill(self, state: _FormState, asked: WidgetPath | None) -> Iterator[Action]:
        slots = self._slots.get(state, [])
        names = [slot.name for slot in slots]
        if names and not state.in_use and state.began_with in (None, *names):
            state.instance, state.began_with = int(self._random.integers(len(state.instances))), names[0]
        again, state.in_use = state.in_use, True
        done: Counter[str] = Counter()
        while slot := _next_slot(self._slots.get(state, []), done):
            value = state.instances[state.instance].get(slot.name)
            keyboard = self._screen.keyboard
            if value is not None and self._needs(slot, value, again=again, asked=asked):
                if keyboard and keyboard.holds(slot.widget.bounds.centre):
                    yield CloseKeyboard()
                    slot = _next_slot(self._slots.get(state, []), done)
                    if slot is None or (value := state.instances[state.instance].get(slot.name)) is None:
                        return
                # The label is left out: it is the field's old text, and this screen still has its secrets.
                target = Target(
                    slot.widget.class_name, slot.path, slot.widget.bounds, slot.widget.resource_id
                )
                if slot.widget.editable:
                    yield self._secrets.concealed(EnterText(value.text, target, secret=value.has_variables))
                else:
                    yield Click(slot.widget.bounds.centre, target)
            done[slot.name] += 1

    def _needs(self, slot: _Slot, value: Text, *, again: bool, asked: WidgetPath | None) -> bool:
        wanted = self._secrets.reveal(value.text) if value.has_variables else value.text
        if not slot.widget.editable:
            return slot.widget.checked != (wanted.strip().lower() in _CHECKED)
        if slot.path == asked:
            return True
        # A password field does not show what it holds.
        return slot.widget.text != wanted and not (again and slot.widget.text)

    def _find_slots(self, state: _FormState) -> Iterator[_Slot]:
        screen, caption = self._screen, ""
        fields = [each for each in state.form.fields if any(each.name in one for one in state.instances)]
        for path, widget in screen.widgets():
            if not (widget.editable or widget.checkable):
                caption = widget.text or caption
                continue
            if widget.interactive and fields:
                quality, best = max(
                    ((_field_fit(each, widget, caption), each) for each in fields), key=_first
                )
                # A field that is known by its text is still that field once the text has been replaced.
                place = (state, screen.shape(), path) if any(each.selector.texts for each in fields) else None
                if quality and place and widget.editable and widget.text:
                    self._known.setdefault(place, best.name)
                if name := self._known.get(place) or (quality and best.name):
                    yield _Slot(state, name, path, widget)
            caption = ""

    def _make_secret(self, state: _FormState, name: str) -> None:
        for number, instance in enumerate(state.instances, 1):
            value = instance.get(name)
            if value and value.text and not value.has_variables:
                label = self._secrets.add_unnamed(f"{state.form.name}.{number}.{name}", value.text)
                instance[name] = Text(placeholder(label), has_variables=True)


def _first(pair: tuple[Fit, Field]) -> Fit:
    return pair[0]


def _field_fit(wanted: Field, widget: Widget, caption: str) -> Fit:
    """Compose draws a hint as text inside the field. The words before a field count only as a whole."""
    own = fit(wanted.selector, widget, [inner.text for _, inner in widget.walk()])
    caption = caption.rstrip(":* ")
    captioned = caption and any(text_fit(each, caption) is Fit.WHOLE for each in wanted.selector.texts)
    return max(own, Fit.PART if captioned else Fit.NONE)


def _next_slot(slots: Sequence[_Slot], done: Counter[str]) -> _Slot | None:
    """Paths change as errors and suggestions appear, so widgets are counted by the field that they are."""
    passed: Counter[str] = Counter()
    for slot in slots:
        passed[slot.name] += 1
        if passed[slot.name] > done[slot.name]:
            return slot
    return None
