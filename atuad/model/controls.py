"""The widgets of a screen that can be operated, and the inputs that each takes."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from atuad.device import Bounds, Screen, Widget
from atuad.device.actions import Action, Click, Direction, EnterText, ItemClick, LongClick, Swipe, Target
from atuad.device.screen import WidgetPath
from atuad.device.steering import steer

# These handle clicks for their rows, which need not be marked clickable themselves.
_ADAPTER_VIEWS = ("ListView", "GridView", "Gallery")
_LISTS = (*_ADAPTER_VIEWS, "RecyclerView")
_SLIDERS = ("SeekBar", "RatingBar")
_SIDEWAYS = ("HorizontalScrollView", "ViewPager", "Gallery", *_SLIDERS)
_UPRIGHT = ("ListView", "ScrollView", "NumberPicker")
# A swipe keeps away from the edges, where the system has gestures of its own.
_NEAR, _FAR = 0.2, 0.8
_STROKES: dict[Direction, tuple[tuple[float, float], tuple[float, float]]] = {
    "up": ((0.5, _FAR), (0.5, _NEAR)),
    "down": ((0.5, _NEAR), (0.5, _FAR)),
    "left": ((_FAR, 0.5), (_NEAR, 0.5)),
    "right": ((_NEAR, 0.5), (_FAR, 0.5)),
}
DIRECTIONS = tuple(_STROKES)


@dataclass(frozen=True)
class Control:
    identity: Hashable
    """The same when the widget is seen again in its window."""
    widget: Widget
    target: Target
    inputs: tuple[Action, ...]
    """All but text, which has to be made up first."""
    owner: Widget | None = None
    """The list that it is a row of."""

    @property
    def actions(self) -> tuple[Action, ...]:
        """Its inputs, with an empty entry standing for all text."""
        return (EnterText("", self.target),) if self.widget.editable else self.inputs


def controls(screen: Screen) -> list[Control]:
    return list(_controls(screen))


def swipe(direction: Direction, bounds: Bounds, target: Target | None = None) -> Swipe:
    start, end = _STROKES[direction]
    return Swipe(direction, bounds.point_at(*start), bounds.point_at(*end), target)


def _controls(screen: Screen) -> Iterator[Control]:
    lists: dict[WidgetPath, Widget] = {}
    has_bans = any(widget.forbidden for _, widget in screen.widgets())
    for path, widget in screen.widgets():
        if widget.class_name.endswith(_LISTS):
            lists[path] = widget
        owner = lists.get(path[:-1]) if path else None
        covered = screen.keyboard is not None and screen.keyboard.holds(widget.bounds.centre)
        may_take_input = widget.interactive or owner or widget.class_name.endswith(_SLIDERS)
        if may_take_input and widget.enabled and widget.bounds.area and not (covered or widget.forbidden):
            target = Target.of(path, widget)
            inputs = () if widget.editable else (*_taps(widget, target, owner), *_swipes(widget, target))
            if has_bans:
                inputs = tuple(filter(None, (steer(action, screen) for action in inputs)))
            if inputs or widget.editable:
                yield Control(_identity(widget, target, owner), widget, target, inputs, owner)


def _taps(widget: Widget, target: Target, owner: Widget | None) -> Iterator[Action]:
    if widget.class_name.endswith(_ADAPTER_VIEWS):
        return  # a tap on it is a tap on one of its rows
    adapter = owner if owner and owner.class_name.endswith(_ADAPTER_VIEWS) else None
    if widget.clickable or widget.checkable or adapter:
        yield (ItemClick if owner else Click)(widget.bounds.centre, target)
    if widget.long_clickable or (adapter and adapter.long_clickable):
        yield LongClick(widget.bounds.centre, target)


def _swipes(widget: Widget, target: Target) -> Iterator[Action]:
    name = widget.class_name
    if name.endswith(_SLIDERS) or (widget.scrollable and not name.endswith("Spinner")):
        directions = DIRECTIONS
        if name.endswith(_SIDEWAYS):
            directions = ("left", "right")
        elif name.endswith(_UPRIGHT):
            directions = ("up", "down")
        yield from (swipe(direction, widget.bounds, target) for direction in directions)


def _identity(widget: Widget, target: Target, owner: Widget | None) -> Hashable:
    if owner:  # rows move as their list scrolls
        return owner.resource_id, target.label or target.path
    # Buttons that share an id or a place differ by their words. Typed text and counters make no new widget.
    words = "" if widget.editable or widget.scrollable else re.sub(r"\d+", "", target.label)
    return widget.class_name, widget.resource_id or target.path, words
