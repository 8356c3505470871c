"""The Device protocol over adb."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from typing import assert_never

import msgspec
import trio

from atuad.device import actions
from atuad.device.adb import outputs
from atuad.device.adb.install import clear, install, is_installed, remove
from atuad.device.adb.observer import Observer, sleep_on_device
from atuad.device.adb.runtime import AppRuntime
from atuad.device.adb.server import AdbServer, ConnectionLost
from atuad.device.adb.settings import ROTATION, SettingRefused, changed_settings, read_setting, write_setting
from atuad.device.adb.shared_storage import SharedStorage
from atuad.device.adb.transport import ServiceRefused, Transport
from atuad.device.adb.uiautomator import CallFailed, UiAutomator, WidgetMissing
from atuad.device.protocol import ActionRefused, Device, DeviceInfo, InstallableApp, Observation
from atuad.errors import DeviceError
from atuad.tasks import open_nursery

MIN_API_LEVEL = 24
BOOT_LIMIT_SECONDS = 180
LAUNCH_LIMIT_SECONDS = 180
DEAD_LAUNCH_SECONDS = 10
FOCUS_TRIES = 3
FOCUS_SECONDS = 0.2
LONG_CLICK_MS = 1000
SWIPE_STEPS = 20  # about 5 ms each
TRANSITION_SECONDS = 0.5
_KEY_HOME, _KEY_BACK, _KEY_ENTER, _KEY_MENU = 3, 4, 66, 82
_LAUNCHER_FLAGS = "0x10200000"  # NEW_TASK and RESET_TASK_IF_NEEDED, as a home screen sends
_MASK_CLASS, _MASK_FOCUSED, _MASK_RESOURCE_ID = 0x10, 0x20000, 0x200000


@asynccontextmanager
async def open_adb_device(
    server: AdbServer, serial: str, *, disposable: bool = False, screenshots: bool = True
) -> AsyncIterator[Device]:
    """A device that is ready for tests. `disposable` says that we started it, so nothing on it is kept."""
    await server.wait_online(serial)
    transport = Transport(server, serial)
    try:
        info = await _wait_booted(transport)
    except ServiceRefused as refusal:  # the second shell protocol came with that level
        raise DeviceError(f"{refusal}; it must run API level {MIN_API_LEVEL} or later") from refusal
    keyboard = None
    with suppress(SettingRefused):
        keyboard = await read_setting(transport, "secure default_input_method")
    async with changed_settings(transport, restore=not disposable) as refused, open_nursery() as nursery:
        info = msgspec.structs.replace(info, refused_settings=refused, disposable=disposable)
        ui = UiAutomator(transport, info.api_level, nursery)
        await ui.start()
        yield AdbDevice(transport, ui, nursery, info, keyboard and keyboard.partition("/")[0], screenshots)
        nursery.cancel_scope.cancel()


async def booted_properties(transport: Transport) -> dict[str, str] | None:
    """The device's properties, if Android is up on it."""
    found = outputs.properties(await transport.repeatable_shell("getprop"))
    return found if outputs.has_booted(found, await transport.repeatable_shell("service", "list")) else None


async def _wait_booted(transport: Transport) -> DeviceInfo:
    with trio.move_on_after(BOOT_LIMIT_SECONDS):
        while True:
            if found := await booted_properties(transport):
                return _describe(transport.serial, found)
            await trio.sleep(1)
    raise DeviceError(f"device {transport.serial} did not finish booting in {BOOT_LIMIT_SECONDS} s")


def _describe(serial: str, properties: dict[str, str]) -> DeviceInfo:
    level = properties.get("ro.build.version.sdk", "")
    if not level.isdecimal() or int(level) < MIN_API_LEVEL:
        raise DeviceError(
            f"device {serial} has API level {level or 'unknown'}; {MIN_API_LEVEL} is the lowest"
        )
    abis = tuple(filter(None, properties.get("ro.product.cpu.abilist", "").split(",")))
    lacks = tuple(filter(None, properties.get("ro.atuad.lacks", "").split(",")))
    return DeviceInfo(serial, properties.get("ro.product.model", ""), int(level), abis, lacks=lacks)


@dataclass(frozen=True)
class _Installed:
    app: InstallableApp
    runtime: AppRuntime
    observer: Observer


