"""Chooses how a test names a widget, and what it checks on a screen.

A test outlives the day and the device that it was recorded on. So it names widgets by id and words rather
than by place, and uses no words that will change: dates, times, versions, secrets.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from atuad.device import Screen, Widget
from atuad.device.actions import Target
from atuad.device.screen import Point
from atuad.oracle import is_masked

MIN_TELLING_CHARACTERS = 3
MAX_TEXT_CHARACTERS = 80
_MONTH_OR_DAY = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?"
    "|dec(ember)?|(mon|tues|wednes|thurs|fri|satur|sun)day|ago"
)
_UNSTEADY = re.compile(
    rf"\d:\d\d|\d[./-]\d+[./-]\d|\b20\d\d\b|\d{{9}}|\b({_MONTH_OR_DAY})\b"
    r"|\$\{"  # a secret that was taken out
    r"|(?<!\.)\.\.(?!\.)|\.{4}",  # what a GUI dump writes for an emoji
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Selector:
    """The fields that are not empty must all match."""

    resource_id: str = ""
    text: str = ""
    description: str = ""
    class_name: str = ""
    checked: bool | None = None

    def matches(self, widget: Widget) -> bool:
        wanted = (self.resource_id, self.text, self.description, self.class_name)
        actual = (widget.resource_id, widget.text, widget.description, widget.class_name)
        return all(one in ("", other) for one, other in zip(wanted, actual, strict=True))


@dataclass(frozen=True)
class Located:
    """A widget, a selector for it, and all that the selector matches, in the order of the tree."""

    widget: Widget
    selector: Selector
    matches: tuple[Widget, ...]


class Selectors:
    def __init__(self, avoided: Collection[str], versions: Collection[str], masked: Sequence[str]) -> None:
        """`avoided` has whole texts. `masked` has the widgets that the comparison saw vary."""
        self._avoided = avoided
        self._versions = [name for name in versions if "." in name]  # a bare number may be anything
        self._masked = masked

    def locate(self, screen: Screen, target: Target, *, by_content: bool = False) -> Located | None:
        """The best name for the target. With `by_content`, a row may be named by a label inside it."""
        widget = _find(screen, target)
        if widget is None:
            return None
        everything = [each for _, each in screen.widgets()]
        steady = self._steady_words(screen)
        stand_ins = [widget, *_passive_parts(widget)] if by_content else [widget]
        choices = [(each, name) for each in stand_ins for name in _names(each, steady)]
        choices.sort(key=lambda pair: _is_vague(pair[1]))
        choices.append((widget, Selector(class_name=widget.class_name)))
        located = [Located(each, name, tuple(filter(name.matches, everything))) for each, name in choices]
        return next((each for each in located[:-1] if len(each.matches) == 1), located[0])

    def news(self, before: Screen | None, after: Screen) -> list[Selector]:
        """What is on the screen and was not before. Values come before labels, since code computes them."""
        known = {_fact(widget) for _, widget in before.widgets()} if before else set()
        known |= {replace(fact, checked=None) for fact in known}
        steady = self._steady_words(after)
        shown = (widget for _, widget in after.widgets() if widget.bounds.area and not widget.editable)
        fresh = [
            fact for fact in dict.fromkeys(map(_fact, shown)) if fact.text in steady and fact not in known
        ]
        return sorted(fresh, key=lambda fact: (_is_vague(fact), not _is_value(fact)))

    def _steady_words(self, screen: Screen) -> set[str]:
        return {
            text
            for path, widget in screen.widgets()
            for text in (widget.text, widget.description)
            if self._is_steady(text) and not (self._masked and is_masked(self._masked, screen, path))
        }

    def _is_steady(self, text: str) -> bool:
        if not (text.strip() and text.isprintable() and len(text) <= MAX_TEXT_CHARACTERS):
            return False
        return not (
            text in self._avoided or _UNSTEADY.search(text) or any(each in text for each in self._versions)
        )


def _names(widget: Widget, steady: Collection[str]) -> Iterator[Selector]:
    """A field's words are its content, and no name for it."""
    if widget.text in steady and not widget.editable:
        yield Selector(text=widget.text)
        yield Selector(widget.resource_id, widget.text)
    if widget.description in steady:
        yield Selector(description=widget.description)
    if widget.resource_id:
        yield Selector(widget.resource_id)


def _fact(widget: Widget) -> Selector:
    return Selector(text=widget.text, checked=widget.checked if widget.checkable else None)


def _is_vague(selector: Selector) -> bool:
    """An id alone, a digit or an initial may well match something else on another day."""
    return len(selector.text or selector.description) < MIN_TELLING_CHARACTERS


def _is_value(fact: Selector) -> bool:
    return fact.checked is not None or any(map(str.isdigit, fact.text))


def _find(screen: Screen, target: Target) -> Widget | None:
    """A replay may have shown the widget elsewhere in the tree than the trace did."""
    alike = [
        (widget.label != target.label, path != target.path, widget.bounds != target.bounds, index, widget)
        for index, (path, widget) in enumerate(screen.widgets())
        if (widget.class_name, widget.resource_id) == (target.class_name, target.resource_id)
    ]
    return min(alike)[-1] if alike else None


def _passive_parts(widget: Widget) -> Iterator[Widget]:
    """The widgets inside this one that pass a tap on to it."""
    for child in widget.children:
        if not child.takes_taps and child.bounds.area:
            yield child
            yield from _passive_parts(child)


def offset(target: Target, point: Point) -> tuple[float, float] | None:
    """Where in the target the point lies, as fractions. None for the centre."""
    left, top, right, bottom = target.bounds
    if point == target.bounds.centre or not target.bounds.holds(point):
        return None
    return round((point[0] - left) / (right - left), 2), round((point[1] - top) / (bottom - top), 2)
