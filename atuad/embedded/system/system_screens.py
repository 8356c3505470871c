"""The screens that belong to no installed app: home, the permission prompt, and stand-ins for other apps."""

import functools
import io
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

from PIL import Image, ImageDraw, ImageFont

from atuad.embedded.system.properties import HEIGHT_PIXELS, WIDTH_PIXELS

ALLOW_BUTTON = "com.android.permissioncontroller:id/permission_allow_button"
DENY_BUTTON = "com.android.permissioncontroller:id/permission_deny_button"
PICK_BUTTON = "atuad.samplepicker:id/pick_sample"
_MARGIN, _ROW_HEIGHT, _ROW_GAP, _FONT_SIZE, _LINE_CHARACTERS = 48, 150, 24, 28, 42
_FALSE_FLAGS = (
    "checkable",
    "checked",
    "focusable",
    "focused",
    "scrollable",
    "long-clickable",
    "password",
    "selected",
)


@dataclass(frozen=True)
class Row:
    text: str
    button_id: str = ""


@dataclass(frozen=True)
class SystemScreen:
    package: str
    activity: str
    rows: tuple[Row, ...]

    def button_at(self, x: float, y: float) -> str | None:
        for row, (left, top, right, bottom) in self._placed_rows():
            if row.button_id and left <= x < right and top <= y < bottom:
                return row.button_id
        return None

    def dump(self) -> str:
        hierarchy = ElementTree.Element("hierarchy", rotation="0")
        window = self._node(
            hierarchy, Row(""), "android.widget.FrameLayout", (0, 0, WIDTH_PIXELS, HEIGHT_PIXELS)
        )
        for row, box in self._placed_rows():
            self._node(
                window, row, "android.widget.Button" if row.button_id else "android.widget.TextView", box
            )
        return ElementTree.tostring(hierarchy, encoding="unicode", xml_declaration=True)

    def screenshot(self, image_format: str, quality: int) -> bytes:
        return _draw(tuple(self._placed_rows()), image_format, quality)

    def _placed_rows(self) -> list[tuple[Row, tuple[int, int, int, int]]]:
        tops = range(2 * _MARGIN, HEIGHT_PIXELS - _ROW_HEIGHT, _ROW_HEIGHT + _ROW_GAP)
        return [
            (row, (_MARGIN, top, WIDTH_PIXELS - _MARGIN, top + _ROW_HEIGHT))
            for row, top in zip(self.rows, tops, strict=False)
        ]

    def _node(
        self, parent: ElementTree.Element, row: Row, kind: str, box: Sequence[int]
    ) -> ElementTree.Element:
        attributes = {
            "index": str(len(parent)),
            "text": "".join(character if character.isprintable() else "." for character in row.text),
            "resource-id": row.button_id,
            "class": kind,
            "package": self.package,
            "content-desc": "",
            "clickable": "true" if row.button_id else "false",
            "enabled": "true",
            "visible-to-user": "true",
            "bounds": "[{},{}][{},{}]".format(*box),
        }
        return ElementTree.SubElement(parent, "node", attributes | dict.fromkeys(_FALSE_FLAGS, "false"))


HOME = SystemScreen("com.android.launcher3", "com.android.launcher3.Launcher", (Row("Home screen"),))


def other_app(intent: str) -> SystemScreen:
    rows = (Row("Another app would open here. Back returns."), Row(intent))
    return SystemScreen("com.android.intentresolver", "com.android.intentresolver.ChooserActivity", rows)


def picker(offer: str) -> SystemScreen:
    rows = (Row("A picker would open here. Back cancels."), Row(f"Choose {offer}", PICK_BUTTON))
    return SystemScreen("atuad.samplepicker", "atuad.samplepicker.PickActivity", rows)


def permission_prompt(permissions: Sequence[str]) -> SystemScreen:
    names = ", ".join(name.rpartition(".")[2] for name in permissions)
    rows = (
        Row(f"Allow the app to use {names}?"),
        Row("Allow", ALLOW_BUTTON),
        Row("Don't allow", DENY_BUTTON),
    )
    package = "com.android.permissioncontroller"
    return SystemScreen(package, f"{package}.permission.ui.GrantPermissionsActivity", rows)


@functools.lru_cache(maxsize=8)
def _draw(rows: tuple[tuple[Row, tuple[int, int, int, int]], ...], image_format: str, quality: int) -> bytes:
    image = Image.new("RGB", (WIDTH_PIXELS, HEIGHT_PIXELS), "#263238")
    canvas = ImageDraw.Draw(image)
    for row, (left, top, right, bottom) in rows:
        if row.button_id:
            canvas.rounded_rectangle((left, top, right, bottom), radius=24, fill="#1565c0")
        text = textwrap.fill(row.text, _LINE_CHARACTERS, max_lines=4)
        middle = ((left + right) / 2, (top + bottom) / 2)
        canvas.text(middle, text, font=ImageFont.load_default(_FONT_SIZE), anchor="mm", align="center")
    encoded = io.BytesIO()
    image.save(encoded, image_format, quality=quality)
    return encoded.getvalue()
