"""Waits for the screen to settle, and gathers what an action led to.

Android has no signal for "the app has finished reacting". The runtime says when the main thread is idle,
which covers most inputs; two equal dumps cover the rest. The screenshot is taken between those two dumps,
so it shows the tree that it is stored with, and its time is the gap that the comparison needs.
"""

import binascii
from contextlib import suppress

from atuad.device.adb import outputs
from atuad.device.adb.hierarchy import parse_hierarchy
from atuad.device.adb.logcat import CrashLog
from atuad.device.adb.runtime import AppEvents, AppRuntime, AppStatus
from atuad.device.adb.transport import SHELL_LIMIT_SECONDS, Transport
from atuad.device.adb.uiautomator import CallFailed, UiAutomator
from atuad.device.protocol import Crash, InstallableApp, Observation
from atuad.device.screen import Screen

SETTLE_ROUNDS = 4  # a video or a spinner never settles
PAUSE_SECONDS = 0.2
CRASH_LOG_ROUNDS = 10
# A process that we have no socket to, such as an isolated one, can crash with no other sign.
OBSERVATIONS_PER_LOG_READ = 25
DUMP_DEPTH = 100  # deeper nodes are dropped silently
JPEG_QUALITY = 70
_JPEG_START = b"\xff\xd8\xff"


async def sleep_on_device(transport: Transport, seconds: float) -> None:
    """The device's clock may be virtual, and then only its own `sleep` moves it."""
    await transport.shell("sleep", f"{seconds:g}", timeout=seconds + SHELL_LIMIT_SECONDS)


class Observer:
    def __init__(
        self,
        transport: Transport,
        ui: UiAutomator,
        app: InstallableApp,
        runtime: AppRuntime,
        keyboard_package: str | None,
    ) -> None:
        self._transport = transport
        self._ui = ui
        self._package = app.package
        self._runtime = runtime
        self._keyboard_package = keyboard_package
        self._log = CrashLog(transport, app.processes)
        self._count = 0
        self.latest = Observation(Screen(""))

    async def skip_old_crashes(self) -> None:
        await self._log.read_new({})

    async def observe(self) -> Observation:
        self._count += 1
        status, screen, screenshot = await self._settle()
        events = self._runtime.take_events()
        all_is_well = status.running and status.idle and screen.package == self._package
        crashes = await self._crashes(events, all_is_well)
        self.latest = Observation(screen, screenshot, frozenset(events.probes), tuple(crashes))
        return self.latest

    async def _settle(self) -> tuple[AppStatus, Screen, bytes | None]:
        for _ in range(SETTLE_ROUNDS - 1):
            status = await self._runtime.sync()
            xml = await self._dump()
            screen = await self._screen(xml, status)
            if screen.windows and screen.activity:  # neither is there between two activities
                if screen == self.latest.screen and not self._runtime.has_run_code:
                    return status, screen, self.latest.screenshot
                screenshot = await self._screenshot()
                again = await self._dump()
                if again == xml or await self._screen(again, status) == screen:
                    return status, screen, screenshot
            await sleep_on_device(self._transport, PAUSE_SECONDS)
        status = await self._runtime.sync()
        return status, await self._screen(await self._dump(), status), await self._screenshot()

    async def _screen(self, xml: str, status: AppStatus) -> Screen:
        hierarchy = parse_hierarchy(xml, status.fields)
        if status.activity:
            return hierarchy.screen(self._package, status.activity, self._keyboard_package)
        resumed = outputs.resumed_activity(await self._transport.shell("dumpsys", "activity", "activities"))
        package, activity = resumed or (None, None)
        return hierarchy.screen(package, activity, self._keyboard_package)

    async def _dump(self) -> str:
        with suppress(CallFailed):
            return str(await self._ui.query("dumpWindowHierarchy", False, DUMP_DEPTH) or "")
        return ""

    async def _screenshot(self) -> bytes | None:
        with suppress(CallFailed):
            return decode_screenshot(await self._ui.query("takeScreenshot", 1, JPEG_QUALITY))
        return None

    async def _crashes(self, events: AppEvents, all_is_well: bool) -> list[Crash]:
        due = self._count % OBSERVATIONS_PER_LOG_READ == 0
        if all_is_well and not (events.crashing or events.process_ended or due):
            return []
        for _ in range(CRASH_LOG_ROUNDS):
            crashes = await self._log.read_new(self._runtime.pids)
            if crashes or not events.crashing:
                return crashes
            await sleep_on_device(self._transport, PAUSE_SECONDS)
        return []


def decode_screenshot(reply: object) -> bytes | None:
    """The JPEG in the server's reply, as it came. A secure window gives none, and that is no error."""
    try:
        data = binascii.a2b_base64(reply) if isinstance(reply, str) else b""
    except ValueError:
        return None
    start = data.find(_JPEG_START)
    return data[start:] if start >= 0 else None
