"""Widgets as layout, menu, preference and navigation XML declares them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

from atuad.analysis.values import Declared, Values, is_resource_id
from atuad.apk import App, Element

LIST_ID, HOME_ID = 0x0102000A, 0x0102002C
BUTTON_IDS = {-1: 0x01020019, -2: 0x0102001A, -3: 0x0102001B}
"""By the `which` of a dialog's click listener."""
MENU_ITEM = "android.view.MenuItem"
ACTION_FLAGS = 3
"""The bits of `showAsAction` for `ifRoom` and `always`."""

FIRST_SCREEN, LATER_SCREEN = "first screen", "later screen"
"""Stand for the class of a navigation graph's destination, which is no widget."""

_SCREENS = ("fragment", "dialog")
_FIRST_FRAMEWORK_ID = 0x01020000
_FRAMEWORK_IDS = (
    "background checkbox content edit empty hint icon icon1 icon2 input list message primary progress "
    "selectedIcon secondaryProgress summary tabcontent tabhost tabs text1 text2 title toggle widget_frame "
    "button1 button2 button3"
)
_NOT_WIDGETS = {"merge", "requestFocus", "tag"}
_VIEW_PACKAGES = {"WebView": "webkit"} | dict.fromkeys(
    ("View", "ViewStub", "SurfaceView", "TextureView"), "view"
)
_ALWAYS = 2
_HELPER_ATTRIBUTES = ("layout_behavior", "layoutManager", "actionProviderClass", "actionViewClass")


@dataclass(frozen=True)
class Contents:
    widgets: tuple[Declared, ...]
    resources: tuple[str, ...]
    """The resource itself, and those that it includes."""


