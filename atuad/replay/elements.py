"""A screen as a person takes it in: what can be read or operated, without the layouts around it.

An update often wraps a view in another layout or swaps a ListView for a RecyclerView, and nobody sees that.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from atuad.device import Screen, Widget
from atuad.device.screen import WidgetPath
from atuad.model.navigation.keys import is_popup

LIST, ROW = "list", "row"
_LISTS = ("ListView", "GridView", "Gallery", "RecyclerView")
_BLANK_CLASSES = ("Layout", ".View", ".ViewGroup", ".Space", ".TextView", "Pager", "ScrollView", "Compat")
_HEADLINE_CHARACTERS = 40  # enough to know a screen by in a message


@dataclass(frozen=True)
class Element:
    """Its kind and its path tell it from the others of its screen, and from no others."""

    kind: str
    """LIST, ROW, or the short name of the widget's class."""
    name: str = field(compare=False)
    """Its id, without the package."""
    path: WidgetPath
    widget: Widget = field(compare=False)
    viewport: Widget | None = field(compare=False)
    """The nearest widget around it that can be scrolled."""
    in_row: bool = field(compare=False)
    parts: tuple["Element", ...] = field(default=(), compare=False)
    """The rows of a list, or the elements of a row."""

    @cached_property
    def words(self) -> str:
        """What tells it from its like. What was typed into a field does not."""
        if self.kind == ROW:
            texts = (widget.text or widget.description for _, widget in self.widget.walk())
            return " · ".join(filter(None, texts))
        if self.kind == LIST or self.widget.scrollable:
            return ""
        return self.widget.hint if self.widget.editable else self.widget.label

    @cached_property
    def title(self) -> str:
        """Its first words, other than a count or a price. For a list, they say how far it is scrolled."""
        if self.widget.editable:
            return ""
        texts = (widget.text or widget.description for _, widget in self.widget.walk())
        return next((each for each in texts if any(map(str.isalpha, each))), self.widget.label)

    @property
    def is_operable(self) -> bool:
        widget = self.widget
        takes_input = widget.takes_taps or widget.checkable or widget.scrollable
        return takes_input or self.kind in (LIST, ROW, "SeekBar", "RatingBar")

    @property
    def key(self) -> tuple[str, str, str]:
        return self.kind, self.name, self.words

    @property
    def slot(self) -> str:
        """Names its place in a window, whatever it shows. The rows of a list share their slots."""
        if self.name or self.in_row:
            return self.name or self.kind
        return f"{self.kind}[{'.'.join(map(str, self.path))}]"


@dataclass(frozen=True, eq=False)
class View:
    """The window that takes input."""

    screen: Screen
    elements: tuple[Element, ...]

    @property
    def is_popup(self) -> bool:
        return is_popup(self.screen)

    @property
    def window(self) -> str:
        name = self.screen.activity.rpartition(".")[2] if self.screen.activity else self.screen.package
        return f"{name} pop-up" if self.is_popup else name

    @cached_property
    def outline(self) -> tuple[str, ...]:
        """What stays the same when only the window's content changes."""
        return tuple(sorted({each.name or each.kind for each in self.elements}))

    @cached_property
    def place(self) -> tuple[str, tuple[str, ...]]:
        return self.window, self.outline

    @property
    def caption(self) -> str:
        headline = next((each.widget.text for each in self.walk() if each.widget.text), "")
        return f'{self.window} "{headline[:_HEADLINE_CHARACTERS]}"' if headline else self.window

    def walk(self) -> Iterator[Element]:
        pending = list(reversed(self.elements))
        while pending:
            element = pending.pop()
            yield element
            pending += reversed(element.parts)


@lru_cache(maxsize=4096)
def view_of(screen: Screen) -> View:
    return View(screen, tuple(_elements(screen.windows[0], (), None, False)) if screen.windows else ())


def _elements(widget: Widget, path: WidgetPath, viewport: Widget | None, in_row: bool) -> Iterator[Element]:
    name = widget.resource_id.rpartition(":id/")[2]
    inner_viewport = widget if widget.scrollable else viewport
    children = [((*path, index), child) for index, child in enumerate(widget.children)]
    if widget.class_name.endswith(_LISTS):
        rows = tuple(
            Element(ROW, "", at, row, inner_viewport, True, tuple(_elements(row, at, inner_viewport, True)))
            for at, row in children
        )
        yield Element(LIST, name, path, widget, viewport, in_row, rows)
        return
    if _is_noticed(widget):
        yield Element(widget.class_name.rpartition(".")[2], name, path, widget, viewport, in_row)
    for at, child in children:
        yield from _elements(child, at, inner_viewport, in_row)


def _is_noticed(widget: Widget) -> bool:
    has_words = bool(widget.text or widget.description)
    takes_input = widget.takes_taps or widget.checkable or widget.scrollable
    is_drawn = not widget.children and not widget.class_name.endswith(_BLANK_CLASSES)
    # An empty label is kept too, so that text which comes or goes is a change of that label.
    is_label = widget.class_name.endswith(".TextView") and bool(widget.resource_id)
    return has_words or takes_input or is_label or (is_drawn and widget.bounds.area > 0)
