"""A model of the framework and the libraries: what a call out of the app returns, and what it sets off.

Names are used where obfuscation cannot touch them. Elsewhere the arguments decide: whatever takes a view's
id and returns a view looks it up, and whatever takes a layout shows it.
"""

from collections.abc import Hashable
from dataclasses import replace

from atuad.analysis.basics import INTENT, Basics, is_container
from atuad.analysis.callbacks import MENU_ITEM_TYPE, starts_unseen
from atuad.analysis.effects import (
    AddsWidget,
    Creates,
    Finishes,
    OffersContextMenu,
    Shows,
    Starts,
    UsesResource,
)
from atuad.analysis.handover import Handover
from atuad.analysis.layouts import ACTION_FLAGS, BUTTON_IDS, LIST_ID, MENU_ITEM, Layouts
from atuad.analysis.machine import Frame, Machine
from atuad.analysis.outside import Call, bring_up, call_back, call_named, construct
from atuad.analysis.program import DIALOGS, FRAGMENTS, OBJECT, STRING, VIEW, Role
from atuad.analysis.values import (
    ANYTHING,
    NOTHING,
    UNKNOWN,
    ClassLiteral,
    Declared,
    Instance,
    Values,
    ViewRef,
    is_resource_id,
    only,
    pick,
)
from atuad.apk import Component, FieldRef, MethodRef, java_name

DECLARED_AS = "declared as"
"""The cell with the XML element that a custom view came from."""
IN_ACTION_BAR = "in action bar"
"""The cell that is filled when code asks for a menu item to be shown as an action."""
SHOWN_IN = "shown in"
"""The cell with the dialogs that a layout is put into."""

_SCREEN_RESOURCES = ("layout", "menu", "xml", "navigation")
_TEXTS = (STRING, "Ljava/lang/CharSequence;")
_VIEW_PROPERTIES = ("setId", "setText", "setContentDescription", "setHint")
_SENDING = ("start", "send", "bind", "launch", "enqueueWork", "navigateUp", "setContent")
_ON_INTENT = (
    "onCreate",
    "onStart",
    "onStartCommand",
    "onHandleIntent",
    "onHandleWork",
    "onBind",
    "onReceive",
)


