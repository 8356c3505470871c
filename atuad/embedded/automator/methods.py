"""The JSON-RPC methods. Each has the name of the server's, in snake case."""

import base64
import re
from collections.abc import Mapping, Sequence
from typing import Any

from atuad.embedded.automator.selectors import Node, select
from atuad.embedded.system.device import REACTION_MILLIS, Device
from atuad.embedded.system.display import KEY_CODES, Display
from atuad.embedded.system.properties import API_LEVEL, DENSITY_DPI, PROPERTIES

Selector = Mapping[str, Any]

_NOT_FOUND, _NO_SUCH_METHOD, _BAD_PARAMETERS = -32002, -32601, -32602
_CLICK_MILLIS = 100
_SWIPE_STEP_MILLIS = 5
_KEY_NAMES = {"delete": "DEL", "recent": "APP_SWITCH"}
_ORIENTATIONS = {"n": "0", "l": "1", "r": "3"}
_FOCUSED: Selector = {"focused": True}


class CallError(Exception):
    def __init__(self, code: int, message: str, detail: str = "") -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.detail = detail


class Automator:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._display = Display(device)
        self._clipboard: str | None = None
        self._configuration: dict[str, int] = {"waitForIdleTimeout": 0, "waitForSelectorTimeout": 0}

    async def call(self, name: str, parameters: Sequence[object]) -> object:
        method = getattr(self, "rpc_" + re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), name), None)
        if method is None:
            raise CallError(_NO_SUCH_METHOD, "method not found", name)
        try:
            return await method(*parameters)
        except (TypeError, ValueError, LookupError, AttributeError, re.error) as error:
            raise CallError(_BAD_PARAMETERS, "method parameters invalid", f"{name}: {error}") from error

    async def rpc_device_info(self) -> dict[str, object]:
        width, height = self._display.size
        return {
            "currentPackageName": self._device.resumed_activity[0],
            "displayWidth": width,
            "displayHeight": height,
            "displayRotation": self._device.rotation,
            "displaySizeDpX": width * 160 // DENSITY_DPI,
            "displaySizeDpY": height * 160 // DENSITY_DPI,
            "productName": PROPERTIES["ro.product.name"],
            "naturalOrientation": self._device.rotation % 2 == 0,
            "screenOn": True,
            "sdkInt": API_LEVEL,
        }

    async def rpc_dump_window_hierarchy(
        self, compressed: bool, max_depth: int = 50, root_in_active: bool = False
    ) -> str:
        return await self._display.dump(int(max_depth))

    async def rpc_take_screenshot(self, scale: float, quality: int) -> str | None:
        image = await self._display.screenshot("JPEG", min(max(int(quality), 0), 100))
        return base64.encodebytes(image).decode() or None

    async def rpc_click(self, x: float | Selector, y: float = 0, millis: int = _CLICK_MILLIS) -> bool:
        point = (await self._find(x)).centre if isinstance(x, Mapping) else (float(x), float(y))
        if min(point) < 0:
            return False
        await self._display.tap(point, int(millis))
        return True

    async def rpc_swipe(self, x1: float, y1: float, x2: float, y2: float, steps: int) -> bool:
        await self._display.swipe(
            (float(x1), float(y1)), (float(x2), float(y2)), int(steps) * _SWIPE_STEP_MILLIS
        )
        return True

    async def rpc_inject_input_event(self, action: int, x: float, y: float, meta: int = 0) -> bool:
        await self._display.touch([(_SWIPE_STEP_MILLIS, int(action), float(x), float(y))])
        return True

    async def rpc_press_key_code(self, code: int, meta: int = 0) -> bool:
        await self._display.press(int(code), int(meta))
        return True

    async def rpc_press_key(self, name: str) -> bool:
        key = _KEY_NAMES.get(name, name.upper())
        code = KEY_CODES.get(key) or KEY_CODES.get(f"DPAD_{key}")
        return code is not None and await self.rpc_press_key_code(code)

    async def rpc_set_text(self, selector: Selector, text: str | None) -> bool:
        await self._display.tap((await self._find(selector)).centre, _CLICK_MILLIS)
        await self._replace_text(selector, text or "")
        return True

    async def rpc_clear_text_field(self, selector: Selector) -> None:
        await self._replace_text(selector, "")

    async def rpc_clear_input_text(self) -> None:
        if await self._select(_FOCUSED):
            await self._replace_text(_FOCUSED, "")

    async def rpc_set_clipboard(self, label: str | None, text: str) -> None:
        self._clipboard = text

    async def rpc_get_clipboard(self) -> str | None:
        return self._clipboard

    async def rpc_paste_clipboard(self) -> None:
        await self._display.type_text(self._clipboard or "")

    async def rpc_exist(self, selector: Selector) -> bool:
        return bool(await self._select(selector))

    async def rpc_count(self, selector: Selector) -> int:
        return len(await self._select(selector))

    async def rpc_obj_info(self, selector: Selector) -> dict[str, object]:
        return (await self._find(selector)).info()

    async def rpc_obj_info_of_all_instances(self, selector: Selector) -> list[dict[str, object]]:
        return [node.info() for node in await self._select(selector)]

    async def rpc_get_text(self, selector: Selector) -> str:
        return (await self._find(selector)).element.attrib["text"]

    async def rpc_wait_for_exists(self, selector: Selector, millis: int) -> bool:
        return await self._wait_for(selector, millis, present=True)

    async def rpc_wait_until_gone(self, selector: Selector, millis: int) -> bool:
        return await self._wait_for(selector, millis, present=False)

    async def rpc_wait_for_idle(self, millis: int) -> None:
        await self._device.wait(min(int(millis), REACTION_MILLIS))

    async def rpc_get_configurator(self) -> dict[str, int]:
        return self._configuration

    async def rpc_set_configurator(self, values: Mapping[str, int]) -> dict[str, int]:
        self._configuration.update(values)
        return self._configuration

    async def rpc_get_last_toast(self) -> str | None:
        return self._device.apps.last_toast

    async def rpc_clear_last_toast(self) -> bool:
        self._device.apps.last_toast = None
        return True

    async def rpc_wake_up(self) -> None:
        """The screen is always on."""

    async def rpc_freeze_rotation(self, freeze: bool) -> None:
        self._device.settings["system", "accelerometer_rotation"] = "0" if freeze else "1"

    async def rpc_set_orientation(self, name: str) -> None:
        if rotation := _ORIENTATIONS.get(name[0].lower()):
            self._device.settings["system", "user_rotation"] = rotation
            await self._device.publish_settings()

    async def _select(self, selector: Selector) -> list[Node]:
        return select(await self._display.dump(), selector)

    async def _find(self, selector: Selector) -> Node:
        for node in await self._select(selector):
            return node
        name = "androidx.test.uiautomator.UiObjectNotFoundException"
        raise CallError(_NOT_FOUND, name, f"{name}: {selector}")

    async def _replace_text(self, selector: Selector, text: str) -> None:
        await self._display.set_text((await self._find(selector)).position, text)

    async def _wait_for(self, selector: Selector, millis: int, *, present: bool) -> bool:
        for _ in range(0, int(millis), REACTION_MILLIS):
            if await self.rpc_exist(selector) == present:
                return True
            await self._device.wait(REACTION_MILLIS)
        return await self.rpc_exist(selector) == present
