"""Commands for the device's properties and settings."""

from atuad.embedded.shell.command import Command, CommandError, Terminal
from atuad.embedded.system.device import Device
from atuad.embedded.system.properties import DENSITY_DPI, HEIGHT_PIXELS, PROPERTIES, WIDTH_PIXELS

_SERVICES = ("activity", "input", "package", "settings", "window")


async def _getprop(device: Device, arguments: list[str], terminal: Terminal) -> None:
    if arguments:
        await terminal.print(PROPERTIES.get(arguments[0], "".join(arguments[1:2])))
    else:
        await terminal.print(*(f"[{name}]: [{value}]" for name, value in PROPERTIES.items()))


async def _settings(device: Device, arguments: list[str], terminal: Terminal) -> None:
    match arguments:
        case ["get", table, name]:
            await terminal.print(device.settings.get((table, name), "null"))
        case ["list", table]:
            await terminal.print(
                *(f"{key[1]}={value}" for key, value in device.settings.items() if key[0] == table)
            )
        case ["put", table, name, value]:
            device.settings[table, name] = value
            await device.publish_settings()
        case ["delete", table, name]:
            await terminal.print(f"Deleted {int(device.settings.pop((table, name), None) is not None)} rows")
            await device.publish_settings()
        case _:
            raise CommandError(f"Invalid command: {' '.join(arguments)}")


async def _wm(device: Device, arguments: list[str], terminal: Terminal) -> None:
    match arguments:
        case ["size"]:
            await terminal.print(f"Physical size: {WIDTH_PIXELS}x{HEIGHT_PIXELS}")
        case ["density"]:
            await terminal.print(f"Physical density: {DENSITY_DPI}")
        case ["dismiss-keyguard"]:
            pass  # there is no lock screen
        case ["user-rotation", "lock", rotation]:
            await _settings(device, ["put", "system", "user_rotation", rotation], terminal)
        case _:
            raise CommandError(f"Unknown command: {' '.join(arguments)}")


async def _service(device: Device, arguments: list[str], terminal: Terminal) -> None:
    if arguments != ["list"]:
        raise CommandError("service: this device knows only `service list`")
    await terminal.print(
        f"Found {len(_SERVICES)} services:", *(f"{n}\t{name}: []" for n, name in enumerate(_SERVICES))
    )


COMMANDS: dict[str, Command] = {"getprop": _getprop, "service": _service, "settings": _settings, "wm": _wm}
