"""Names for windows, screens, widgets and inputs that stay the same while the app's data changes.

Digits, the content of fields and the state of check boxes are left out of every key. All the records that a
run has made count as one row, so a key says only whether a list has any: an empty list has no row to tap.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterator, Sequence
from typing import NamedTuple

from msgspec import Struct

from atuad.device import Screen, Widget, actions
from atuad.device.actions import Action
from atuad.device.screen import WidgetPath
from atuad.model.abstraction import kind_of, target_of
from atuad.model.controls import Control, controls
from atuad.model.window_graph import Window, WindowKind

RECORD = "\0"
"""The label of each widget that shows a text which the run typed."""
_NAMING_TEXTS = 3  # a row is named by one of its first few texts; the later ones are details
_FEWEST_DAYS = 28  # February's
_CUTOUT_SHARE = 0.12  # a status bar or a camera may keep an activity this far from one edge


class WindowKey(NamedTuple):
    """An activity, one of its Compose destinations, or a pop-up."""

    activity: str
    title: str | None = None
    """Of a pop-up. The framework's dialogs and menus all have the same ids."""
    destination: str | None = None

    @property
    def is_popup(self) -> bool:
        return self.title is not None


class WidgetKey(NamedTuple):
    class_name: str
    resource_id: str = ""
    """For a row, that of its list."""
    label: str = ""
    ordinal: int = 0
    """Counts the widgets of a class that have neither an id nor a label, from 1."""


ROW = "row"
DAY = WidgetKey("day")
"""Every cell of a calendar."""


class InputKey(Struct, frozen=True, cache_hash=True):
    """One thing that can be done in a window, on any of its screens. A start can be sent anywhere."""

    window: WindowKey | None
    kind: str
    """The tag of its action, or `start`."""
    widget: WidgetKey | None = None
    detail: Hashable = None
    """The direction of a swipe, or the action of a start."""

    @classmethod
    def of_start(cls, action: Action) -> "InputKey":
        """An intent is a start of its own. All other starts are the same as a restart."""
        return cls(
            None, "start", None, action if isinstance(action, actions.SendIntent) else actions.Restart()
        )


class ScreenKey(NamedTuple):
    window: WindowKey
    title: str
    controls: frozenset[WidgetKey]
    """Those outside lists."""
    rows: frozenset[WidgetKey] = frozenset()
    """The rows in view, with their controls. One activity often shows many nested lists."""
    keyboard: bool = False

    @property
    def without_rows(self) -> "ScreenKey":
        """The same wherever the screen's lists are scrolled to, and whether they have records or not."""
        return ScreenKey(self.window, self.title, self.controls)


class Option(NamedTuple):
    """An input as one screen offers it. Several records give several options with one key."""

    key: InputKey
    action: Action
    control: Control | None = None
    group: Hashable = None
    """Shared by options that are likely to do the same, such as the rows of a list."""


