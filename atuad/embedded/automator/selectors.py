"""Finds nodes of a dump by a UiSelector."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

_ATTRIBUTES = {
    "text": "text",
    "className": "class",
    "description": "content-desc",
    "packageName": "package",
    "resourceId": "resource-id",
}
_FLAGS = {
    **{name: name for name in ("checkable", "checked", "clickable", "enabled", "focusable", "focused")},
    "longClickable": "long-clickable",
    "scrollable": "scrollable",
    "selected": "selected",
}
_COMPARISONS: dict[str, Callable[[str, str], object]] = {
    "": str.__eq__,
    "Contains": str.__contains__,
    "StartsWith": str.startswith,
    "Matches": lambda value, pattern: re.fullmatch(pattern, value, re.DOTALL),
}


@dataclass(frozen=True)
class Node:
    position: int
    """In document order."""
    element: ElementTree.Element

    @property
    def bounds(self) -> dict[str, int]:
        numbers = map(int, re.findall(r"-?\d+", self.element.attrib["bounds"]))
        return dict(zip(("left", "top", "right", "bottom"), numbers, strict=True))

    @property
    def centre(self) -> tuple[int, int]:
        bounds = self.bounds
        return (bounds["left"] + bounds["right"]) // 2, (bounds["top"] + bounds["bottom"]) // 2

    def info(self) -> dict[str, object]:
        """The fields of the server's ObjInfo."""
        attributes = self.element.attrib
        return {
            "bounds": self.bounds,
            "visibleBounds": self.bounds,
            "childCount": len(self.element),
            "className": attributes["class"],
            "contentDescription": attributes["content-desc"] or None,
            "packageName": attributes["package"],
            "resourceName": attributes["resource-id"] or None,
            "text": attributes["text"],
            **{name: attributes[flag] == "true" for name, flag in _FLAGS.items()},
        }


def select(dump: str, selector: Mapping[str, Any]) -> list[Node]:
    elements = list(ElementTree.fromstring(dump).iter("node")) if dump else []
    found = _narrow(elements, selector)
    for relation, inner in zip(
        selector.get("childOrSibling", ()), selector.get("childOrSiblingSelector", ()), strict=True
    ):
        if relation == "sibling":
            found = [parent for parent in elements if any(child in found for child in parent)]
        below = {id(node) for outer in found for child in outer for node in child.iter()}
        found = _narrow([element for element in elements if id(element) in below], inner)
    return [Node(elements.index(element), element) for element in found]


def _narrow(elements: list[ElementTree.Element], selector: Mapping[str, Any]) -> list[ElementTree.Element]:
    found = [element for element in elements if _matches(element.attrib, selector)]
    return found[selector["instance"] :][:1] if "instance" in selector else found


def _matches(attributes: Mapping[str, str], selector: Mapping[str, Any]) -> bool:
    texts = (
        compare(attributes[attribute], selector[name + suffix])
        for name, attribute in _ATTRIBUTES.items()
        for suffix, compare in _COMPARISONS.items()
        if name + suffix in selector
    )
    flags = (
        (attributes[flag] == "true") == selector[name] for name, flag in _FLAGS.items() if name in selector
    )
    return (
        all(texts) and all(flags) and str(selector.get("index", attributes["index"])) == attributes["index"]
    )
