"""The extended window transition graph (the paper's EWTG) as plain values.

Values refer to each other by id. Ids are readable and made from names, so most of them stay the same
from one version of an app to the next. Methods are dex descriptors.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from functools import cached_property
from typing import TypeVar

import msgspec


class WindowKind(StrEnum):
    ACTIVITY = "activity"
    DIALOG = "dialog"
    OPTIONS_MENU = "options_menu"
    CONTEXT_MENU = "context_menu"
    DESTINATION = "destination"
    """One of the screens that an activity shows with Compose."""


class InputKind(StrEnum):
    """What is done to a widget, or to a window as a whole."""

    CLICK = "click"
    LONG_CLICK = "long_click"
    ITEM_CLICK = "item_click"
    ITEM_LONG_CLICK = "item_long_click"
    ITEM_SELECT = "item_select"
    """Choose an entry of a spinner: one click opens it and a second picks."""
    SWIPE = "swipe"
    TEXT = "text"
    EDITOR_ACTION = "editor_action"
    """The keyboard's enter key, in a field."""
    OPEN = "open"
    """Arrive at the window by any transition, which creates it."""
    LAUNCH = "launch"
    """Start the app's process."""
    MENU = "menu"
    BACK = "back"
    HOME = "home"
    """Go to the home screen and return."""
    ROTATE = "rotate"
    INTENT = "intent"
    BROADCAST = "broadcast"


class Widget(msgspec.Struct, frozen=True, omit_defaults=True):
    id: str
    class_name: str
    """As the layout or the code names it. A GUI dump shows the nearest framework class instead."""
    resource_id: str | None = None
    """As a GUI dump writes it: `com.x:id/save`, `android:id/button1`."""
    text: str | None = None
    description: str | None = None
    hint: str | None = None
    labelled: bool = False
    """A menu item or preference: its row on the screen shows the text, and usually not the id."""
    source: str | None = None
    """The resource that declares it, such as `layout/main`. None for a widget made in code."""
    key: str | None = None
    """The key that a preference is stored under."""

    def matches(self, *, resource_id: str, class_name: str, text: str, description: str) -> bool:
        """Whether a node of a GUI dump with these attributes may be this widget."""
        if self.resource_id and self.resource_id == resource_id:
            return True
        if self.resource_id and not self.labelled:
            return False
        # Buttons and action bars show their labels in capitals.
        labels = {label.casefold() for label in (self.text, self.description, self.hint) if label}
        if labels:
            return not labels.isdisjoint((text.casefold(), description.casefold()))
        return not self.labelled and not resource_id and self._may_be_shown_as(class_name)

    def _may_be_shown_as(self, class_name: str) -> bool:
        if self.class_name.startswith("android."):
            return class_name in (self.class_name, "android.view.ViewGroup")
        shown = class_name.rpartition(".")[2]
        return shown in ("View", "ViewGroup") or self.class_name.endswith(shown)


class Intent(msgspec.Struct, frozen=True, omit_defaults=True):
    """One intent filter of the manifest."""

    component: str
    actions: tuple[str, ...] = ()
    categories: tuple[str, ...] = ()
    uris: tuple[str, ...] = ()
    """An example for each kind of data that the filter accepts."""
    mime_types: tuple[str, ...] = ()


class Input(msgspec.Struct, frozen=True, omit_defaults=True):
    id: str
    kind: InputKind
    window: str | None
    """None only for a broadcast, which needs no window."""
    widget: str | None = None
    intent: Intent | None = None
    handlers: tuple[str, ...] = ()
    target_methods: tuple[str, ...] = ()


class HiddenHandler(msgspec.Struct, frozen=True, omit_defaults=True):
    """A method that leads to targets, and that no known input calls."""

    method: str
    window: str | None
    """None when it belongs to no window, as in a service that the system starts."""
    target_methods: tuple[str, ...] = ()


class WindowTransition(msgspec.Struct, frozen=True):
    source: str
    input: str
    destination: str