class Layouts:
    def __init__(self, app: App) -> None:
        self._package, self._resources = app.package, app.resources
        self.contents = cache(self._contents)

    def type_of(self, id_: int) -> str | None:
        resource = self._resources.get(id_)
        return resource.type if resource else "id" if id_ >> 16 == _FIRST_FRAMEWORK_ID >> 16 else None

    def resource_id(self, id_: int | None) -> str | None:
        """As a GUI dump writes it."""
        if id_ is not None and (name := self._resources.name_of(id_)):
            return f"{self._package}:{name}"
        name = dict(enumerate(_FRAMEWORK_IDS.split(), _FIRST_FRAMEWORK_ID)).get(id_ or 0)
        return f"android:id/{name}" if name else None

    def id_like(self, field_name: str) -> int | None:
        """The id `save_button` for the name `saveButton`."""
        return self._ids_by_letters.get(field_name.replace("_", "").lower())

    def string(self, id_: int) -> str | None:
        resource = self._resources.get(id_)
        if resource is None or resource.type != "string":
            return None
        text = self._resources.resolve(resource.default)
        return text if isinstance(text, str) else None

    def label(self, values: Values) -> str | None:
        """The text that an argument stands for, if it is always the same."""
        value = next(iter(values)) if len(values) == 1 else None
        if isinstance(value, int) and is_resource_id(value):
            return self.string(value)
        return value if isinstance(value, str) else None

    @cached_property
    def preferences(self) -> dict[str, Declared]:
        """Every preference of the app, by key."""
        screens = (self.contents(resource.id) for resource in self._resources.of_type("xml"))
        return {widget.key: widget for screen in screens for widget in screen.widgets if widget.key}

    @cached_property
    def destinations(self) -> dict[int, str]:
        """The fragment that each id of a navigation graph leads to, be it a screen's or an action's."""
        graphs = (
            tree for each in self._resources.of_type("navigation") for tree in self._resources.xml(each.id)
        )
        elements = {
            id_: each for graph in graphs for each in graph.walk() if (id_ := each.reference("android:id"))
        }
        found = {}
        for id_, element in elements.items():
            for link in ("app:destination", "app:startDestination"):
                element = elements.get(element.reference(link) or 0, element)
            if element.tag in _SCREENS and (name := element.string("android:name")):
                found[id_] = name
        return found

    @cached_property
    def _ids_by_letters(self) -> dict[str, int]:
        return {each.name[3:].replace("_", "").lower(): each.id for each in self._resources.of_type("id")}

    def _contents(self, id_: int) -> Contents:
        included: dict[int, None] = {}
        widgets = tuple(dict.fromkeys(self._read(id_, included, None)))
        names = tuple(name for each in included if (name := self._resources.name_of(each)))
        return Contents(widgets, names)

    def _read(self, id_: int, included: dict[int, None], parent_id: int | None) -> Iterator[Declared]:
        resource = self._resources.get(id_)
        if resource is None or id_ in included:
            return
        included[id_] = None
        for tree in self._resources.xml(id_):
            if resource.type == "menu":
                yield from (self._item(each, resource.name) for each in tree.walk() if each.tag == "item")
            elif resource.type == "navigation":
                yield from self._screens(tree, resource.name)
            elif resource.type != "xml":
                yield from self._views(tree, resource.name, included, parent_id)
            elif "preference" in tree.tag.lower():
                yield from (self._preference(each, resource.name) for each in tree.walk() if _is_row(each))

    def _views(
        self, element: Element, source: str, included: dict[int, None], parent_id: int | None
    ) -> Iterator[Declared]:
        id_ = element.reference("android:id")
        if element.tag not in _NOT_WIDGETS and element.tag != "include":
            yield self._view(element, source, parent_id)
        for attribute in ("layout", "android:layout", "app:headerLayout", "app:navGraph"):
            for index, widget in enumerate(self._read(element.reference(attribute) or 0, included, id_)):
                if attribute == "layout" and index == 0 and id_:  # an <include> renames the root
                    yield replace(widget, id=id_, resource_id=self.resource_id(id_))
                else:
                    yield widget
        for child in element.children:
            yield from self._views(child, source, included, id_)

    def _view(self, element: Element, source: str, parent_id: int | None) -> Declared:
        name = (element.string("class") if element.tag == "view" else None) or element.tag
        holds_fragment = name == "fragment" or name.endswith("FragmentContainerView")
        fragment = (element.string("android:name") or element.string("class")) if holds_fragment else None
        if "." not in name:
            name = f"android.{_VIEW_PACKAGES.get(name, 'widget')}.{'FrameLayout' if holds_fragment else name}"
        return replace(
            self._declared(element, name, source, "text"),
            description=self._text(element, "contentDescription"),
            hint=self._text(element, "hint"),
            parent_id=parent_id,
            fragment=fragment,
            menu=element.reference("app:menu"),
        )

    def _screens(self, graph: Element, source: str) -> Iterator[Declared]:
        start = self.destinations.get(graph.reference("app:startDestination") or 0)
        for element in graph.walk():
            if element.tag in _SCREENS and (name := element.string("android:name")):
                yield Declared(FIRST_SCREEN if name == start else LATER_SCREEN, source=source, fragment=name)

    def _item(self, element: Element, source: str) -> Declared:
        shown = element.attributes.get("app:showAsAction") or element.attributes.get("android:showAsAction")
        flags = shown if isinstance(shown, int) else 0
        return replace(
            self._declared(element, MENU_ITEM, source, "title"),
            labelled=True,
            in_action_bar=bool(flags & ACTION_FLAGS),
            in_overflow=not flags & _ALWAYS,
        )

    def _preference(self, element: Element, source: str) -> Declared:
        intent = next(iter(element.find_all("intent")), Element("intent", {}))
        return replace(
            self._declared(element, element.tag, source, "title"),
            labelled=True,
            key=self._text(element, "key"),
            fragment=self._text(element, "fragment"),
            opens=self._text(intent, "targetClass") or self._text(intent, "action"),
        )

    def _declared(self, element: Element, class_name: str, source: str, label: str) -> Declared:
        id_ = element.reference("android:id")
        return Declared(
            class_name,
            id=id_,
            resource_id=self.resource_id(id_),
            text=self._text(element, label),
            source=source,
            on_click=self._text(element, "onClick"),
            helper=next(filter(None, (self._text(element, name) for name in _HELPER_ATTRIBUTES)), None),
        )

    def _text(self, element: Element, name: str) -> str | None:
        attributes = element.attributes
        return (
            self._resources.text(attributes.get(f"android:{name}") or attributes.get(f"app:{name}")) or None
        )


def _is_row(element: Element) -> bool:
    named = ("android:title", "app:title", "android:key", "app:key")
    return not element.tag.endswith("Category") and any(name in element.attributes for name in named)
