"""Which entries of the manifest an update changed."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from atuad.apk import App, Element
from atuad.apk.manifest import COMPONENT_KINDS
from atuad.diff.resourcechanges import Contents


def changed_manifest_entries(old: App, new: App) -> list[str]:
    """As `manifest/TAG` or `manifest/TAG/NAME`. The version and the build tools' marks are not entries."""
    before, after = _entries(old), _entries(new)
    return [
        f"manifest/{name}" for name in before.keys() | after.keys() if before.get(name) != after.get(name)
    ]


def _entries(app: App) -> dict[str, set[Hashable]]:
    manifest, contents = app.manifest, Contents(app.resources, app.manifest.min_sdk)
    entries: dict[str, set[Hashable]] = defaultdict(set)

    def add(element: Element, label: str | None, **in_full: str | bool | None) -> None:
        """`in_full` replaces the attributes that can be written in several ways."""
        attributes = {**element.attributes, **{f"android:{key}": value for key, value in in_full.items()}}
        entries[f"{element.tag}/{label}" if label else element.tag].add(
            contents.of_element(replace(element, attributes=attributes))
        )

    for each in manifest.components:
        add(each.element, each.name, name=each.name, targetActivity=each.class_name, exported=each.exported)
    for element in manifest.root.children:
        if element.tag == "application":
            add(replace(element, children=()), None, name=manifest.application_class)
            for child in element.children:
                if child.tag not in COMPONENT_KINDS:
                    add(child, child.string("android:name"))
        else:
            add(element, element.string("android:name"))
    return entries