class KeyedScreen:
    """A screen with its key and its options."""

    def __init__(self, screen: Screen, typed: Container[str] = (), window: Window | None = None) -> None:
        """`window` is what the app model takes the screen for. Only it knows Compose's destinations."""
        self.screen = screen
        title = _title(screen, typed)
        self.window = WindowKey(
            screen.activity or screen.package,
            title if (window.owners if window else is_popup(screen)) else None,
            window.id if window and window.kind is WindowKind.DESTINATION else None,
        )
        self._controls = found = _uncovered_controls(screen)
        self._widgets = dict(_widget_keys(screen, found, typed))
        rows = [each.target.path for each in found if each.owner]
        parts: tuple[set[WidgetKey], set[WidgetKey]] = (set(), set())
        for control in found:
            path, key = control.target.path, self._widgets[control.target.path]
            # A list can be scrolled only once it is long, and each record may bring a nameless check box.
            if not control.widget.scrollable:
                is_in_row = key.label == RECORD or any(path[: len(row)] == row for row in rows)
                parts[is_in_row].add(key._replace(ordinal=0))
        self.key = ScreenKey(
            self.window, title, frozenset(parts[0]), frozenset(parts[1]), bool(screen.keyboard)
        )
        self.options = [*self._widget_options(), *self._window_options()]

    def input_of(self, action: Action) -> InputKey:
        """The key of any action on this screen, whether it is among the options or not."""
        if isinstance(action, actions.Install | actions.Restart | actions.SendIntent):
            return InputKey.of_start(action)
        target = target_of(action)
        if target is None and isinstance(action, actions.Click | actions.LongClick):  # as a monkey sends it
            under = (each for each in reversed(self._controls) if each.widget.bounds.holds(action.at))
            target = next((each.target for each in under if not each.widget.scrollable), None)
        widget = None
        if target:
            widget = self._widgets.get(target.path) or WidgetKey(target.class_name, target.resource_id)
        is_row_tap = isinstance(action, actions.Click) and widget is not None and widget.class_name == ROW
        return InputKey(
            self.window,
            "item_click" if is_row_tap else kind_of(action),
            widget,
            getattr(action, "direction", None),
        )

    def _widget_options(self) -> Iterator[Option]:
        is_calendar = DAY in self._widgets.values()
        for control in self._controls:
            key = self._widgets[control.target.path]
            group: Hashable = (
                key.class_name,
                key.resource_id or (key.class_name != ROW and control.target.path[:-1]),
            )
            if is_calendar and not control.widget.class_name.endswith(".Button"):
                group = DAY
            for action in control.actions:
                input_ = self.input_of(action)
                yield Option(input_, action, control, (group, input_.kind, input_.detail))

    def _window_options(self) -> Iterator[Option]:
        keys: list[Action] = [actions.Back(), actions.Menu(), actions.Rotate(1), actions.HomeAndReturn()]
        for action in [*keys, actions.CloseKeyboard()] if self.screen.keyboard else keys:
            yield Option(self.input_of(action), action)


def is_popup(screen: Screen) -> bool:
    """A modal one hides the other windows from the tree, and lies clear of the top left corner."""
    if len(screen.windows) != 1:
        return bool(screen.windows)
    left, top, right, bottom = screen.windows[0].bounds
    return min(left, top) > 0 or left > _CUTOUT_SHARE * right or top > _CUTOUT_SHARE * bottom


def texts_of(widget: Widget) -> list[str]:
    """Its texts, then its descriptions: all the rows of a list may have one icon with one description."""
    inside = [each for _, each in widget.walk()]
    return [
        *(each.text for each in inside if each.text),
        *(each.description for each in inside if each.description),
    ]


def calendar_days(found: Sequence[Control]) -> list[Control]:
    """The cells of a month, if these controls show one."""
    numbered = defaultdict(list)
    for control in found:
        if not control.owner and any(map(str.isdigit, control.target.label)):
            widget = control.widget
            numbered[widget.class_name, widget.resource_id, control.target.path[:-2]].append(control)
    return next((group for group in numbered.values() if len(group) >= _FEWEST_DAYS), [])


def _widget_keys(
    screen: Screen, found: Sequence[Control], typed: Container[str]
) -> Iterator[tuple[WidgetPath, WidgetKey]]:
    days = {each.target.path for each in calendar_days(found)}
    by_path = {each.target.path: each for each in found}
    nameless: Counter[str] = Counter()
    for path, widget in screen.widgets():
        # A selected tab or a disabled button takes no taps. It counts, so that the others keep their keys.
        control = by_path.get(path)
        if control is None and not (widget.selected or widget.clickable):
            continue
        shows_value = widget.editable or widget.scrollable or widget.class_name.endswith("Spinner")
        label = "" if shows_value else _label(texts_of(widget), typed)
        if path in days:
            yield path, DAY
        elif control and control.owner:
            yield path, WidgetKey(ROW, control.owner.resource_id, label)
        elif widget.resource_id or label:
            yield path, WidgetKey(widget.class_name, widget.resource_id, label)
        else:
            nameless[widget.class_name] += 1
            yield path, WidgetKey(widget.class_name, ordinal=nameless[widget.class_name])


def _uncovered_controls(screen: Screen) -> list[Control]:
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
    """The first text, if it has letters. A calculator's display is no title."""
    first = next((widget.text for _, widget in screen.widgets() if widget.text and not widget.editable), "")
    return _label([first], typed) if any(map(str.isalpha, first)) else ""


def _label(texts: Sequence[str], typed: Container[str]) -> str:
    """The first of these that is more than a sign once its numbers are gone."""
    if any(each in typed for each in texts[:_NAMING_TEXTS]):
        return RECORD
    wordings = (re.sub(r"[\d.,:]+", "", each).strip() for each in texts)
    return max(wordings, key=lambda each: len(each) > 1, default="")
