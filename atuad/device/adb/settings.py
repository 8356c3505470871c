"""Changes the system settings that testing needs, and puts them back."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import msgspec
import trio

from atuad.device.adb.transport import Transport
from atuad.errors import DeviceError

# The user's values are kept on the device, so that the next run can restore what a killed one left.
SAVED_PATH = "/data/local/tmp/atuad-settings.json"
RESTORE_LIMIT_SECONDS = 10
ROTATION = "system user_rotation"
TEST_VALUES = {
    "global window_animation_scale": "0",
    "global transition_animation_scale": "0",
    "global animator_duration_scale": "0",
    "global hide_error_dialogs": "1",
    "system accelerometer_rotation": "0",
    ROTATION: "0",
}


class _Saved(msgspec.Struct):
    format: int
    values: dict[str, str | None]


async def read_setting(transport: Transport, name: str) -> str | None:
    """`name` is a namespace and a key, such as "system user_rotation"."""
    lines = (await transport.shell("settings", "get", *name.split())).strip().splitlines()
    value = lines[-1] if lines else "null"  # the linker's warnings come first
    return None if value == "null" else value


async def write_setting(transport: Transport, name: str, value: str | None) -> None:
    if value is None:
        await transport.shell("settings", "delete", *name.split())
    else:
        await transport.shell("settings", "put", *name.split(), value)


@asynccontextmanager
async def changed_settings(transport: Transport) -> AsyncIterator[None]:
    originals = await _save_originals(transport)
    try:
        for name, value in TEST_VALUES.items():
            await write_setting(transport, name, value)
        yield
    finally:
        with trio.move_on_after(RESTORE_LIMIT_SECONDS, shield=True), suppress(DeviceError):
            if (await transport.server.devices()).get(transport.serial) == "device":
                for name, original in originals.items():
                    await write_setting(transport, name, original)
                await transport.shell("rm", "-f", SAVED_PATH)


async def _save_originals(transport: Transport) -> dict[str, str | None]:
    with suppress(msgspec.DecodeError):
        return msgspec.json.decode(await transport.shell("cat", SAVED_PATH), type=_Saved).values
    values = {name: await read_setting(transport, name) for name in TEST_VALUES}
    await transport.push(msgspec.json.encode(_Saved(1, values)), SAVED_PATH)
    return values
