"""The window graph as a run extends it, and the tie between its inputs and the widgets on a screen."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from atuad.device import Widget as ScreenWidget
from atuad.device import actions
from atuad.device.actions import Action
from atuad.model.controls import Control
from atuad.model.screen_graph import digest
from atuad.model.window_graph import Input, InputKind, Widget, WindowGraph, WindowKind, WindowTransition

_KINDS: dict[type, InputKind] = {
    actions.Click: InputKind.CLICK,
    actions.ItemClick: InputKind.CLICK,
    actions.LongClick: InputKind.LONG_CLICK,
    actions.Swipe: InputKind.SWIPE,
    actions.EnterText: InputKind.TEXT,
    actions.Enter: InputKind.EDITOR_ACTION,
    actions.Back: InputKind.BACK,
    actions.Menu: InputKind.MENU,
    actions.HomeAndReturn: InputKind.HOME,
    actions.Rotate: InputKind.ROTATE,
    actions.SendIntent: InputKind.INTENT,
}
_ON_ROWS = {InputKind.CLICK: InputKind.ITEM_CLICK, InputKind.LONG_CLICK: InputKind.ITEM_LONG_CLICK}


def is_shown_as(widget: Widget, node: ScreenWidget) -> bool:
    return widget.matches(
        resource_id=node.resource_id, class_name=node.class_name, text=node.text, description=node.description
    )


class LiveGraph:
    def __init__(self, static: WindowGraph) -> None:
        self.static = static
        self.windows = {window.id: window for window in static.windows}
        self.inputs: dict[str, Input] = {}
        self.hidden_targets: dict[str, tuple[str, ...]] = {}
        """What each hidden handler leads to."""
        self._widgets = {widget.id: widget for window in static.windows for widget in window.widgets}
        self._inputs_of: defaultdict[str | None, dict[str, Input]] = defaultdict(dict)
        self._transitions: defaultdict[str, dict[WindowTransition, None]] = defaultdict(dict)
        self._matches: dict[tuple[str, ...], list[Input]] = {}
        self.destinations: set[str] = set()
        """The windows that some transition leads to."""
        for each in static.inputs:
            self._add_input(each)
        for transition in static.transitions:
            self.add_transition(transition)
        for handler in static.hidden_handlers:
            known = self.hidden_targets.get(handler.method, ())
            self.hidden_targets[handler.method] = _union(known, handler.target_methods)

    def inputs_of(self, window: str) -> Iterable[Input]:
        return self._inputs_of.get(window, {}).values()

    def transitions_by(self, input_id: str) -> Iterable[WindowTransition]:
        return self._transitions.get(input_id, ())

    def add_transition(self, transition: WindowTransition) -> None:
        self._transitions[transition.input][transition] = None
        self.destinations.add(transition.destination)

    def snapshot(self) -> WindowGraph:
        transitions = tuple(each for group in self._transitions.values() for each in group)
        windows, inputs = tuple(self.windows.values()), tuple(self.inputs.values())
        return replace(self.static, windows=windows, inputs=inputs, transitions=transitions)

    def inputs_on(self, window: str, found: Sequence[Control]) -> Iterator[str]:
        for control in found:
            for action in control.actions:
                yield from self.inputs_for(window, action, control)

    def knows(self, window: str, action: Action, control: Control) -> bool:
        """Whether the action is an instance of an input that the graph already has."""
        return any(each in self.inputs for each in self.inputs_for(window, action, control))

    def inputs_for(self, window: str, action: Action, control: Control | None) -> tuple[str, ...]:
        """The ids of the inputs that an action is an instance of, the most specific last.

        An action that the analysis did not foresee gets the id under which `learn` would add it. So does
        every row, since the rows of one list can lead to different windows.
        """
        kind = _KINDS.get(type(action))
        if kind is None:
            return ()
        if control is None:
            return self._window_inputs(window, kind, action)
        known = [each.id for each in self._widget_inputs(window, kind, control)]
        if known and not control.owner:
            return tuple(known)
        return (*known, f"{kind} {_widget_id(window, control)}")

    def learn(
        self, name: str, window: str, action: Action, control: Control | None, handlers: Sequence[str]
    ) -> None:
        """Add the input of this id if it is new, and tie to it the hidden handlers that it ran."""
        known = self.inputs.get(name)
        if known is None:
            widget = self._add_widget(window, control) if control else None
            known = Input(name, _KINDS[type(action)], window, widget)
        targets = _union(known.target_methods, *(self.hidden_targets[each] for each in handlers))
        self._add_input(replace(known, handlers=_union(known.handlers, handlers), target_methods=targets))

    def _add_input(self, input_: Input) -> None:
        self.inputs[input_.id] = self._inputs_of[input_.window][input_.id] = input_

    def _add_widget(self, window: str, control: Control) -> str:
        name, node = _widget_id(window, control), control.widget
        if name not in self._widgets:
            text = None if node.editable else control.target.label or None
            self._widgets[name] = Widget(name, node.class_name, node.resource_id or None, text)
            owner = self.windows[window]
            self.windows[window] = replace(owner, widgets=(*owner.widgets, self._widgets[name]))
        return name

    def _window_inputs(self, window: str, kind: InputKind, action: Action) -> tuple[str, ...]:
        if isinstance(action, actions.SendIntent):
            receiver = self.static.activity(action.activity)
            filters = self.static.inputs_of(receiver.id) if receiver else ()
            return tuple(each.id for each in filters if _accepts(each, action))
        known = tuple(each.id for each in self.static.inputs_of(window) if _is_plain(each, kind))
        if hasattr(action, "target"):  # a touch at some place is no input that could be repeated
            return known
        return known or (f"{kind} {window}",)

    def _widget_inputs(self, window: str, kind: InputKind, control: Control) -> Iterator[Input]:
        kinds = (kind, InputKind.ITEM_SELECT) if kind is InputKind.CLICK else (kind,)
        yield from (each for each in self._inputs_at(window, control.widget) if each.kind in kinds)
        if control.owner:
            on_rows = _ON_ROWS.get(kind)
            yield from (each for each in self._inputs_at(window, control.owner) if each.kind is on_rows)
        if kind in (
            *_ON_ROWS,
            InputKind.TEXT,
        ):  # a menu item, a preference and a composable have their labels inside
            for _, node in control.widget.walk():
                if (node.text or node.description) and node is not control.widget:
                    inputs = self._inputs_at(window, node)
                    yield from (each for each in inputs if each.kind is kind and self._is_labelled(each))

    def _is_labelled(self, input_: Input) -> bool:
        return input_.widget is not None and self._widgets[input_.widget].labelled

    def _inputs_at(self, window: str, node: ScreenWidget) -> list[Input]:
        key = window, node.resource_id, node.class_name, node.text, node.description
        if key not in self._matches:
            known = self.windows.get(window)
            inputs = list(self.static.inputs_of(window))
            if known and known.kind is WindowKind.DESTINATION:  # the bars around it are the activity's
                inputs += self.static.inputs_of(known.activities[0])
            self._matches[key] = [
                each for each in inputs if each.widget and is_shown_as(self._widgets[each.widget], node)
            ]
        return self._matches[key]


def _is_plain(input_: Input, kind: InputKind) -> bool:
    return input_.kind is kind and input_.widget is None


def _accepts(input_: Input, intent: actions.SendIntent) -> bool:
    if input_.kind is not InputKind.INTENT:
        return False
    return input_.intent is None or intent.action in (None, *input_.intent.actions)


def _widget_id(window: str, control: Control) -> str:
    return f"{window}/seen:{digest(control.identity)}"


def _union(*groups: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for group in groups for each in group))
