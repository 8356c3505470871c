"""Touches on views that draw their own controls, which Android does not mark as clickable.

A colour picker or a canvas acts on where it is touched, so each touch is at another place.
"""

from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from atuad.device import Widget, actions
from atuad.device.actions import Action, Target
from atuad.device.screen import WidgetPath
from atuad.model.controls import Control, swipe
from atuad.model.live_graph import LiveGraph
from atuad.model.navigation import InputKey, Option, WidgetKey
from atuad.model.navigation.keys import ROW, KeyedScreen

_CANVASES = (".View", "SurfaceView", "TextureView", "WebView")
_SLIDERS = ("SeekBar", "RatingBar")
_SMALLEST_CANVAS = 0.05  # of its window; smaller bare views are dividers and spacers
_TAP_RANGE = (0.03, 0.97)  # near enough to the ends of a slider to reach its extreme values
_DRAG_RANGE = (0.1, 0.9)  # clear of the system's edge gestures


def touch_options(graph: LiveGraph, window: str, shown: KeyedScreen) -> Iterator[Option]:
    root = shown.screen.windows[0]
    buttons = [path for path, widget in root.walk() if widget.clickable and not _is_large(widget, root)]
    for path, widget in root.walk():
        is_slider = widget.class_name.endswith(_SLIDERS)
        if not widget.enabled or widget.forbidden or not widget.bounds.area:
            continue
        if widget.class_name.endswith("RecyclerView") and widget.children:
            yield from _row_swipes(shown, widget, path)
        if not is_slider and any(each.interactive or each.text for _, each in widget.walk()):
            continue
        target = Target.of(path, widget)
        tap = actions.Click(widget.bounds.centre, target)
        control = Control((widget.class_name, widget.resource_id or path), widget, target, (tap,))
        # The graph has no way to tell one nameless layout from another.
        is_named = bool(widget.resource_id) or not widget.children
        # A button's icon is tied to the button's handler by its description, and is no second control.
        is_in_button = any(path[: len(each)] == each for each in buttons)
        listens = is_named and not is_in_button and graph.knows(window, tap, control)
        if is_slider or listens or _is_canvas(widget, root):
            key = WidgetKey(widget.class_name, widget.resource_id or str(path))
            yield Option(InputKey(shown.window, "touch", key, "tap"), tap, control, key)
            if not is_slider:
                drag = swipe("right", widget.bounds, target)
                yield Option(InputKey(shown.window, "touch", key, "drag"), drag, control, key)


def elsewhere(touch: Action, random: np.random.Generator) -> Action:
    """The same touch at a random place of its widget."""
    assert isinstance(touch, actions.Click | actions.Swipe) and touch.target
    bounds = touch.target.bounds
    if isinstance(touch, actions.Click):
        return replace(touch, at=bounds.point_at(*random.uniform(*_TAP_RANGE, size=2)))
    left, right = sorted(random.uniform(*_DRAG_RANGE, size=2))
    start, end = (bounds.point_at(across, random.uniform(*_DRAG_RANGE)) for across in (left, right))
    return replace(touch, start=start, end=end)


def _row_swipes(shown: KeyedScreen, rows: Widget, path: WidgetPath) -> Iterator[Option]:
    """Nothing in the tree says whether a row can be swiped away."""
    row, key = rows.children[-1], WidgetKey(ROW, rows.resource_id)
    target = Target.of((*path, len(rows.children) - 1), row)
    if row.bounds.area and not row.forbidden:
        for action in (swipe("left", row.bounds, target), swipe("right", row.bounds, target)):
            control = Control(key, row, target, (action,), rows)
            yield Option(InputKey(shown.window, "swipe", key, action.direction), action, control, key)


def _is_canvas(widget: Widget, root: Widget) -> bool:
    return _is_large(widget, root) and not widget.children and widget.class_name.endswith(_CANVASES)


def _is_large(widget: Widget, root: Widget) -> bool:
    return widget.bounds.area >= _SMALLEST_CANVAS * root.bounds.area
