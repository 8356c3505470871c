"""The classes and methods that Android starts because the manifest or a resource names them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from atuad.apk import Component, Element, Resource, class_descriptor
from atuad.diff.version import Version

_NAMING_ATTRIBUTES = ("android:name", "class", "android:fragment", "app:fragment")
_NAMING_TAGS = ("fragment", "dialog", "view", "androidx.fragment.app.FragmentContainerView", "header")


@dataclass(frozen=True)
class Mention:
    """A class or a click handler that a layout, a menu, a navigation graph or a preference screen names."""

    resource: Resource
    element: Element
    name: str

    @property
    def is_view(self) -> bool:
        return self.resource.type == "layout" and (
            self.name == self.element.tag or self.element.tag == "view"
        )


class EntryPoints:
    def __init__(self, version: Version) -> None:
        self._version, manifest = version, version.app.manifest
        self.application = manifest.application_class and class_descriptor(manifest.application_class)
        self.components: dict[str, list[Component]] = {}
        for each in manifest.components:
            self.components.setdefault(each.descriptor, []).append(each)

    @cached_property
    def classes_in_xml(self) -> dict[str, Mention]:
        found = {}
        for resource, element in self._elements():
            attributes = _NAMING_ATTRIBUTES if element.tag in _NAMING_TAGS else _NAMING_ATTRIBUTES[2:]
            for name in (element.tag, *map(element.string, attributes)):
                if name and "." in name[1:]:
                    full = self._version.app.package + name if name.startswith(".") else name
                    found[class_descriptor(full)] = Mention(resource, element, full)
        return found

    @cached_property
    def click_handlers(self) -> dict[str, Mention]:
        named = ((resource, each, each.string("android:onClick")) for resource, each in self._elements())
        return {name: Mention(resource, each, name) for resource, each, name in named if name}

    def _elements(self) -> Iterator[tuple[Resource, Element]]:
        """Of the resources that the app's code leads to."""
        use, resources = self._version.resource_use, self._version.app.resources
        for resource in use.used:
            if resource.type in ("layout", "menu", "navigation", "xml") and use.methods_using(resource.id):
                for tree in resources.xml(resource.id):
                    yield from ((resource, each) for each in tree.walk())


def is_started_from_outside(component: Component) -> bool:
    return component.exported or bool(component.filters) or component.kind == "provider"
