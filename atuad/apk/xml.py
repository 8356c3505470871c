"""Compiled XML as a tree with typed attribute values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from androguard.core import axml
from androguard.core.resources.public import SYSTEM_RESOURCES
from loguru import logger

from atuad.apk.values import Reference, Value, decode_value
from atuad.errors import InputError

logger.disable("androguard")

MAX_DEPTH = 200
"""Far past any layout that Android can draw, and short of Python's recursion limit."""
FRAMEWORK_ATTRIBUTES: Mapping[int, str] = SYSTEM_RESOURCES["attributes"]["inverse"]
_ANDROID_NAMESPACE = "http://schemas.android.com/apk/res/android"


@dataclass(frozen=True, slots=True)
class Element:
    tag: str
    attributes: Mapping[str, Value]
    """Keyed as `android:id`, `app:showAsAction` (any other namespace) or `layout` (none)."""
    children: tuple["Element", ...] = ()
    text: str = ""

    def walk(self) -> Iterator["Element"]:
        """This element and all below it, in document order."""
        yield self
        for child in self.children:
            yield from child.walk()

    def find_all(self, *tags: str) -> list["Element"]:
        """The direct children with one of these tags."""
        return [child for child in self.children if child.tag in tags]

    def string(self, attribute: str) -> str | None:
        """A literal string. `Resources.text` also follows references."""
        value = self.attributes.get(attribute)
        return value if isinstance(value, str) else None

    def reference(self, attribute: str) -> int | None:
        """The id of the resource that the attribute names."""
        value = self.attributes.get(attribute)
        return value.id if isinstance(value, Reference) and not value.themed else None


def parse_xml(data: bytes, label: str) -> Element:
    """`label` names the file in the error."""
    try:
        return _build_tree(axml.AXMLParser(data), len(data))
    except Exception as error:  # androguard has no error type of its own for bad input
        raise InputError(f"{label} is malformed: it is not valid compiled Android XML") from error


def _build_tree(parser: Any, size: int) -> Element:
    open_elements: list[tuple[str, dict[str, Value], list[Element], list[str]]] = []
    # An event takes at least a chunk header, so a file that yields more has a chunk that points backwards.
    for _ in range(size // 8):
        event = next(parser) if parser.is_valid() else axml.END_DOCUMENT
        if event == axml.END_DOCUMENT or len(open_elements) > MAX_DEPTH:
            break
        if event == axml.START_TAG:
            open_elements.append((parser.name, _read_attributes(parser), [], []))
        elif event == axml.TEXT and open_elements:
            open_elements[-1][3].append(parser.text)
        elif event == axml.END_TAG:
            tag, attributes, children, text = open_elements.pop()
            element = Element(tag, attributes, tuple(children), "".join(text).strip())
            if not open_elements:
                return element
            open_elements[-1][2].append(element)
    raise ValueError("the root element does not end")


def _read_attributes(parser: Any) -> dict[str, Value]:
    """Android knows its own attributes by id, and obfuscators blank their names."""
    attributes = {}
    words, ids = parser.m_attributes, parser.m_resourceIDs
    for index in range(parser.getAttributeCount()):
        _, name, _, type_, data = words[5 * index : 5 * index + 5]
        if name < len(ids) and ids[name] in FRAMEWORK_ATTRIBUTES:
            key = f"android:{FRAMEWORK_ATTRIBUTES[ids[name]]}"
        else:
            namespace = parser.getAttributeNamespace(index)
            prefix = "android:" if namespace == _ANDROID_NAMESPACE else "app:" if namespace else ""
            key = prefix + parser.sb[name]
        attributes[key] = decode_value(type_, data, parser.sb.getString)
    return attributes
