"""Takes the secrets and passwords out of what a device shows."""

import io
from collections.abc import Hashable, Sequence

from msgspec.structs import replace
from PIL import Image, ImageDraw

from atuad.device import Bounds, Crash, Observation, Screen, Widget
from atuad.device.actions import EnterText
from atuad.device.screen import WidgetPath
from atuad.inputs.secrets import Secrets

HIDDEN_PASSWORD = "••••"
BLANK_COLOUR = (64, 64, 64)
JPEG_QUALITY = 70
_TYPE_MASK = 0xFFF
_PASSWORD_TYPES = (0x81, 0x91, 0xE1, 0x12)  # InputType's text, visible, web and number passwords


def is_password(widget: Widget) -> bool:
    return widget.password or (widget.input_type or 0) & _TYPE_MASK in _PASSWORD_TYPES


class Blanker:
    def __init__(self, secrets: Secrets) -> None:
        self._secrets = secrets
        self._typed: dict[Hashable, str] = {}
        """The template that was last typed into each field that got a secret."""
        self._last: tuple[bytes, Sequence[Bounds], bytes | None] | None = None

    def note_typed(self, action: EnterText, screen: Screen) -> None:
        field = (screen.activity, action.target.resource_id or action.target.path)
        if action.secret:
            self._typed[field] = action.text
        else:
            self._typed.pop(field, None)

    def blank(self, seen: Observation) -> Observation:
        widgets = (widget for root in seen.screen.windows for _, widget in root.walk())
        if not self._secrets and not any(widget.text and is_password(widget) for widget in widgets):
            return seen
        screen, areas = self._blank_screen(seen.screen)
        screenshot = seen.screenshot
        if screenshot and areas:
            if self._last is None or self._last[:2] != (screenshot, areas):
                self._last = (screenshot, areas, _paint_over(screenshot, areas))
            screenshot = self._last[2]
        return Observation(screen, screenshot, seen.probes, tuple(map(self._blank_crash, seen.crashes)))

    def _blank_screen(self, screen: Screen) -> tuple[Screen, list[Bounds]]:
        areas: list[Bounds] = []
        redact = self._secrets.redact

        def typed_into(widget: Widget, path: WidgetPath) -> str | None:
            has_content = widget.editable and widget.text
            return self._typed.get((screen.activity, widget.resource_id or path)) if has_content else None

        def blanked(widget: Widget, path: WidgetPath) -> Widget:
            text = typed_into(widget, path)
            if text is None and widget.text and is_password(widget):
                text = HIDDEN_PASSWORD
            words = (text or redact(widget.text), redact(widget.description), redact(widget.hint))
            if text or words != (widget.text, widget.description, widget.hint):
                areas.append(widget.bounds)
                if widget.focused and screen.keyboard:  # its suggestions repeat the field
                    areas.append(screen.keyboard)
            children = tuple(blanked(child, (*path, index)) for index, child in enumerate(widget.children))
            return replace(widget, text=words[0], description=words[1], hint=words[2], children=children)

        if self._typed:
            for path, widget in screen.widgets():
                if template := typed_into(widget, path):
                    self._secrets.note_shown(template, widget.text)
        windows = tuple(blanked(root, ()) for root in screen.windows)
        return replace(screen, windows=windows) if areas else screen, areas

    def _blank_crash(self, crash: Crash) -> Crash:
        redact = self._secrets.redact
        return replace(
            crash, title=redact(crash.title), signature=redact(crash.signature), log=redact(crash.log)
        )


def _paint_over(jpeg: bytes, areas: Sequence[Bounds]) -> bytes | None:
    """A screenshot that cannot be read cannot be made safe, and is dropped."""
    try:
        image = Image.open(io.BytesIO(jpeg)).convert("RGB")
    except (OSError, ValueError, Image.DecompressionBombError):
        return None
    for area in areas:
        if area.area:
            ImageDraw.Draw(image).rectangle(area, fill=BLANK_COLOUR)
    out = io.BytesIO()
    image.save(out, "JPEG", quality=JPEG_QUALITY)
    return out.getvalue()
