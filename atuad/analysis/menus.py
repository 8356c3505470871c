"""Menus: which items each one has, and which handler an item's click goes to."""

from collections import defaultdict
from dataclasses import replace

from atuad.analysis.callbacks import CONTEXT_MENU_TYPE, MENU_ITEM_TYPE, MENU_TYPE
from atuad.analysis.effects import ListensToItems
from atuad.analysis.findings import Findings, on
from atuad.analysis.handover import NAVIGATE_UP
from atuad.analysis.layouts import HOME_ID, LIST_ID, MENU_ITEM, Layouts
from atuad.analysis.machine import Frame, Machine
from atuad.analysis.outside import call_back
from atuad.analysis.places import Place, Places, Spot, Trigger
from atuad.analysis.program import Role
from atuad.analysis.values import Declared, Instance, Values, ViewRef, only, pick
from atuad.apk import Kind, Method
from atuad.model.window_graph import InputKind, WindowKind

_OPTIONS_HANDLERS = ("onOptionsItemSelected", "onMenuItemSelected", "onActionItemClicked")
_CONTEXT_HANDLERS = ("onContextItemSelected", "onMenuItemSelected")


class Menus:
    def __init__(self, machine: Machine, layouts: Layouts, places: Places, findings: Findings) -> None:
        self._machine, self._program, self._layouts = machine, machine.program, layouts
        self._places, self._findings = places, findings
        self._options, self._context = machine.singleton(MENU_TYPE), machine.singleton(CONTEXT_MENU_TYPE)
        self._items: defaultdict[Place | int | None, dict[Spot, None]] = defaultdict(dict)
        """By menu, or by the id of the navigation view that shows them."""
        self._handlers: dict[tuple[Place, Instance, Method], None] = {}

    def adopt(self, owner: Instance, cause: Frame | None) -> None:
        """Take the callbacks with which an activity, a fragment or an action mode runs its menus."""
        places, findings = self._places, self._findings
        callbacks = self._program.callbacks(owner.type)
        filling = [
            each for each in callbacks if MENU_TYPE in each.ref.parameters and "Close" not in each.name
        ]
        selecting = [each for each in callbacks if MENU_ITEM_TYPE in each.ref.parameters]
        is_action_mode = any(each.ref.parameters[0] not in (MENU_TYPE, "I") for each in filling)
        if self._program.role(owner.type) is Role.OTHER and not filling:
            return
        menu = places.popup(WindowKind.CONTEXT_MENU, owner) if is_action_mode else places.options_menu
        if is_action_mode:
            menu.overflows = True
            findings.opens[Trigger(places.activity, InputKind.MENU)][menu] = None
        for method in filling:
            given = {method.ref.parameters.index(MENU_TYPE): only(owner if is_action_mode else self._options)}
            frame = call_back(self._machine, owner, method, given)
            if is_action_mode:
                # A list starts its own on a long click, which is tied like any listener.
                if not any(each.name == "onItemCheckedStateChanged" for each in callbacks):
                    findings.hide(places.activity, [frame])
                continue
            findings.handle(Trigger(places.activity, InputKind.MENU), [frame], places.activity)
            if cause:
                findings.follow(cause, [frame], places.activity)
            else:
                findings.handle(Trigger(places.activity, InputKind.OPEN), [frame], places.activity)
        for method in selecting:
            is_renamed = not method.name.startswith("on")  # then it may be either of a fragment's two
            if is_renamed or method.name in _OPTIONS_HANDLERS:
                self._handlers[menu, owner, method] = None
            if not is_action_mode and (is_renamed or method.name in _CONTEXT_HANDLERS):
                self._handlers[self._context_menu(), owner, method] = None

    def offer_context_menu(self, spots: list[Spot], owners: list[Instance]) -> None:
        for owner in owners:
            for method in self._program.callbacks(owner.type):
                if method.ref.parameters[:1] == (CONTEXT_MENU_TYPE,):
                    menu = self._context_menu()
                    frames = [call_back(self._machine, owner, method, {0: only(self._context)})]
                    for spot in spots:
                        is_list = spot.widget.class_name.endswith(("ListView", "GridView", "Gallery"))
                        trigger = on(
                            spot,
                            InputKind.ITEM_LONG_CLICK
                            if is_list or spot.widget.id == LIST_ID
                            else InputKind.LONG_CLICK,
                        )
                        self._findings.handle(trigger, frames, self._places.activity)
                        self._findings.opens[trigger][menu] = None
                    if not spots:
                        self._findings.hide(self._places.activity, frames)

    def add(self, items: tuple[Declared, ...], subject: Values, frame: Frame) -> None:
        for menu, holder in self._menus(subject, frame):
            for item in items:
                self._items[holder].update(dict.fromkeys(self._places.add_item(menu, item)))
                if item.source:
                    menu.resources[item.source] = None
                    if item.in_action_bar and menu.overflows:
                        self._places.activity.resources[item.source] = None

    def listen(self, effect: ListensToItems, frame: Frame, scope: Place) -> None:
        views = self._places.find(effect.menu, scope)
        spots = [spot for spot in views if spot.widget.class_name == MENU_ITEM] or [
            spot for _, holder in self._menus(effect.menu, frame) for spot in self._items[holder]
        ]
        for method in effect.methods:
            self._dispatch(spots, effect.listener, method)

    def bind(self) -> None:
        """Send each item known so far to its menu's handlers."""
        activity, options = self._places.activity, self._places.options_menu
        for menu, owner, method in self._handlers:
            spots = list(self._items[menu])
            if menu is options and _mentions(method, HOME_ID):
                has_drawer = any(
                    each.class_name.endswith("DrawerLayout") for each in activity.widgets.values()
                )
                # A drawer's toggle has words of the app's own choosing.
                words = None if has_drawer else NAVIGATE_UP.description
                spots.append(
                    activity.add(replace(NAVIGATE_UP, id=HOME_ID, description=words, labelled=False))
                )
            self._dispatch(spots, owner, method)
        if options.widgets:
            self._findings.opens[Trigger(activity, InputKind.MENU)][options] = None

    def _dispatch(self, spots: list[Spot], listener: Instance, method: Method) -> None:
        position = method.ref.parameters.index(MENU_ITEM_TYPE)
        for spot in spots:
            frame = call_back(self._machine, listener, method, {position: only(spot.widget)})
            self._findings.handle(on(spot), [frame], self._places.activity)

    def _context_menu(self) -> Place:
        """A fragment shares its activity's, since each one's handler sees the items of all."""
        return self._places.popup(WindowKind.CONTEXT_MENU, self._context)

    def _menus(self, subject: Values, frame: Frame) -> list[tuple[Place, Place | int | None]]:
        """The windows that show a menu's items, each with the key that the items are kept under."""
        places = self._places
        menus = [
            places.options_menu if each is self._options else places.popups.get(each)
            for each in pick(subject, Instance)
        ]
        found: list[tuple[Place, Place | int | None]] = [(menu, menu) for menu in menus if menu]
        for view in pick(subject, ViewRef):
            for place, widget in places.find(only(view), places.activity):
                is_bar = widget.class_name.endswith(("Toolbar", "AppBar", "ActionMenuView"))
                found.append((places.options_menu, places.options_menu) if is_bar else (place, widget.id))
        if not found:  # R8 has dissolved the pop-up into the method that shows it
            menu = places.popup(WindowKind.CONTEXT_MENU, frame.method)
            found.append((menu, menu))
        return found


def _mentions(method: Method, number: int) -> bool:
    return any(
        (each.kind is Kind.CONST and each.literal == number)
        or (each.kind is Kind.SWITCH and number in each.cases)
        for each in method.body.instructions
    )
