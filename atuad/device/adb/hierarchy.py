"""Turns the UI server's XML into a Screen."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

import msgspec

from atuad.device.screen import Bounds, Screen, Widget

SYSTEM_UI = "com.android.systemui"
# The system's own dialogs lie over an app that is still resumed: a crash, an ANR, or a warning such as
# "built for an older version of Android". Its other windows, such as an autofill list, block nothing.
_SYSTEM_DIALOG_IDS = ("android:id/aerr_", "android:id/button")
_FIELD_CLASSES = ("EditText", "AutoCompleteTextView")
_BOUNDS = re.compile(r"\[(-?\d+),(-?\d+)\]\[(-?\d+),(-?\d+)\]")
_ILLEGAL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CHARACTER_REFERENCE = re.compile(r"&#(x[0-9a-fA-F]{1,6}|\d{1,7});")


class Field(msgspec.Struct, frozen=True):
    """What the app's runtime knows of a text field, and the accessibility tree does not."""

    bounds: Bounds
    id: str | None = None
    input_type: int | None = None
    max_length: int | None = None


@dataclass(frozen=True)
class Window:
    package: str
    root: Widget


@dataclass(frozen=True)
class Hierarchy:
    rotation: int = 0
    windows: tuple[Window, ...] = ()
    """In no order: the dump does not say which is on top."""

    def screen(self, package: str | None, activity: str | None, keyboard_package: str | None) -> Screen:
        """The screen, given the resumed activity and its package, if there is one."""
        keyboards = [w for w in self.windows if w.package == keyboard_package and w.package != package]
        others = [window for window in self.windows if window not in keyboards]
        front = _front_package(others, package)
        roots = sorted((window.root for window in others if window.package == front), key=_input_rank)
        keyboard = keyboards[0].root.bounds if keyboards else None
        return Screen(front, activity if front == package else None, tuple(roots), self.rotation, keyboard)


def _front_package(windows: Sequence[Window], resumed: str | None) -> str:
    for window in windows:
        if window.package == "android" and any(
            widget.resource_id.startswith(_SYSTEM_DIALOG_IDS) for _, widget in window.root.walk()
        ):
            return window.package
    if resumed and (not windows or any(window.package == resumed for window in windows)):
        return resumed
    largest = max(
        windows, key=lambda w: (w.root.bounds.area, w.package != SYSTEM_UI, w.package), default=None
    )
    return largest.package if largest else ""


def _input_rank(root: Widget) -> tuple[bool, int, bytes]:
    """Dialogs and menus are smaller than what they cover. Tooltips are too, but have nothing to press."""
    inert = not any(widget.interactive or widget.class_name.endswith("ListView") for _, widget in root.walk())
    return inert, -root.bounds.area if inert else root.bounds.area, msgspec.json.encode(root)


def parse_hierarchy(xml: str, fields: Sequence[Field] = ()) -> Hierarchy:
    """A dump that is empty or cut off has no windows."""
    try:
        root = ElementTree.fromstring(_well_formed(xml))
    except ElementTree.ParseError:
        return Hierarchy()
    rotation = root.get("rotation", "")
    windows = (
        Window(node.get("package", ""), _widget(node, fields))
        for node in root.iterfind("node")
        if node.get("display-id", "0") == "0"
    )
    return Hierarchy(int(rotation) if rotation.isdecimal() else 0, tuple(windows))


def _well_formed(xml: str) -> str:
    """Apps put characters in their text that XML forbids, and the server lets some through."""

    def checked(reference: re.Match[str]) -> str:
        code = int(reference[1][1:], 16) if reference[1][0] == "x" else int(reference[1])
        return "." if code > 0x10FFFF or _ILLEGAL_CHARACTER.match(chr(code)) else reference[0]

    return _CHARACTER_REFERENCE.sub(checked, _ILLEGAL_CHARACTER.sub(".", xml.strip()))


def _widget(node: ElementTree.Element, fields: Sequence[Field]) -> Widget:
    get = node.attrib.get
    corners = _BOUNDS.match(get("bounds", ""))
    bounds = Bounds(*map(int, corners.groups())) if corners else Bounds(0, 0, 0, 0)
    class_name, resource_id, text, hint = (get(name, "") for name in ("class", "resource-id", "text", "hint"))
    editable = class_name.endswith(_FIELD_CLASSES)
    field = _field_at(bounds, resource_id, fields) if editable else None
    return Widget(
        class_name=class_name,
        bounds=bounds,
        resource_id=resource_id,
        text="" if editable and text == hint else text,  # an empty field reports its hint as its text
        description=get("content-desc", ""),
        hint=hint,
        enabled=get("enabled") != "false",
        clickable=get("clickable") == "true",
        long_clickable=get("long-clickable") == "true",
        scrollable=get("scrollable") == "true",
        checkable=get("checkable") == "true",
        checked=get("checked") == "true",
        selected=get("selected") == "true",
        focused=get("focused") == "true",
        password=get("password") == "true",
        editable=editable,
        input_type=field.input_type if field else None,
        max_length=field.max_length if field else None,
        children=tuple(_widget(child, fields) for child in node if child.get("visible-to-user") != "false"),
    )


def _field_at(bounds: Bounds, resource_id: str, fields: Sequence[Field]) -> Field | None:
    """The dump's bounds are clipped and the runtime's are not, so they need not be equal."""
    namesakes = [field for field in fields if (field.id or "") == resource_id]
    if resource_id and len(namesakes) == 1:
        return namesakes[0]
    return next((field for field in namesakes if field.bounds.holds(bounds.centre)), None)
