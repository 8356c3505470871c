"""What a screen offers, under keys that stay the same when the screen is seen again.

The paper's states grow finer with every surprise, until each typed word makes a new one and nothing that
was learned applies any more. Here a button is one thing in all states of its window, and only the way
that it leads is kept by page.
"""

import re
from collections import Counter
from collections.abc import Container, Hashable, Iterator, Sequence
from typing import NamedTuple

from atuad.device import Screen, Widget, actions
from atuad.device.actions import Action
from atuad.explore.guided import calendars
from atuad.model.abstraction import kind_of
from atuad.model.controls import Control, controls

OWN_DATA = "\0"
"""Stands for any label that the run typed itself, so that the records it makes are one row to it."""
DAY = "day"
_SAME_LAYOUT = 0.6  # the share of their ids that two screens of one layout have in common
_NAMING_TEXTS = 3  # a row is named by one of its first few


class Scope(NamedTuple):
    """An activity, one of its destinations, or a pop-up. Pop-ups share ids, so first words name them."""

    activity: str
    title: str | None = None
    destination: str | None = None

    @property
    def is_popup(self) -> bool:
        return self.title is not None


class Layout(NamedTuple):
    """What tells the fragments of one activity apart."""

    title: str = ""
    ids: frozenset[str] = frozenset()

    @classmethod
    def of(cls, screen: Screen, typed: Container[str]) -> "Layout":
        return cls(_title(screen, typed), frozenset(each.resource_id for _, each in screen.widgets()))

    def is_like(self, other: "Layout", *, by_title: bool) -> bool:
        if by_title and self.title != other.title:
            return False
        return len(self.ids & other.ids) >= _SAME_LAYOUT * len(self.ids | other.ids)


class Option(NamedTuple):
    key: Hashable
    """Names the move within its scope."""
    kind: str
    """The kind of its action, or `touch` or `start`."""
    action: Action
    control: Control | None = None
    family: Hashable = None
    """Shared by options that are likely to do the same, such as the rows of a list."""


def scope_of(screen: Screen, typed: Container[str], *, is_popup: bool) -> Scope:
    return Scope(screen.activity or screen.package, _title(screen, typed) if is_popup else None)


def widget_options(screen: Screen, typed: Container[str]) -> Iterator[Option]:
    found = _uncovered(screen)
    days = {each.target.path for each in calendars.days(found)}
    nameless: Counter[str] = Counter()
    for control in found:
        widget = control.widget
        shows_value = widget.editable or widget.scrollable or widget.class_name.endswith("Spinner")
        words = "" if shows_value else _lasting(texts_of(widget), typed)
        kin: Hashable = widget.class_name, widget.resource_id or control.target.path[:-1]
        identity: Hashable
        if control.target.path in days:
            identity = kin = DAY
        elif control.owner:
            kin = "row", control.owner.resource_id
            identity = kin, words
        elif widget.resource_id or words:
            identity = widget.class_name, widget.resource_id, words
        else:
            nameless[widget.class_name] += 1
            identity = widget.class_name, nameless[widget.class_name]
        if days and not widget.class_name.endswith(".Button"):  # all of a calendar is one thing to try
            kin = DAY
        for action in control.actions:
            kind, way = kind_of(action), getattr(action, "direction", None)
            yield Option((identity, kind, way), kind, action, control, (kin, kind, way))


def window_options(screen: Screen) -> Iterator[Option]:
    keys: list[Action] = [actions.Back(), actions.Menu(), actions.Rotate(1), actions.HomeAndReturn()]
    for action in [*keys, actions.CloseKeyboard()] if screen.keyboard else keys:
        yield Option(kind_of(action), kind_of(action), action)


def words_of(text: str) -> list[str]:
    """`btnSave_all` and "Btn save all" have the same."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*", text)]


def texts_of(widget: Widget) -> list[str]:
    """Its texts, then its descriptions: all the rows of a list may have one icon with one description."""
    inside = [each for _, each in widget.walk()]
    return [
        *(each.text for each in inside if each.text),
        *(each.description for each in inside if each.description),
    ]


def names_of(widget: Widget) -> frozenset[str]:
    """The words of its label, hint and id."""
    label = next(iter(texts_of(widget)), "")
    return frozenset(words_of(f"{label} {widget.hint} {widget.resource_id.partition('/')[2]}"))


def _uncovered(screen: Screen) -> list[Control]:
    """What lies under an open drawer stays in the tree, though a tap on it only closes the drawer."""
    drawers = ((path, each) for path, each in screen.widgets() if each.class_name.endswith("DrawerLayout"))
    covered = [
        (*path, 0) for path, each in drawers if len(each.children) > 1 and each.children[-1].bounds.area
    ]
    return [
        each
        for each in controls(screen)
        if not any(each.target.path[: len(path)] == path for path in covered)
    ]


def _title(screen: Screen, typed: Container[str]) -> str:
    texts = (widget.text for _, widget in screen.widgets() if widget.text and not widget.editable)
    return _lasting([next(texts, "")], typed)


def _lasting(texts: Sequence[str], typed: Container[str]) -> str:
    """Counters and dates change, and make no new widget."""
    if any(each in typed for each in texts[:_NAMING_TEXTS]):
        return OWN_DATA
    wordings = (re.sub(r"[\d.,:]+", "", each).strip() for each in texts)
    return max(wordings, key=lambda each: len(each) > 1, default="")
