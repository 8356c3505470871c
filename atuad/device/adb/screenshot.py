"""Takes a screenshot as a JPEG. A secure window gives none, and that is no error."""

import binascii
import io
from contextlib import suppress

import trio
from PIL import Image

from atuad.device.adb.transport import Transport
from atuad.device.adb.uiautomator import CallFailed, UiAutomator
from atuad.errors import DeviceError

JPEG_QUALITY = 70
_JPEG_START = b"\xff\xd8\xff"
_PNG_START = b"\x89PNG\r\n\x1a\n"


async def take_screenshot(transport: Transport, ui: UiAutomator) -> bytes | None:
    """The UI server's JPEG as it came. On some devices that server takes none, but `screencap` does."""
    with suppress(CallFailed, ValueError):
        reply = await ui.query("takeScreenshot", 1, JPEG_QUALITY)
        if isinstance(reply, str) and (jpeg := _from_signature(binascii.a2b_base64(reply), _JPEG_START)):
            return jpeg
    with suppress(DeviceError):  # if the device is lost, the next call says so
        if png := _from_signature(await transport.raw_output("screencap", "-p"), _PNG_START):
            return await trio.to_thread.run_sync(_as_jpeg, png)
    return None


def _from_signature(data: bytes, signature: bytes) -> bytes:
    """The linker's warnings can come before the picture."""
    return data[data.index(signature) :] if signature in data else b""


def _as_jpeg(png: bytes) -> bytes | None:
    jpeg = io.BytesIO()
    try:
        Image.open(io.BytesIO(png)).convert("RGB").save(jpeg, "JPEG", quality=JPEG_QUALITY)
    except (OSError, SyntaxError):  # Pillow's words for a damaged file
        return None
    return jpeg.getvalue()
