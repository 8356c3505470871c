"""Keeps inputs off the widgets and windows that are marked as forbidden."""

import itertools
from collections.abc import Iterator

from msgspec.structs import replace

from atuad.device import actions
from atuad.device.actions import Action
from atuad.device.screen import Point, Screen, Widget

_PLACES = (0.5, 0.3, 0.7, 0.1, 0.9)


def touches_forbidden(action: Action, screen: Screen) -> bool:
    """Android gives a whole gesture to the widget under its first point."""
    match action:
        case actions.Click() | actions.LongClick() | actions.ItemClick():
            return _is_forbidden(action.at, screen)
        case actions.Swipe():
            return _is_forbidden(action.start, screen)
        case actions.Back() | actions.CloseKeyboard() | actions.Launch() | actions.Restart():
            return False
        case actions.Install():
            return False
        case actions.Enter():  # it may do what any button of the form does
            return screen.forbidden or any(widget.forbidden for _, widget in screen.widgets())
    target: actions.Target | None = getattr(action, "target", None)
    return screen.forbidden or (target is not None and _is_forbidden(target.bounds.centre, screen))


def steer(action: Action, screen: Screen) -> Action | None:
    """The input, moved within its widget if something forbidden is in its way. None if there is no room."""
    tries = itertools.chain([action], _alternatives(action))
    return next((each for each in tries if not touches_forbidden(each, screen)), None)


def _alternatives(action: Action) -> Iterator[Action]:
    for first, second in itertools.product(_PLACES, repeat=2):
        match action:
            case actions.Click() | actions.LongClick() | actions.ItemClick() if action.target:
                yield replace(action, at=action.target.bounds.point_at(first, second))
            case actions.Swipe() if action.target:
                (start_x, start_y), (end_x, end_y) = action.start, action.end
                lane_x, lane_y = action.target.bounds.point_at(first, first)
                late = abs(second - 0.5)  # the part of the stroke to leave out
                if action.direction in ("up", "down"):
                    start, end = (lane_x, start_y + int((end_y - start_y) * late)), (lane_x, end_y)
                else:
                    start, end = (start_x + int((end_x - start_x) * late), lane_y), (end_x, lane_y)
                yield replace(action, start=start, end=end)


def _is_forbidden(point: Point, screen: Screen) -> bool:
    """Beside a pop-up, a tap may reach the windows under it."""
    in_front = bool(screen.windows) and screen.windows[0].bounds.holds(point)
    roots = screen.windows[:1] if in_front else screen.windows
    return screen.forbidden or any(_reaches_forbidden(point, root, inherited=False) for root in roots)


def _reaches_forbidden(point: Point, widget: Widget, *, inherited: bool) -> bool:
    """The tree does not say which of two overlapping widgets is on top, so either one counts."""
    if not widget.bounds.holds(point):
        return False
    forbidden = widget.forbidden or (inherited and not widget.takes_taps)
    under = [child for child in widget.children if child.bounds.holds(point)]
    return (
        any(_reaches_forbidden(point, child, inherited=forbidden) for child in under) if under else forbidden
    )
