"""Which of the app's resources an update changed, by name and content and never by id."""

import re
from collections import defaultdict
from collections.abc import Hashable
from functools import cache

from atuad.apk import App, Bag, Element, Reference, Resource, Resources, Value
from atuad.diff.resourceuse import ResourceUse, screens

_API_QUALIFIER = re.compile(r"(?:^|-)v(\d+)$")


class Contents:
    """Resources and XML as values that are equal in two builds if they mean the same."""

    def __init__(self, resources: Resources, min_sdk: int) -> None:
        self._resources, self._min_sdk = resources, min_sdk
        self._file = cache(self._read_file)

    def of_resource(self, resource: Resource) -> frozenset[tuple[str, Hashable]]:
        """By configuration. Without variants that no supported device picks, or that aapt derives."""
        by_level: dict[str, dict[int, Value | Bag]] = defaultdict(dict)
        for configuration, value in sorted(resource.values.items(), key=lambda item: _api_level(item[0])):
            by_level[_API_QUALIFIER.sub("", configuration)][max(_api_level(configuration), self._min_sdk)] = (
                value
            )
        return frozenset((each, self._variants(resource, variants)) for each, variants in by_level.items())

    def of_element(self, element: Element) -> Hashable:
        attributes = frozenset((name, self.of_value(value)) for name, value in element.attributes.items())
        return element.tag, attributes, element.text, tuple(map(self.of_element, element.children))

    def of_value(self, value: Value | Bag) -> Hashable:
        if isinstance(value, Bag):
            items = frozenset((self._name(key), self.of_value(each)) for key, each in value.items)
            return self._name(value.parent), items
        return ("?" if value.themed else "@", self._name(value.id)) if isinstance(value, Reference) else value

    def _name(self, id_: int) -> str | int:
        return self._resources.name_of(id_) or id_

    def _variants(self, resource: Resource, by_level: dict[int, Value | Bag]) -> Hashable:
        """Each with the API level from which it applies."""
        values = list(by_level.values())
        trees = [self._resources.xml_file(each) if isinstance(each, str) else None for each in values]
        written, since = [], None
        for (level, value), tree, newer in zip(by_level.items(), trees, [*trees[1:], None], strict=True):
            since = since or level
            if not (tree and newer and _is_stripped_copy(tree, newer)):
                written.append((since, self._variant(resource, value)))
                since = None
        return tuple(written)

    def _variant(self, resource: Resource, value: Value | Bag) -> Hashable:
        if isinstance(value, Bag) and resource.type == "array":  # aapt and aapt2 key the items differently
            return tuple(self.of_value(each) for _, each in value.items)
        return (
            self._file(value)
            if isinstance(value, str) and resource.type != "string"
            else self.of_value(value)
        )

    def _read_file(self, path: str) -> Hashable:
        tree = self._resources.xml_file(path)
        checksum = self._resources.file_checksum(path)
        return self.of_element(tree) if tree else path if checksum is None else checksum


def changed_resources(old: App, new: App, use: ResourceUse) -> list[str]:
    """Screens' resources that came, went or changed, and the others if the app uses them."""
    before, after = (Contents(each.resources, new.manifest.min_sdk) for each in (old, new))
    changed = [each.name for each in screens(old.resources) if new.resources.get(each.name) is None]
    for resource in use.used:
        partner = old.resources.get(resource.name)
        if partner is None or before.of_resource(partner) != after.of_resource(resource):
            changed.append(resource.name)
    return changed


def _api_level(configuration: str) -> int:
    return int(found[1]) if (found := _API_QUALIFIER.search(configuration)) else 0


def _is_stripped_copy(older: Element, newer: Element) -> bool:
    """aapt moves a file with new attributes to `-vNN`, and leaves a copy without them."""
    return (
        older.tag == newer.tag
        and older.attributes.items() <= newer.attributes.items()
        and all(name.startswith("android:") for name in newer.attributes.keys() - older.attributes.keys())
        and len(older.children) == len(newer.children)
        and all(map(_is_stripped_copy, older.children, newer.children))
    )
