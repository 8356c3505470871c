"""Waits for the screen to settle, and gathers what an action led to.

Android has no signal for "the app has finished reacting". The runtime says when the main thread is idle,
which covers most inputs; two equal dumps cover the rest. The screenshot is taken between those two dumps,
so it shows the tree that it is stored with, and its time is the gap that the comparison needs.
"""

from atuad.device.adb import outputs
from atuad.device.adb.hierarchy import parse_hierarchy
from atuad.device.adb.logcat import CrashLog, unlogged_crash
from atuad.device.adb.runtime import AppEvents, AppRuntime, AppStatus
from atuad.device.adb.screenshot import take_screenshot
from atuad.device.adb.transport import SHELL_LIMIT_SECONDS, Transport
from atuad.device.adb.uiautomator import CallFailed, UiAutomator
from atuad.device.protocol import Crash, InstallableApp, Observation
from atuad.device.screen import Screen

SETTLE_ROUNDS = 4  # a video or a spinner never settles
PAUSE_SECONDS = 0.2
LATE_HANDLER_SECONDS = 0.15  # a list shows a row as pressed for a moment, and only then reports the click
CRASH_LOG_ROUNDS = 10
# A process that we have no socket to, such as an isolated one, can crash with no other sign.
OBSERVATIONS_PER_LOG_READ = 25
DUMP_DEPTHS = (100, 50, 25)  # deeper nodes are dropped silently, and too deep a dump overflows the stack


async def sleep_on_device(transport: Transport, seconds: float) -> None:
    """The device's clock may be virtual, and then only its own `sleep` moves it."""
    await transport.repeatable_shell("sleep", f"{seconds:g}", timeout=seconds + SHELL_LIMIT_SECONDS)


class Observer:
    def __init__(
        self,
        transport: Transport,
        ui: UiAutomator,
        app: InstallableApp,
        runtime: AppRuntime,
        keyboard_package: str | None,
        *,
        screenshots: bool = True,
    ) -> None:
        self._transport = transport
        self._ui = ui
        self._package = app.package
        self._runtime = runtime
        self._keyboard_package = keyboard_package
        self._screenshots = screenshots
        self._log = CrashLog(transport, app.processes)
        self._count = 0
        self._awaited_pids: set[int] = set()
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
        status = await self._runtime.sync()
        if status.idle and status.activity and not self._runtime.has_run_code:
            status = await self._sync_after(LATE_HANDLER_SECONDS)
        for _ in range(SETTLE_ROUNDS - 1):
            xml = await self._dump()
            screen = await self._screen(xml, status)
            if screen.windows and screen.activity:  # neither is there between two activities
                if screen == self.latest.screen and not self._runtime.has_run_code:
                    return status, screen, self.latest.screenshot
                screenshot = await self._screenshot()
                again = await self._dump()
                same_tree = again == xml or await self._screen(again, status) == screen
                if same_tree and await self._stays_resumed(status):
                    return status, screen, screenshot
            status = await self._sync_after(PAUSE_SECONDS)
        return status, await self._screen(await self._dump(), status), await self._screenshot()

    async def _sync_after(self, seconds: float) -> AppStatus:
        await sleep_on_device(self._transport, seconds)
        return await self._runtime.sync()

    async def _stays_resumed(self, status: AppStatus) -> bool:
        """An activity that starts another is idle before it is paused, and is displayed long after."""
        if not (status.idle and status.activity):
            return True
        return (await self._runtime.sync()).activity == status.activity

    async def _screen(self, xml: str, status: AppStatus) -> Screen:
        hierarchy = parse_hierarchy(xml, status.fields)
        if status.activity:
            return hierarchy.screen(self._package, status.activity, self._keyboard_package)
        activities = await self._transport.repeatable_shell("dumpsys", "activity", "activities")
        package, activity = outputs.resumed_activity(activities) or (None, None)
        return hierarchy.screen(package, activity, self._keyboard_package)

    async def _dump(self) -> str:
        for depth in DUMP_DEPTHS:
            try:
                return str(await self._ui.query("dumpWindowHierarchy", False, depth) or "")
            except CallFailed as failure:
                if "StackOverflowError" not in str(failure):
                    break
        return ""

    async def _screenshot(self) -> bytes | None:
        return await take_screenshot(self._transport, self._ui) if self._screenshots else None

    async def _crashes(self, events: AppEvents, all_is_well: bool) -> list[Crash]:
        due = self._count % OBSERVATIONS_PER_LOG_READ == 0
        if all_is_well and not (events.crashing or events.process_ended or due):
            return []
        crashes = await self._log.read_new(self._runtime.pids)
        for _ in range(CRASH_LOG_ROUNDS):
            if all(map(self._log.has_crash_of, events.crashing)):
                break
            await sleep_on_device(self._transport, PAUSE_SECONDS)
            crashes += await self._log.read_new(self._runtime.pids)
        return crashes + self._unlogged_crashes(events.crashing)

    def _unlogged_crashes(self, crashing: set[int]) -> list[Crash]:
        """A process that still lives is left for later: a crash reporter can hold it for seconds."""
        awaited = {pid for pid in self._awaited_pids | crashing if not self._log.has_crash_of(pid)}
        self._awaited_pids = awaited - self._runtime.ended
        return [unlogged_crash(self._runtime.pids.get(pid, "")) for pid in awaited & self._runtime.ended]
