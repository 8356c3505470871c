"""The windows of one activity while they are being found: itself, its dialogs and its menus."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from atuad.analysis.effects import Effect
from atuad.analysis.framework import DECLARED_AS, IN_ACTION_BAR
from atuad.analysis.layouts import MENU_ITEM, Layouts
from atuad.analysis.machine import Frame, Machine
from atuad.analysis.program import Role
from atuad.analysis.values import Declared, Instance, Values, ViewRef, pick
from atuad.apk import Method, java_name
from atuad.model.window_graph import InputKind, Intent, WindowKind

WidgetKey: TypeAlias = tuple[str | None, ...]


def widget_key(widget: Declared) -> WidgetKey:
    """What tells two widgets of a window apart on the screen."""
    if widget.resource_id:
        return (widget.resource_id,)
    return (widget.class_name, widget.text or widget.key, widget.description, widget.hint, widget.on_click)


@dataclass(eq=False)
class Place:
    kind: WindowKind
    anchor: Instance | Method | None = None
    """The object behind a dialog or a pop-up menu, or the method that builds it."""
    overflows: bool = False
    """A menu that holds what does not fit in the action bar."""
    widgets: dict[WidgetKey, Declared] = field(default_factory=dict)
    resources: dict[str, None] = field(default_factory=dict)
    fragments: dict[str, None] = field(default_factory=dict)
    frames: dict[Frame, None] = field(default_factory=dict)
    """Those that run on behalf of this window."""

    def add(self, widget: Declared) -> "Spot":
        key = widget_key(widget)
        if key not in self.widgets or (widget.source and not self.widgets[key].source):
            self.widgets[key] = widget
        return Spot(self, widget)


class Spot(NamedTuple):
    place: Place
    widget: Declared


class Trigger(NamedTuple):
    """An input, before its window and widget have their ids."""

    place: Place
    kind: InputKind
    widget: WidgetKey | None = None
    intent: Intent | None = None


class Places:
    def __init__(self, machine: Machine, layouts: Layouts) -> None:
        self._machine, self._program, self._layouts = machine, machine.program, layouts
        self.activity = Place(WindowKind.ACTIVITY)
        self.options_menu = Place(WindowKind.OPTIONS_MENU, overflows=True)
        self.popups: dict[Hashable, Place] = {}

    def __iter__(self) -> Iterator[Place]:
        return iter(dict.fromkeys((self.activity, self.options_menu, *self.popups.values())))

    def effects(self) -> Iterator[Effect]:
        return (effect for place in self for frame in place.frames for effect in frame.effects)

    def popup(self, kind: WindowKind, anchor: Instance | Method) -> Place:
        return self.popups.setdefault(anchor, Place(kind, anchor))

    def dialogs(self, values: Values) -> list[Place]:
        places = (self.popups.get(each) for each in pick(values, Instance))
        return [place for place in places if place and place.kind is WindowKind.DIALOG]

    def add_item(self, menu: Place, item: Declared) -> list[Spot]:
        """An item may be shown in the action bar, which is part of the activity."""
        if not menu.overflows:
            return [menu.add(item)]
        in_bar = item.in_action_bar or self._machine.peek((item, IN_ACTION_BAR))
        return [
            place.add(item) for place, shown in ((self.activity, in_bar), (menu, item.in_overflow)) if shown
        ]

    def find(self, values: Values, scope: Place) -> list[Spot]:
        """The widgets that these values stand for, in code that runs on behalf of `scope`."""
        spots = [spot for view in pick(values, ViewRef) for spot in self._find_view(view, scope)]
        for widget in pick(values, Declared):
            spots += self._holding(widget, scope) or [scope.add(widget)]
        for instance in pick(values, Instance):
            if self._program.role(instance.type) is Role.VIEW:
                for widget in pick(self._machine.peek((instance, DECLARED_AS)), Declared) or self._made(
                    instance
                ):
                    spots += self._holding(widget, scope) or [scope.add(widget)]
        return spots

    def _find_view(self, view: ViewRef, scope: Place) -> list[Spot]:
        if isinstance(view.within, int):
            contents = self._layouts.contents(view.within)
            for widget in contents.widgets:
                if view.id in (None, widget.id):
                    places = [place for place in self if contents.resources[0] in place.resources]
                    return [Spot(place, widget) for place in ([scope] if scope in places else places)]
        scope = self.popups.get(view.within, scope)
        if (resource_id := self._layouts.resource_id(view.id)) is None:
            return [
                Spot(place, each)
                for place in self
                for each in place.widgets.values()
                if view.id and each.id == view.id
            ]
        wanted = Declared("android.view.View", view.id, resource_id)
        if isinstance(view.within, Instance):
            return [Spot(scope, scope.widgets[widget_key(scope.add(wanted).widget)])]
        return self._holding(wanted, scope) or [scope.add(wanted)]

    def _holding(self, widget: Declared, scope: Place) -> list[Spot]:
        key = widget_key(widget)
        spots = [Spot(place, place.widgets[key]) for place in self if key in place.widgets]
        if any(spot.widget.class_name == MENU_ITEM for spot in spots):
            return spots
        return [spot for spot in spots if spot.place is scope] or spots

    def _made(self, view: Instance) -> list[Declared]:
        """A view made in code, with each of the labels that it was given."""

        def given(setter: str) -> list[str]:
            values = self._machine.peek((view, setter))
            return pick(values, str) + list(filter(None, map(self._layouts.string, pick(values, int))))

        id_ = next(iter(pick(self._machine.peek((view, "setId")), int)), None)
        widget = Declared(
            java_name(view.type),
            id_,
            self._layouts.resource_id(id_),
            description=next(iter(given("setContentDescription")), None),
            hint=next(iter(given("setHint")), None),
        )
        return [replace(widget, text=text) for text in given("setText")] or [widget]
