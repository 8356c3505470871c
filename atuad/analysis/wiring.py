"""Ties the widgets of an activity's windows to their handlers, and XML to the classes that it names."""

from collections.abc import Callable

from atuad.analysis import callbacks
from atuad.analysis.effects import Listens, ListensToPreferences
from atuad.analysis.findings import Findings, on
from atuad.analysis.framework import DECLARED_AS
from atuad.analysis.layouts import BUTTON_IDS, FIRST_SCREEN, LATER_SCREEN, LIST_ID, MENU_ITEM, Layouts
from atuad.analysis.machine import Frame, Machine
from atuad.analysis.outside import bring_up, call_back, construct
from atuad.analysis.places import Place, Places, Spot, Trigger
from atuad.analysis.program import VIEW, Role
from atuad.analysis.values import UNKNOWN, Declared, Instance, Values, ViewRef, only
from atuad.apk import Method
from atuad.model.window_graph import InputKind

_WHICH = {id_: which for which, id_ in BUTTON_IDS.items()}
_PREFERENCE_SHOWN = (
    "onBindView",
    "onBindViewHolder",
    "onCreateView",
    "onSetInitialValue",
    "onGetDefaultValue",
)
_PREFERENCE_CLICKED = (
    "onClick",
    "onCreateDialogView",
    "onBindDialogView",
    "onPrepareDialogBuilder",
    "showDialog",
)
_VIEW_EVENTS = {
    "onTouchEvent": (InputKind.CLICK, InputKind.SWIPE),
    "dispatchTouchEvent": (InputKind.CLICK, InputKind.SWIPE),
    "onInterceptTouchEvent": (InputKind.CLICK, InputKind.SWIPE),
    "performClick": (InputKind.CLICK,),
    "onScrollChanged": (InputKind.SWIPE,),
    "onTextChanged": (InputKind.TEXT,),
}
_LIST_EVENTS = ("onListItemClick", "onChildClick")