class Framework:
    def __init__(self, machine: Machine, layouts: Layouts) -> None:
        self._machine, self._program, self._layouts = machine, machine.program, layouts
        self.basics = Basics(machine)
        self._handover = Handover(machine, layouts)
        self._last_text: tuple[Frame, Values] | None = None

    def new(self, type_: str, address: int) -> Values:
        role = self._program.role(type_)
        if role is Role.OTHER and not is_container(type_) and type_ not in self._program.classes:
            return UNKNOWN
        instance = self._machine.allocate(type_, address)
        if role in (*FRAGMENTS, Role.DIALOG, Role.VIEW):
            bring_up(self._machine, instance)
        elif starts_unseen(self._program, type_):
            self._handover.hop(instance)
        return only(instance)

    def get_field(self, ref: FieldRef, holders: Values) -> Values:
        """A view holder's `itemView` is what its constructor was given. A builder's parts stand for it."""
        return (self.basics.contents(holders) if ref.type == VIEW else self._popups(holders)) or UNKNOWN

    def put_field(self, ref: FieldRef, holders: Values, values: Values) -> None:
        """R8 inlines a library's setters. A dialog's button then shows as a text, and next its listener."""
        frame = self._machine.frame
        if ref.type in _TEXTS:
            self._last_text = (frame, values)
        elif values != UNKNOWN:
            text = UNKNOWN
            if self._last_text and self._last_text[0] is frame and "DialogInterface$" in ref.type:
                text = self._last_text[1]
            self.call(Call(MethodRef(ref.owner, "set", (STRING, ref.type), "V"), holders, (text, values)))

    def call(self, call: Call) -> Values:
        if (result := self.basics.result(call)) is not None:
            return result
        result = NOTHING
        for type_, values in zip(call.ref.parameters, call.arguments, strict=True):
            if values is not UNKNOWN:
                result |= self._pass(call, type_, values)
        for instance in pick(call.receiver, Instance):
            self._use(call, instance)
        return self._named_result(call) or result or self._chained_result(call)

    def start(self, component: Component, *names: str) -> list[Frame]:
        """The frames that make a service, a receiver or a provider, and its callbacks of these names."""
        instance = self._machine.singleton(component.descriptor)
        return construct(self._machine, instance) + call_named(self._machine, instance, *names)

    def _pass(self, call: Call, type_: str, values: Values) -> Values:
        """Act on one argument. Gives the call's result, if the argument decides it."""
        if type_ == "I":
            ids = filter(is_resource_id, pick(values, int))
            return frozenset(result for id_ in ids for result in self._pass_resource(call, id_))
        results: set[Hashable] = set()
        for instance in pick(values, Instance):
            if instance.type == INTENT:
                self._send(call, instance)
            elif instance.type in self._program.classes:
                self._handover.pass_argument(call, type_, instance)
            elif instance.type[0] == "[" and is_container(call.ref.returns):
                results.add(instance)  # asList, listOf
        for literal in pick(values, ClassLiteral):
            if (
                any(self._program.library_methods(literal.type))
                or self._program.role(literal.type) in FRAGMENTS
            ):
                self._instantiate(literal.type)  # a view model or a worker, too
        for view in pick(values, ViewRef):
            self._pass_view(call, view)
        for text in pick(values, str) if type_ in _TEXTS else ():
            results.update(self._pass_text(call, text))
        return frozenset(results)

    def _pass_resource(self, call: Call, id_: int) -> list[Hashable]:
        kind, returns = self._layouts.type_of(id_), call.ref.returns
        gives_view = self._program.role(returns) is Role.VIEW
        if kind in _SCREEN_RESOURCES and call.ref.name != "setDefaultValues":
            subject = call.receiver.union(*call.arguments[1:]) if kind == "menu" else call.receiver
            self._machine.emit(UsesResource(id_, subject))
            return [ViewRef(None, id_)] if gives_view else []
        if kind == "id" and (gives_view or returns == MENU_ITEM_TYPE or _finds_typed_view(call.ref)):
            parents = call.receiver.union(*call.arguments)
            places = [view.within for view in pick(parents, ViewRef)] + pick(self._popups(parents), Instance)
            return [ViewRef(id_, place) for place in places or [None]]
        if kind == "id" and returns == "V" and (fragment := self._layouts.destinations.get(id_)):
            self._instantiate(self._program.named(fragment))
        if kind == "string" and returns in _TEXTS and len(call.arguments) == 1:
            return [text] if (text := self._layouts.string(id_)) else []
        return []

    def _pass_view(self, call: Call, view: ViewRef) -> None:
        if view.id is None and (dialogs := self._popups(call.receiver, DIALOGS)):
            self._machine.write((view.within, SHOWN_IN), dialogs)
        elif call.ref.name == "<init>":
            self.basics.store(call.receiver, only(view))

    def _pass_text(self, call: Call, text: str) -> list[Hashable]:
        ref, role = call.ref, self._program.role
        if (
            role(ref.returns) in FRAGMENTS
            and (named := self._program.named(text))
            and role(named) in FRAGMENTS
        ):
            self._instantiate(named)
        is_lookup = ref.parameters == ("Ljava/lang/CharSequence;",) and ref.returns.endswith("/Preference;")
        return [found] if is_lookup and (found := self._layouts.preferences.get(text)) else []

    def _instantiate(self, class_: str | None) -> None:
        """A class is named for others to make."""
        if class_ is None or class_ not in self._program.implementations(class_):
            return
        if (role := self._program.role(class_)) in (*FRAGMENTS, Role.OTHER):
            instance = self._machine.singleton(class_)
            self._machine.emit(Creates(instance))
            construct(self._machine, instance)
            if role is Role.OTHER:
                self._handover.hop(instance)
            else:
                bring_up(self._machine, instance)

    def _send(self, call: Call, intent: Instance) -> None:
        if not call.ref.name.startswith(_SENDING) and not (call.is_obfuscated and call.ref.returns == "V"):
            return
        addresses = self.basics.contents(only(intent))
        names = [java_name(each.type) for each in pick(addresses, ClassLiteral)] + pick(addresses, str)
        for component in (each for name in names for each in self._program.components.get(name, ())):
            if component.kind.startswith("activity"):
                self._machine.emit(
                    Starts(component.class_name, for_result=call.ref.parameters[1:2] == ("I",))
                )
            else:
                self.start(component, *_ON_INTENT)

    def _use(self, call: Call, instance: Instance) -> None:
        ref, machine, role = call.ref, self._machine, self._program.role(instance.type)
        if role is Role.VIEW and ref.name in _VIEW_PROPERTIES:
            machine.write((instance, ref.name), call.arguments[0])
        elif role in (*DIALOGS, Role.POPUP_MENU) and ref.name.startswith("show"):
            machine.emit(Shows(instance))
        elif role is Role.DIALOG and (widget := self._dialog_part(call)):
            machine.emit(AddsWidget(widget, only(instance)))
        elif ref.name == "showDialog" and role is Role.ACTIVITY:
            for method in self._program.callbacks(instance.type):
                if method.name in ("onCreateDialog", "onPrepareDialog"):
                    call_back(machine, instance, method, {0: call.arguments[0]})
        if instance.type in self._program.classes:
            self._handover.use(call, instance)

    def _dialog_part(self, call: Call) -> Declared | None:
        if widget := self._handover.dialog_widget(call):
            return widget
        text = self._layouts.label(call.arguments[-1]) if call.arguments else None
        return Declared("android.widget.TextView", text=text, labelled=True) if text else None

    def _named_result(self, call: Call) -> Values:
        """For the framework's own methods, whose names no build changes."""
        ref, machine = call.ref, self._machine
        match ref.name:
            case "getId" | "getItemId" | "getKey" if not ref.parameters:
                return frozenset(_identity(each, by_key=ref.name == "getKey") for each in call.receiver)
            case "getListView" | "getExpandableListView":
                return only(ViewRef(LIST_ID))
            case "getButton" if ref.parameters == ("I",):
                ids = [BUTTON_IDS[which] for which in pick(call.arguments[0], int) if which in BUTTON_IDS]
                return frozenset(ViewRef(id_, each) for id_ in ids for each in pick(call.receiver, Instance))
            case "getMenu":
                return call.receiver
            case "add" | "addSubMenu" if ref.returns.startswith("Landroid/view/") and ref.parameters:
                return self._add_item(call)
            case "setShowAsAction" | "setShowAsActionFlags" if ref.parameters:
                if any(flags & ACTION_FLAGS for flags in pick(call.arguments[-1], int)):
                    for item in pick(call.receiver.union(call.arguments[0]), Declared):
                        machine.write((item, IN_ACTION_BAR), UNKNOWN)
            case "finish" | "finishAffinity" if not ref.parameters and not ref.owner.endswith("ActionMode;"):
                machine.emit(Finishes())
            case "registerForContextMenu" | "setOnCreateContextMenuListener" if ref.parameters:
                machine.emit(
                    OffersContextMenu(call.arguments[0] if ref.parameters == (VIEW,) else call.receiver)
                )
            case "newInstance" | "getConstructor" | "getDeclaredConstructor":
                for literal in pick(call.receiver, ClassLiteral):
                    self._instantiate(literal.type)
            case "query" | "insert" | "update" | "delete" if ref.owner == "Landroid/content/ContentResolver;":
                for component in self._program.app.manifest.components:
                    if component.kind == "provider":
                        self.start(component, ref.name)
        return NOTHING

    def _add_item(self, call: Call) -> Values:
        ids = pick(call.arguments[1], int) if len(call.arguments) == 4 else [0]
        item = Declared(MENU_ITEM, text=self._layouts.label(call.arguments[-1]), labelled=True)
        items = [replace(item, id=id_, resource_id=self._layouts.resource_id(id_)) for id_ in ids] or [item]
        for each in items:
            self._machine.emit(AddsWidget(each, call.receiver))
        return frozenset(items) if call.ref.name == "add" else call.receiver

    def _chained_result(self, call: Call) -> Values:
        """Builders return themselves, and a dialog is the same window as its builder."""
        if call.ref.returns == call.ref.owner == MENU_ITEM_TYPE:
            return call.receiver
        if self._program.role(call.ref.returns) is Role.DIALOG:
            return self._popups(call.receiver) or UNKNOWN
        return UNKNOWN

    def _popups(self, values: Values, roles: tuple[Role, ...] = (*DIALOGS, Role.POPUP_MENU)) -> Values:
        return frozenset(each for each in pick(values, Instance) if self._program.role(each.type) in roles)


def _finds_typed_view(ref: MethodRef) -> bool:
    """ButterKnife's lookups return `Object`. Its first versions are told what to look in as one, too."""
    return ref.returns == OBJECT and ref.parameters[0] in (VIEW, OBJECT) and len(ref.parameters) > 2


def _identity(value: Hashable, *, by_key: bool) -> Hashable:
    known: int | str | None = None
    if isinstance(value, Declared):
        known = value.key if by_key else value.id
    elif isinstance(value, ViewRef) and not by_key:
        known = value.id
    return ANYTHING if known is None else known
