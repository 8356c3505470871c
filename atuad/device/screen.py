"""What a device displays, as a value."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

Point = tuple[int, int]
WidgetPath = tuple[int, ...]
"""The position of each ancestor among its siblings, from the window's root down to the widget."""


class Bounds(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @property
    def area(self) -> int:
        return max(0, self.right - self.left) * max(0, self.bottom - self.top)

    @property
    def centre(self) -> Point:
        return self.point_at(0.5, 0.5)

    def point_at(self, across: float, down: float) -> Point:
        """The point at these fractions of the width and the height."""
        return (
            self.left + int((self.right - self.left) * across),
            self.top + int((self.bottom - self.top) * down),
        )

    def holds(self, point: Point) -> bool:
        return self.left <= point[0] < self.right and self.top <= point[1] < self.bottom


class Widget(Struct, frozen=True, omit_defaults=True):
    """A node of the accessibility tree. Its class is the framework's, not the app's subclass."""

    class_name: str
    bounds: Bounds
    resource_id: str = ""
    text: str = ""
    description: str = ""
    hint: str = ""
    enabled: bool = True
    clickable: bool = False
    long_clickable: bool = False
    scrollable: bool = False
    checkable: bool = False
    checked: bool = False
    selected: bool = False
    focused: bool = False
    password: bool = False
    editable: bool = False
    input_type: int | None = None
    max_length: int | None = None
    children: tuple["Widget", ...] = ()
    forbidden: bool = False
    """The user said never to touch it."""

    @property
    def interactive(self) -> bool:
        takes_input = self.clickable or self.long_clickable or self.scrollable or self.checkable
        usable = self.enabled and not self.forbidden and self.bounds.area > 0
        return usable and (takes_input or self.editable)

    @property
    def takes_taps(self) -> bool:
        """Whether a tap on it stays with it, and does not go to the widget around it."""
        return self.clickable or self.long_clickable or self.editable

    @property
    def label(self) -> str:
        """What a person would call it: its own words, or else the first words inside it."""
        words = (widget.text or widget.description for _, widget in self.walk())
        return next(filter(None, words), "")

    def walk(self, path: WidgetPath = ()) -> Iterator[tuple[WidgetPath, "Widget"]]:
        """This widget and all below it, parents first."""
        pending = [(path, self)]
        while pending:
            path, widget = pending.pop()
            yield path, widget
            pending += reversed([((*path, index), child) for index, child in enumerate(widget.children)])


class Screen(Struct, frozen=True, omit_defaults=True):
    """The windows of whatever is in front, without the system bars and the keyboard."""

    package: str
    activity: str | None = None
    windows: tuple[Widget, ...] = ()
    """The root of each window. The one that takes input comes first."""
    rotation: int = 0
    """Quarter turns from the natural orientation."""
    keyboard: Bounds | None = None
    forbidden: bool = False
    """The user said never to touch this window."""

    def widgets(self) -> Iterator[tuple[WidgetPath, Widget]]:
        """The widgets of the window that takes input."""
        return self.windows[0].walk() if self.windows else iter(())

    def shape(self) -> str:
        """A name that screens share when they differ only in text, state and geometry."""
        outline = [(path, widget.class_name, widget.resource_id) for path, widget in self.widgets()]
        return hashlib.blake2b(
            ascii((self.package, self.activity, outline)).encode(), digest_size=6
        ).hexdigest()