class Wiring:
    def __init__(
        self,
        machine: Machine,
        layouts: Layouts,
        places: Places,
        findings: Findings,
        adopt: Callable[[Instance, Frame | None, Place], None],
    ) -> None:
        """`adopt` is told of each object that XML names, with the frame that caused it and its window."""
        self._machine, self._program = machine, machine.program
        self._layouts, self._places, self._findings = layouts, places, findings
        self._adopt = adopt
        self.later_screens: dict[str, Place] = {}

    def inflate(self, widget: Declared, place: Place, cause: Frame) -> None:
        """Put a widget from XML into a window, with the objects that come with it."""
        if widget.class_name == LATER_SCREEN:
            self.later_screens[widget.fragment or ""] = place
            return
        if widget.class_name != FIRST_SCREEN:
            place.add(widget)
        if widget.fragment and widget.labelled:
            self._findings.handle(
                on(Spot(place, widget)), self.show_fragment(widget.fragment, place, cause), place
            )
        elif widget.fragment:
            self._findings.follow(cause, self.show_fragment(widget.fragment, place, cause), place)
        for component in self._program.components.get(widget.opens or "", ()):
            self._findings.opens[on(Spot(place, widget))][component.class_name] = None
        for class_ in filter(None, map(self._program.named, (widget.class_name, widget.helper or ""))):
            self._inflate_own(self._machine.singleton(class_, widget), Spot(place, widget), cause)

    def show_fragment(self, name: str, place: Place, cause: Frame | None = None) -> list[Frame]:
        if (class_ := self._program.named(name)) is None:
            return []
        fragment = self._machine.singleton(class_)
        self._adopt(fragment, cause, place)
        return construct(self._machine, fragment) + bring_up(self._machine, fragment)

    def listen(self, effect: Listens, scope: Place) -> None:
        dialog = self._places.popups.get(effect.dialog)
        spots = self._places.find(effect.widgets, dialog or scope)
        for method in effect.methods:
            for spot, given in (event for each in spots for event in self._events(each, method)):
                if callbacks.MENU_TYPE in method.ref.parameters:  # an action mode stands for its menu
                    given = {method.ref.parameters.index(callbacks.MENU_TYPE): only(effect.listener)}
                frame = call_back(self._machine, effect.listener, method, given)
                self._findings.handle(on(spot, effect.kind), [frame], scope)
            if not spots:
                frames = [call_back(self._machine, effect.listener, method)]
                if effect.kind is InputKind.BACK:
                    self._findings.handle(Trigger(dialog or scope, effect.kind), frames, scope)
                else:
                    self._findings.hide(dialog or scope, frames)

    def listen_to_preferences(self, effect: ListensToPreferences, scope: Place) -> None:
        for spot in self._preferences():
            for method in effect.methods:
                frame = call_back(self._machine, effect.listener, method, {1: only(spot.widget.key)})
                self._findings.handle(on(spot), [frame], scope)

    def bind_overrides(self, owner: Instance, scope: Place) -> None:
        """The handlers that a screen or a view has by overriding a method, with no listener."""
        machine, findings = self._machine, self._findings
        is_view = self._program.role(owner.type) is Role.VIEW
        for method in self._program.callbacks(owner.type):
            if is_view:
                for kind in _VIEW_EVENTS.get(method.name, ()):
                    for spot in self._places.find(only(owner), scope):
                        findings.handle(on(spot, kind), [call_back(machine, owner, method)], scope)
            elif method.name in _LIST_EVENTS or method.ref.parameters == (
                "Landroid/widget/ListView;",
                VIEW,
                "I",
                "J",
            ):
                spot = scope.add(
                    Declared("android.widget.ListView", LIST_ID, self._layouts.resource_id(LIST_ID))
                )
                findings.handle(on(spot, InputKind.ITEM_CLICK), [call_back(machine, owner, method)], scope)
            elif method.name == "onPreferenceTreeClick":
                for spot in self._preferences():
                    given = {len(method.ref.parameters) - 1: only(spot.widget)}
                    findings.handle(on(spot), [call_back(machine, owner, method, given)], scope)

    def bind_xml(self, activity: Instance) -> None:
        """`android:onClick`, and the menu items that the navigation library follows by their id."""
        for place in self._places:
            for widget in list(place.widgets.values()):
                spot, is_item = Spot(place, widget), widget.class_name == MENU_ITEM
                signature = f"{widget.on_click}({callbacks.MENU_ITEM_TYPE if is_item else VIEW})"
                for returns in "VZ" if widget.on_click else "":
                    if method := self._program.resolve(activity.type, signature + returns):
                        frame = call_back(self._machine, activity, method, {0: _as_argument(widget)})
                        self._findings.handle(on(spot), [frame], self._places.activity)
                if is_item and (fragment := self._layouts.destinations.get(widget.id or 0)):
                    host = self._places.activity
                    self._findings.handle(on(spot), self.show_fragment(fragment, host), host)

    def _inflate_own(self, instance: Instance, spot: Spot, cause: Frame) -> None:
        machine = self._machine
        machine.write((instance, DECLARED_AS), only(spot.widget))
        self._adopt(instance, cause, spot.place)
        self._findings.follow(cause, construct(machine, instance) + bring_up(machine, instance), spot.place)
        for method in self._program.callbacks(instance.type) if spot.widget.labelled else ():
            if method.name in _PREFERENCE_SHOWN:
                self._findings.follow(cause, [call_back(machine, instance, method)], spot.place)
            elif method.name in _PREFERENCE_CLICKED:
                self._findings.handle(on(spot), [call_back(machine, instance, method)], spot.place)

    def _events(self, spot: Spot, method: Method) -> list[tuple[Spot, dict[int, Values]]]:
        """Where the user acts to make a listener of this widget run, and what the listener is told."""
        place, widget = spot
        first = method.ref.parameters[0] if method.ref.parameters else ""
        if first == "Landroid/widget/RadioGroup;" and widget.id:
            buttons = [each for each in place.widgets.values() if each.parent_id == widget.id and each.id]
            if buttons:
                return [(Spot(place, each), {0: _as_argument(widget), 1: only(each.id)}) for each in buttons]
        if first == callbacks.DIALOG_INTERFACE and widget.id in _WHICH:
            return [(spot, {1: only(_WHICH[widget.id])})]
        takes_widget = widget.key or self._program.role(first) is Role.VIEW
        return [(spot, {0: _as_argument(widget)} if takes_widget else {})]

    def _preferences(self) -> list[Spot]:
        return [Spot(place, each) for place in self._places for each in place.widgets.values() if each.key]


def _as_argument(widget: Declared) -> Values:
    if widget.labelled:
        return only(widget)
    return only(ViewRef(widget.id)) if widget.id else UNKNOWN
