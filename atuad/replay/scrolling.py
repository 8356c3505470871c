"""The swipes that look through a list or a page for a widget that is out of view."""

from collections.abc import Callable, Iterator

from atuad.device import Screen
from atuad.device.actions import Direction, Swipe, Target
from atuad.model.abstraction import target_of
from atuad.replay.elements import Element, view_of
from atuad.replay.script import Command

MAX_STROKES_EACH_WAY = 12  # about three screens; a feed may never end
# A swipe flings, so a longer one would carry the list past rows that were never in view.
_NEAR, _FAR = 0.41, 0.59
_SIDEWAYS = ("HorizontalScrollView", "Gallery")
_NOT_SEARCHED = ("Spinner", "NumberPicker", "Pager", "SeekBar")  # a swipe on these changes a value or a page


def search_strokes(command: Command, showing: Callable[[], Screen]) -> Iterator[Swipe]:
    """To the end, and then back to the start. Send each before taking the next."""
    first = _scroller(command, showing())
    if first is None:
        return
    sideways = first.widget.class_name.endswith(_SIDEWAYS)
    directions: tuple[Direction, Direction] = ("left", "right") if sideways else ("up", "down")
    for direction, limit in zip(directions, (MAX_STROKES_EACH_WAY, 2 * MAX_STROKES_EACH_WAY), strict=True):
        for _ in range(limit):
            before = showing()
            if (scroller := _scroller(command, before)) is None:
                return
            yield _stroke(scroller, direction)
            if _layout(showing()) == _layout(before):
                break


def _layout(screen: Screen) -> list[object]:
    """Leaves out all but the rows' labels, since a clock would make every stroke seem to move something."""
    return [(each.widget.bounds, each.in_row and each.widget.label) for each in view_of(screen).walk()]


def _scroller(command: Command, screen: Screen) -> Element | None:
    """The namesake of the one that held the widget, or else the largest."""
    target = target_of(command.action)
    recorded = view_of(command.before).walk() if command.before and target else ()
    holder = next((each.viewport for each in recorded if target and each.path == target.path), None)
    scrollers = (
        each
        for each in view_of(screen).walk()
        if each.widget.scrollable
        and each.widget.interactive
        and not each.widget.class_name.endswith(_NOT_SEARCHED)
    )

    def rank(element: Element) -> tuple[bool, int]:
        widget = element.widget
        is_namesake = holder and (holder.class_name, holder.resource_id) == (
            widget.class_name,
            widget.resource_id,
        )
        return bool(is_namesake), widget.bounds.area

    return max(scrollers, key=rank, default=None)


def _stroke(scroller: Element, direction: Direction) -> Swipe:
    bounds = scroller.widget.bounds
    places = (_FAR, _NEAR) if direction in ("up", "left") else (_NEAR, _FAR)
    upright = direction in ("up", "down")
    start, end = (bounds.point_at(0.5, each) if upright else bounds.point_at(each, 0.5) for each in places)
    return Swipe(direction, start, end, Target.of(scroller.path, scroller.widget))