@dataclass
class AdbDevice:
    transport: Transport
    ui: UiAutomator
    nursery: trio.Nursery
    info: DeviceInfo
    keyboard_package: str | None
    screenshots: bool = True
    _installed: _Installed | None = None
    _package: str | None = None
    """That of the app that we have put on the device, even while it is being replaced."""

    def __post_init__(self) -> None:
        self._shared_storage = SharedStorage(self.transport)

    @property
    def _current(self) -> _Installed:
        assert self._installed is not None, "install an app first"
        return self._installed

    async def install(self, app: InstallableApp, *, allow_reset: bool = False) -> None:
        await self._make_ready()
        if self.info.disposable or allow_reset:
            await remove(self.transport, app.package)
        await self._reset_shared_storage()
        await install(self.transport, self.info, app)
        await self._follow(app)

    async def upgrade(self, app: InstallableApp) -> None:
        await self._make_ready()
        await install(self.transport, self.info, app)
        await self._follow(app)

    async def clear_data(self) -> None:
        app = self._current.app
        await self._make_ready()
        if await clear(self.transport, app):
            await self._reset_shared_storage()
            await self._follow(app)
        else:
            await self.install(app, allow_reset=True)

    async def _reset_shared_storage(self) -> None:
        """On a user's device these files are the user's, whatever may be done to the app."""
        if self.info.disposable:
            await self._shared_storage.reset()

    async def _make_ready(self) -> None:
        self._forget_app()
        await self._rotate(0)
        with suppress(CallFailed):
            await self.ui.query("wakeUp")
        await self.transport.repeatable_shell("wm", "dismiss-keyguard")

    async def _follow(self, app: InstallableApp) -> None:
        self._package = app.package
        runtime = AppRuntime(self.transport, app, self.nursery)
        observer = Observer(
            self.transport, self.ui, app, runtime, self.keyboard_package, screenshots=self.screenshots
        )
        self._installed = _Installed(app, runtime, observer)
        await observer.skip_old_crashes()

    async def has_app(self, package: str) -> bool:
        return await is_installed(self.transport, package)

    async def uninstall(self) -> None:
        if self._package:
            self._forget_app()
            await remove(self.transport, self._package)
            self._package = None

    def _forget_app(self) -> None:
        if self._installed:
            self._installed.runtime.close()
            self._installed = None

    async def observe(self) -> Observation:
        return await self._current.observer.observe()

    async def take_toast(self) -> str | None:
        toast = None
        with suppress(CallFailed):
            if toast := await self.ui.query("getLastToast"):
                await self.ui.query("clearLastToast")
        return str(toast) if toast else None

    async def wait(self, seconds: float) -> None:
        await sleep_on_device(self.transport, seconds)

    async def stop_app(self) -> None:
        if self._installed:
            await self.transport.repeatable_shell("am", "force-stop", self._current.app.package)
            self._current.runtime.disconnect()

    async def act(self, action: actions.Action) -> None:
        match action:
            case actions.Click() | actions.ItemClick():
                await self.ui.send_input("click", *action.at)
            case actions.LongClick():
                await self.ui.send_input("click", *action.at, LONG_CLICK_MS)
            case actions.Swipe():
                await self.ui.send_input("swipe", *action.start, *action.end, SWIPE_STEPS)
            case actions.EnterText():
                await self._enter_text(action.target, action.text)
            case actions.Back():
                await self._press(_KEY_BACK)
            case actions.Menu():
                await self._press(_KEY_MENU)
            case actions.Enter():
                await self._press(_KEY_ENTER)
            case actions.HomeAndReturn():
                await self._press(_KEY_HOME)
                await self.wait(TRANSITION_SECONDS)
                await self._launch()
            case actions.Rotate():
                await self._rotate(action.rotation)
                await self.wait(TRANSITION_SECONDS)
            case actions.CloseKeyboard():
                # With no keyboard up, Back would leave the screen.
                state = await self.transport.repeatable_shell("dumpsys", "input_method")
                if outputs.keyboard_is_shown(state):
                    await self._press(_KEY_BACK)
            case actions.SendIntent():
                await self._start_activity(action)
            case actions.Launch():
                await self._launch()
            case actions.Restart():
                await self._current.runtime.sync()  # hits die with their process
                await self.stop_app()
                await self._launch()
            case actions.Install():
                raise TypeError("only Versions knows which APKs a version stands for")
            case _:
                assert_never(action)

    async def _rotate(self, rotation: int) -> None:
        if ROTATION not in self.info.refused_settings:
            await write_setting(self.transport, ROTATION, str(rotation))

    async def _press(self, key_code: int) -> None:
        await self.ui.send_input("pressKeyCode", key_code)

    async def _enter_text(self, field: actions.Target, text: str) -> None:
        """Setting text by accessibility action takes any Unicode, which key events do not."""
        widgets = self._current.observer.latest.screen.widgets()
        if not any(widget.focused and path == field.path for path, widget in widgets):
            await self.ui.send_input("click", *field.bounds.centre)
            await self._current.runtime.sync()  # or the field before, if it has no id, might get the text
        selector: dict[str, object] = {
            "mask": _MASK_FOCUSED | _MASK_CLASS | (_MASK_RESOURCE_ID if field.resource_id else 0),
            "childOrSibling": [],
            "childOrSiblingSelector": [],
            "focused": True,
            "className": field.class_name,
        }
        if field.resource_id:
            selector["resourceId"] = field.resource_id
        method, arguments = ("setText", [text]) if text else ("clearTextField", [])
        for _ in range(FOCUS_TRIES):
            with suppress(WidgetMissing):
                await self.ui.send_input(method, selector, *arguments)
                return
            await self.wait(FOCUS_SECONDS)  # the server hears of a new focus late, and does not wait

    async def _launch(self) -> None:
        app = self._current.app
        intent = actions.SendIntent(
            app.launcher, "android.intent.action.MAIN", ("android.intent.category.LAUNCHER",)
        )
        await self._start_activity(intent, "-f", _LAUNCHER_FLAGS)

    async def _start_activity(self, intent: actions.SendIntent, *flags: str) -> None:
        options = [("-a", intent.action), ("-d", intent.data), ("-t", intent.mime_type)]
        options += [("-c", category) for category in intent.categories]
        arguments = [word for option, value in options if value is not None for word in (option, value)]
        component = f"{self._current.app.package}/{intent.activity}"
        launched, waiting, output = trio.Event(), trio.CancelScope(), ""

        async def follow() -> None:
            await self._current.runtime.follow_launch(launched)
            # `am` can wait for ever for an activity whose process has died.
            waiting.deadline = trio.current_time() + DEAD_LAUNCH_SECONDS

        async with open_nursery() as nursery:
            nursery.start_soon(follow)
            command = ("am", "start", "-W", *arguments, *flags, "-n", component)
            with waiting, suppress(ConnectionLost):  # like a tap, it is not sent twice
                output = await self.transport.shell(*command, timeout=LAUNCH_LIMIT_SECONDS)
            launched.set()
        if failure := outputs.start_failure(output):
            raise ActionRefused(f"{component} did not start: {failure}")
