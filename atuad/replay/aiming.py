"""Aims a recorded input at the same widget on another screen."""

from typing import NamedTuple

from msgspec.structs import replace

from atuad.device import Bounds, Screen, Widget
from atuad.device.actions import Action, Click, EnterText, ItemClick, LongClick, Swipe, Target
from atuad.device.screen import Point, WidgetPath
from atuad.model.abstraction import target_of
from atuad.replay.alignment import align
from atuad.replay.elements import LIST, ROW, Element, view_of


class Aim(NamedTuple):
    action: Action
    sure: bool
    """If not, the widget is in a row that reads otherwise, and the right row may be out of view."""


def aim(action: Action, recorded: Screen | None, screen: Screen) -> Aim | None:
    """None if the screen lacks the widget. `recorded` is the screen that the input was made for."""
    target = target_of(action)
    if recorded == screen:
        return Aim(action, True)
    if recorded is None:
        found = _by_identity(target, screen) if target else None
        return Aim(_moved(action, target.bounds, *found), True) if target and found else _as_it_is(action)
    original = element_of(action, recorded)
    if original is None:
        return aim(action, None, screen)
    partners = align(recorded, screen).partners
    if (partner := partners.get(original)) is None:
        return None
    rows = (each for each in _rows_around(original, recorded) if each in partners)
    sure = all(row.title == partners[row].title for row in rows)
    return Aim(_moved(action, original.widget.bounds, partner.path, partner.widget), sure)


def aim_at_stand_in(action: Action, recorded: Screen, screen: Screen, choice: int) -> Action | None:
    """The same input on another row of the list, for a row that only earlier steps had made."""
    original = element_of(action, recorded)
    rows = _rows_around(original, recorded) if original else []
    if original is None or not rows:
        return None
    owner = next(each for each in view_of(recorded).walk() if each.kind == LIST and rows[-1] in each.parts)
    others = partner.parts if (partner := align(recorded, screen).partners.get(owner)) else ()
    if choice >= len(others):
        return None
    wanted = (others[choice], *others[choice].parts)
    found = next((each for each in wanted if (each.kind, each.name) == (original.kind, original.name)), None)
    return _moved(action, original.widget.bounds, found.path, found.widget) if found else None


def _as_it_is(action: Action) -> Aim | None:
    return None if target_of(action) else Aim(action, True)


def _rows_around(element: Element, screen: Screen) -> list[Element]:
    rows = (each for each in view_of(screen).walk() if each.kind == ROW)
    return [row for row in rows if element.path[: len(row.path)] == row.path]


def element_of(action: Action, screen: Screen) -> Element | None:
    """A tap with no target, such as a monkey's, is meant for whatever lay under it."""
    elements = list(view_of(screen).walk())
    if target := target_of(action):
        return next((each for each in elements if each.path == target.path), None)
    if isinstance(action, Click | LongClick):
        under = (each for each in reversed(elements) if each.widget.bounds.holds(action.at))
        return next((each for each in under if each.widget.takes_taps or each.kind == ROW), None)
    return None


def _by_identity(target: Target, screen: Screen) -> tuple[WidgetPath, Widget] | None:
    """With nothing but the target to go by. Among equals, the one nearest to its old place wins."""
    name = target.resource_id.rpartition(":id/")[2]
    elements = list(view_of(screen).walk())
    alike = [each for each in elements if each.widget.class_name == target.class_name]
    named = [each for each in elements if name and each.widget.resource_id.rpartition(":id/")[2] == name]

    def has_label(element: Element) -> bool:
        widget = element.widget
        return widget.editable or widget.scrollable or widget.label == target.label

    choices = (
        [each for each in named if has_label(each)],
        [each for each in named if not each.in_row] if len(named) == 1 else [],
        [each for each in alike if target.label and each.widget.label == target.label],
        [each for each in alike if has_label(each) and each.path == target.path and not (name and each.name)],
    )
    x, y = target.bounds.centre

    def distance(element: Element) -> tuple[bool, int]:
        other_x, other_y = element.widget.bounds.centre
        return element.path != target.path, abs(other_x - x) + abs(other_y - y)

    found = min(next(filter(None, choices), []), key=distance, default=None)
    return (found.path, found.widget) if found else None


def _moved(action: Action, old: Bounds, path: WidgetPath, widget: Widget) -> Action:
    def move(point: Point) -> Point:
        if old == widget.bounds:
            return point
        across = (point[0] - old.left) / max(1, old.right - old.left)
        return widget.bounds.point_at(across, (point[1] - old.top) / max(1, old.bottom - old.top))

    target = Target.of(path, widget)
    match action:
        case Click() | LongClick() | ItemClick():
            return replace(action, at=move(action.at), target=target)
        case Swipe():
            return replace(action, start=move(action.start), end=move(action.end), target=target)
        case EnterText():
            return replace(action, target=target)
    return action
