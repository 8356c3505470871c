"""Changes the system settings that testing needs, and puts them back."""

import re
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from typing import Literal

import msgspec
import trio

from atuad.device.adb.transport import Transport
from atuad.errors import DeviceError

# The user's values are kept on the device, so that the next run can restore what a killed one left.
SAVED_PATH = "/data/local/tmp/atuad-settings.json"
RESTORE_LIMIT_SECONDS = 30  # before API 26, each `settings` command starts a VM
ROTATION = "system user_rotation"
TEST_VALUES = {
    "global window_animation_scale": "0",
    "global transition_animation_scale": "0",
    "global animator_duration_scale": "0",
    "global hide_error_dialogs": "1",
    "global stay_on_while_plugged_in": "7",  # mains, USB and wireless
    "secure immersive_mode_confirmations": "confirmed",  # or a full-screen app is covered by a hint
    "system accelerometer_rotation": "0",
    ROTATION: "0",
}
_COMPLAINT = re.compile(r"Exception|^Error|^cmd: ", re.MULTILINE)


class SettingRefused(DeviceError):
    """Some vendors keep adb from the settings until a developer option is on."""


class _Saved(msgspec.Struct):
    format: Literal[1]
    values: dict[str, str | None]


async def read_setting(transport: Transport, name: str) -> str | None:
    """`name` is a namespace and a key, such as "system user_rotation"."""
    lines = (await _settings(transport, "get", name)).splitlines()
    value = lines[-1] if lines else "null"  # the linker's warnings come first
    return None if value == "null" else value


async def write_setting(transport: Transport, name: str, value: str | None) -> None:
    if value is None:
        await _settings(transport, "delete", name)
    else:
        await _settings(transport, "put", name, value)


async def _settings(transport: Transport, verb: str, name: str, *value: str) -> str:
    output = await transport.repeatable_shell("settings", verb, *name.split(), *value)
    if _COMPLAINT.search(output):
        said = " ".join(output.split())[:200]
        raise SettingRefused(f"device {transport.serial} refused to {verb} the setting {name}: {said}")
    return output


@asynccontextmanager
async def changed_settings(transport: Transport, *, restore: bool) -> AsyncIterator[tuple[str, ...]]:
    """Gives the names of those that the device refused. A test still works without them, but less well."""
    if not restore:
        yield await _apply(transport, TEST_VALUES)
        return
    originals = await _save_originals(transport)
    try:
        yield await _apply(transport, originals)
    finally:
        with trio.move_on_after(RESTORE_LIMIT_SECONDS, shield=True), suppress(DeviceError):
            if (await transport.server.devices()).get(transport.serial) == "device":
                for name, original in originals.items():
                    with suppress(SettingRefused):
                        await write_setting(transport, name, original)
                await transport.repeatable_shell("rm", "-f", SAVED_PATH)


async def _apply(transport: Transport, names: Iterable[str]) -> tuple[str, ...]:
    unchanged = dict(TEST_VALUES)
    for name in names:
        with suppress(SettingRefused):
            await write_setting(transport, name, TEST_VALUES[name])
            del unchanged[name]
    return tuple(unchanged)


async def _save_originals(transport: Transport) -> dict[str, str | None]:
    """A setting that cannot be read is left out, and so is never changed."""
    saved: dict[str, str | None] = {}
    with suppress(msgspec.DecodeError):
        saved = msgspec.json.decode(await transport.repeatable_shell("cat", SAVED_PATH), type=_Saved).values
    values = {}
    for name in TEST_VALUES:
        with suppress(SettingRefused):
            values[name] = saved[name] if name in saved else await read_setting(transport, name)
    await transport.push(msgspec.json.encode(_Saved(1, values)), SAVED_PATH)
    return values
