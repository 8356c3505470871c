"""Takes a small app of our own through the usual gestures, for a JVM that records the classes it uses."""

import re
from pathlib import Path

import trio

from atuad.embedded.sandbox import Sandbox
from atuad.embedded.system.device import Device
from atuad.embedded.system.display import KEY_CODES, Display, Point
from atuad.embedded.system.host import Host
from atuad.embedded.system.intents import Intent
from atuad.embedded.system.packages import read_upload
from atuad.errors import ToolError
from atuad.tasks import open_nursery
from atuad.toolchain.appbuild import AppSource, build_app

APP_FOLDER = Path(__file__).parent / "rehearsal_app"
_LIMIT_SECONDS = 600


async def rehearse(host: Host, sandbox: Sandbox, folder: Path) -> None:
    """Returns when the app has exited. For a loop that runs nothing else, since it blocks."""
    upload = read_upload(build_app(AppSource((APP_FOLDER,))))
    with trio.move_on_after(_LIMIT_SECONDS):
        async with open_nursery() as nursery:
            device = Device(nursery, folder, host, sandbox, keep_spare=False)
            device.packages.install(upload, grant=True)
            package = device.packages.installed[upload.app.package]
            await device.deliver(
                package, "start_activity", Intent(package=package.name, class_name=f"{package.name}.Widgets")
            )
            await _use(device)
        return
    raise ToolError(f"the embedded device's first run took more than {_LIMIT_SECONDS} s")


async def _use(device: Device) -> None:
    display = Display(device)

    async def centre_of(name: str) -> Point:
        await display.screenshot("JPEG")
        found = re.search(rf':id/{name}".*?bounds="\[(\d+),(\d+)\]\[(\d+),(\d+)\]"', await display.dump())
        if found is None:
            crash = " ".join(line.text for line in device.log.read(["crash"]))
            raise ToolError(f"the embedded device failed in its first run: {crash[:2000] or name}")
        left, top, right, bottom = map(int, found.groups())
        return (left + right) / 2, (top + bottom) / 2

    await display.tap(await centre_of("field"))
    await display.type_text("Text")
    await display.tap(await centre_of("toggle"))
    await display.swipe(await centre_of("rows"), await centre_of("field"), 200)
    for name in ("dialog", "next", "choice"):
        await display.tap(await centre_of(name))
        await display.press(KEY_CODES["BACK"])
    await display.press(KEY_CODES["MENU"])
    await display.press(KEY_CODES["BACK"])
    device.settings["system", "user_rotation"] = "1"
    await device.publish_settings()
    await centre_of("field")
    await display.press(KEY_CODES["BACK"])
