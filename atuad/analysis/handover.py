"""What follows when one of the app's objects is handed to the framework or to a library."""

from atuad.analysis import callbacks
from atuad.analysis.effects import AddsWidget, Listens, ListensToItems, ListensToPreferences
from atuad.analysis.layouts import BUTTON_IDS, Layouts
from atuad.analysis.machine import Machine
from atuad.analysis.outside import Call, call_back
from atuad.analysis.program import DIALOG, DIALOGS, OBJECT, Role
from atuad.analysis.values import NOTHING, Declared, Instance, Values, ViewRef, only, pick
from atuad.apk import Method
from atuad.model.window_graph import InputKind

HANDED_OVER_FOR = "handed over for"
"""The cell with those of an object's methods that a library was given it for."""
NAVIGATE_UP = Declared("android.widget.ImageButton", description="Navigate up", labelled=True)

_BUTTON = "android.widget.Button"
_BUTTON_SETTERS = {"setPositiveButton": -1, "setNegativeButton": -2, "setNeutralButton": -3}
_LIST_PARAMETERS = ("[", "Landroid/widget/ListAdapter;", "Landroid/database/Cursor;")
_STARTING = ("start", "execute", "send", "obtainMessage", "notify", "submit", "forceLoad")
_UNDOING = ("remove", "unregister", "cancel", "unbind", "destroy", "close", "is", "has")
# Resource ids that only Jetpack Compose declares. They survive obfuscation.
_COMPOSE_IDS = ("compose_view_saveable_id_tag", "wrapped_composition_tag")


def uses_compose(layouts: Layouts) -> bool:
    return any(map(layouts.id_like, _COMPOSE_IDS))


class Handover:
    def __init__(self, machine: Machine, layouts: Layouts) -> None:
        self._machine, self._program, self._layouts = machine, machine.program, layouts
        # In Compose a function may as well be a click handler as content, and nothing tells which.
        self._follows_functions = not uses_compose(layouts)

    def pass_argument(self, call: Call, type_: str, instance: Instance) -> None:
        if type_ == OBJECT or call.ref.name.startswith(_UNDOING):
            return
        program = self._program
        declared = callbacks.overrides(program, instance.type, type_)
        self._machine.write((instance, HANDED_OVER_FOR), frozenset(declared))
        if type_.startswith("Landroid/") and type_.endswith("$OnMenuItemClickListener;"):
            declared += tuple(
                each for each in program.callbacks(instance.type) if each.name == "onMenuItemClick"
            )
        if selecting := tuple(
            each for each in declared if each.ref.parameters == (callbacks.MENU_ITEM_TYPE,)
        ):
            self._machine.emit(ListensToItems(call.receiver, instance, selecting))
        elif listener := callbacks.find_listener(program, type_):
            methods = callbacks.listener_methods(program, listener, instance.type)
            self._listen(call, type_, instance, listener.kind, methods)
        elif declared and any(each.key for each in pick(call.receiver, Declared)):
            self._listen(call, type_, instance, InputKind.CLICK, declared)
        elif program.role(instance.type) is Role.OTHER:
            self.hop(instance)
        elif program.is_a(instance.type, type_) and type_ not in program.code.superclasses(instance.type):
            # A screen that implements an interface: only the methods of that one follow.
            self.hop(instance, declared or None)

    def use(self, call: Call, instance: Instance) -> None:
        """The app calls an inherited method on its own object: `execute`, `start`, `invalidate`."""
        name, role = call.ref.name, self._program.role(instance.type)
        if role is Role.VIEW and name in ("invalidate", "postInvalidate", "requestLayout"):
            for method in callbacks.lifecycle(self._program, instance.type, InputKind.OPEN):
                if "draw" in method.name.lower() or name == "requestLayout":
                    call_back(self._machine, instance, method)
        elif role is Role.OTHER and not call.inherited and _sets_going(call):
            self.hop(instance)

    def hop(self, instance: Instance, among: tuple[Method, ...] | None = None) -> None:
        for method in callbacks.hops(self._program, instance.type, functions=self._follows_functions):
            if among is None or method in among:
                call_back(self._machine, instance, method)

    def dialog_widget(self, call: Call) -> Declared | None:
        """The button or the list that a call adds to a dialog."""
        ref = call.ref
        label = next(filter(None, map(self._layouts.label, call.arguments)), None)
        which = _BUTTON_SETTERS.get(ref.name)
        if ref.name == "setButton" and ref.parameters[0] == "I":
            which = next(iter(pick(call.arguments[0], int)), None)
        if which in BUTTON_IDS or any(each.endswith("SetListener;") for each in ref.parameters):
            id_ = BUTTON_IDS[which or -1]
            return Declared(_BUTTON, id_, self._layouts.resource_id(id_), text=label)
        if (
            "Landroid/content/DialogInterface$OnClickListener;" not in ref.parameters
            and "Items" not in ref.name
        ):
            return None
        arrays = (self._layouts.type_of(id_) == "array" for id_ in pick(call.arguments[0], int))
        if ref.parameters[0].startswith(_LIST_PARAMETERS) or any(arrays):
            package = "android" if ref.owner.startswith("Landroid/app/") else self._program.app.package
            return Declared("android.widget.ListView", resource_id=f"{package}:id/select_dialog_listview")
        return Declared(_BUTTON, text=label, labelled=True) if label else None

    def _listen(
        self, call: Call, type_: str, listener: Instance, kind: InputKind, methods: tuple[Method, ...]
    ) -> None:
        if type_.endswith("$OnSharedPreferenceChangeListener;"):
            self._machine.emit(ListensToPreferences(listener, methods))
        elif type_.startswith("Landroid/content/DialogInterface$") or type_.endswith("SetListener;"):
            widget = self.dialog_widget(call)
            if widget and widget.class_name != _BUTTON:
                kind = InputKind.ITEM_CLICK
            for dialog in self._dialogs(call):
                if widget:
                    self._machine.emit(AddsWidget(widget, only(dialog)))
                self._machine.emit(
                    Listens(kind, only(widget) if widget else NOTHING, listener, methods, dialog)
                )
        else:
            self._machine.emit(Listens(kind, self._widgets(call), listener, methods))

    def _dialogs(self, call: Call) -> list[Instance]:
        """R8 dissolves a builder into the method that uses it. Then the method stands for the dialog."""
        known = [each for each in pick(call.receiver, Instance) if self._program.role(each.type) in DIALOGS]
        return known or [self._machine.last_created(Role.DIALOG) or self._machine.allocate(DIALOG, -1)]

    def _widgets(self, call: Call) -> Values:
        if call.ref.name == "setNavigationOnClickListener":
            return only(NAVIGATE_UP)
        if label := next(filter(None, map(self._layouts.label, call.arguments)), None):
            return only(Declared(_BUTTON, text=label, labelled=True))  # a snackbar's action
        return call.receiver or frozenset(view for each in call.arguments for view in pick(each, ViewRef))


def _sets_going(call: Call) -> bool:
    return (
        call.is_obfuscated
        or call.ref.name.startswith(_STARTING)
        or call.ref.name.endswith(("Database", "Cursor"))
    )