class Window(msgspec.Struct, frozen=True, omit_defaults=True):
    id: str
    """An activity's id is its class name."""
    kind: WindowKind
    class_name: str = msgspec.field(name="class")
    """The class that implements the window, or else the one whose code builds it."""
    title: str | None = None
    launcher: bool = False
    exported: bool = False
    aliases: tuple[str, ...] = ()
    owners: tuple[str, ...] = ()
    """For a dialog or a menu, the activities that can show it."""
    fragments: tuple[str, ...] = ()
    resources: tuple[str, ...] = ()
    """The layouts, menus and other XML that make it up, such as `layout/main`."""
    widgets: tuple[Widget, ...] = ()
    literals: tuple[str, ...] = ()
    """Strings of its code that are worth typing, those that it compares with first."""
    terms: Mapping[str, int] = {}
    """TF(t, w): for each field and literal, how many of the window's methods mention it."""
    host: str | None = None
    """For a destination, its activity. For a pop-up in Compose, the window whose composables declare it."""
    drawn_by: tuple[str, ...] = ()
    """In Compose, the lambdas that hold its content, as the probes name them."""

    @property
    def activities(self) -> tuple[str, ...]:
        """Those that are in front while it shows."""
        return self.owners or (self.host or self.id,)


class WindowGraph(msgspec.Struct, frozen=True, dict=True):
    windows: tuple[Window, ...] = ()
    inputs: tuple[Input, ...] = ()
    transitions: tuple[WindowTransition, ...] = ()
    hidden_handlers: tuple[HiddenHandler, ...] = ()
    handler_terms: Mapping[str, Mapping[str, int]] = {}
    """TF(t, h) for each handler that leads to a target, hidden or not."""
    composables: tuple[str, ...] = ()
    """The app's methods and cases that draw with Compose, as the probes name them."""

    def window(self, window_id: str) -> Window:
        return self._windows[window_id]

    def widget(self, widget_id: str) -> Widget:
        return self._widgets[widget_id]

    def input(self, input_id: str) -> Input:
        return self._inputs[input_id]

    def activity(self, name: str) -> Window | None:
        """The window of an activity, by its class name or by an alias."""
        return self._activities.get(name)

    def popups_of(self, activity_id: str) -> Sequence[Window]:
        """The dialogs and menus that an activity can show."""
        return self._popups.get(activity_id, ())

    def destinations_of(self, activity_id: str) -> Sequence[Window]:
        return self._destinations.get(activity_id, ())

    @cached_property
    def _destinations(self) -> Mapping[str | None, list[Window]]:
        return _grouped((each.host, each) for each in self.windows if each.kind is WindowKind.DESTINATION)

    def own_targets(self, input_: Input) -> tuple[str, ...]:
        """Rotating a window, or returning to it, runs all that opening does. Those targets are left out."""
        if input_.kind not in (InputKind.ROTATE, InputKind.HOME, InputKind.BACK) or input_.window is None:
            return input_.target_methods
        arrivals = (
            each for each in self.inputs_of(input_.window) if each.kind in (InputKind.OPEN, InputKind.LAUNCH)
        )
        on_arrival = {target for each in arrivals for target in each.target_methods}
        return tuple(target for target in input_.target_methods if target not in on_arrival)

    def inputs_of(self, window_id: str) -> Sequence[Input]:
        return self._window_inputs.get(window_id, ())

    def hidden_handlers_of(self, window_id: str) -> Sequence[HiddenHandler]:
        return self._window_hidden_handlers.get(window_id, ())

    @cached_property
    def _windows(self) -> dict[str, Window]:
        return {window.id: window for window in self.windows}

    @cached_property
    def _widgets(self) -> dict[str, Widget]:
        return {widget.id: widget for window in self.windows for widget in window.widgets}

    @cached_property
    def _inputs(self) -> dict[str, Input]:
        return {input_.id: input_ for input_ in self.inputs}

    @cached_property
    def _activities(self) -> dict[str, Window]:
        activities = (window for window in self.windows if window.kind is WindowKind.ACTIVITY)
        return {name: window for window in activities for name in (window.id, *window.aliases)}

    @cached_property
    def _popups(self) -> Mapping[str | None, list[Window]]:
        return _grouped((owner, window) for window in self.windows for owner in window.owners)

    @cached_property
    def _window_inputs(self) -> Mapping[str | None, list[Input]]:
        return _grouped((input_.window, input_) for input_ in self.inputs)

    @cached_property
    def _window_hidden_handlers(self) -> Mapping[str | None, list[HiddenHandler]]:
        return _grouped((handler.window, handler) for handler in self.hidden_handlers)


_Item = TypeVar("_Item")


def _grouped(pairs: Iterable[tuple[str | None, _Item]]) -> Mapping[str | None, list[_Item]]:
    groups = defaultdict(list)
    for window_id, item in pairs:
        groups[window_id].append(item)
    return groups
