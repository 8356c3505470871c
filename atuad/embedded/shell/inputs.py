"""The `input` and `screencap` commands."""

from atuad.embedded.shell.command import Command, CommandError, Terminal, split_options
from atuad.embedded.system.device import Device
from atuad.embedded.system.display import KEY_CODES, Display

_SWIPE_MILLIS = "300"


async def _input(device: Device, arguments: list[str], terminal: Terminal) -> None:
    display = Display(device)
    match arguments[1:] if arguments[0] in ("touchscreen", "keyboard") else arguments:
        case ["tap", x, y]:
            await display.tap((float(x), float(y)))
        case ["swipe", x1, y1, x2, y2, *millis]:
            await display.swipe(
                (float(x1), float(y1)), (float(x2), float(y2)), int([*millis, _SWIPE_MILLIS][0])
            )
        case ["text", text]:
            await display.type_text(text.replace("%s", " "))
        case ["keyevent", *keys]:
            for key in split_options(keys)[1]:
                await display.press(KEY_CODES.get(key.upper().removeprefix("KEYCODE_")) or int(key))
        case _:
            raise CommandError(f"Error: Unknown command: {' '.join(arguments)}")


async def _screencap(device: Device, arguments: list[str], terminal: Terminal) -> None:
    _, paths = split_options(arguments, ["-d"])
    image = await Display(device).screenshot("PNG")
    if paths:
        device.storage.resolve(paths[0], writing=True).write_bytes(image)
    else:
        await terminal.write(image)


COMMANDS: dict[str, Command] = {"input": _input, "screencap": _screencap}
