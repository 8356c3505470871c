"""The device as a whole: what is installed, what runs and which app is in front."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import trio

from atuad.embedded.sandbox import Sandbox
from atuad.embedded.system import system_screens
from atuad.embedded.system.apps import Apps
from atuad.embedded.system.clock import Clock
from atuad.embedded.system.host import Host
from atuad.embedded.system.intents import Intent
from atuad.embedded.system.log import Log
from atuad.embedded.system.packages import Package, Packages, requested_permissions
from atuad.embedded.system.process import Answer, AppProcess, ProcessEndedError
from atuad.embedded.system.storage import Storage
from atuad.embedded.system.system_screens import SystemScreen
from atuad.tasks import open_nursery

REACTION_MILLIS = 500
"""The time that an app gets after an input: enough for the usual transitions to end."""


@dataclass
class AutomatorServer:
    """uiautomator2's server, which runs while the shell command that started it does."""

    pid: int
    port: int
    command: str
    stopped: trio.Event = field(default_factory=trio.Event)


class Device:
    def __init__(
        self, nursery: trio.Nursery, folder: Path, host: Host, sandbox: Sandbox, *, keep_spare: bool = True
    ) -> None:
        self.storage = Storage(folder)
        self.clock = Clock()
        self.log = Log(self.clock)
        self.packages = Packages(self.storage, self.clock)
        self.apps = Apps(nursery, host, sandbox, self.storage, self.clock, self.log)
        self.settings = {("system", "accelerometer_rotation"): "0", ("system", "user_rotation"): "0"}
        self.automator: AutomatorServer | None = None
        self.install_sessions: dict[int, list[str]] = {}
        """The options of each session that is open."""
        self._last_started = ""
        self._keep_spare = keep_spare

    @property
    def front(self) -> AppProcess | None:
        """The app whose task is on the screen. Another app's stand-in may lie on top of it."""
        process = self.apps.running.get(self._last_started)
        return process if process and (process.state.activity or process.state.other_app) else None

    @property
    def system_screen(self) -> SystemScreen | None:
        """What shows when no installed app does."""
        if self.front is None:
            return system_screens.HOME
        state = self.front.state
        if state.permissions is not None:
            return system_screens.permission_prompt(state.permissions)
        if state.offer:
            return system_screens.picker(state.offer)
        return system_screens.other_app(state.other_app) if state.other_app else None

    @property
    def resumed_activity(self) -> tuple[str, str]:
        """Its package and class."""
        if screen := self.system_screen:
            return screen.package, screen.activity
        assert self.front is not None
        return self.front.package, self.front.state.activity or ""

    @property
    def rotation(self) -> int:
        return 0 if self.system_screen or self.front is None else self.front.state.rotation

    async def ask_front(self, kind: str, **fields: object) -> Answer | None:
        """None when no app is in front, or when it dies of the request."""
        with suppress(ProcessEndedError):
            if process := self.front:
                return await process.request(kind, **fields)
        return None

    async def deliver(self, package: Package, kind: str, intent: Intent) -> Answer | None:
        """Hand an intent to an app, starting its process if need be. None when the app dies of it."""
        if kind == "start_activity":
            if self._last_started != package.name:
                await self.ask_front("home")
            self._last_started = package.name
        try:
            process = self.apps.process_for(package, self._settings_for(package))
            return await process.request(kind, intent=intent, then_millis=REACTION_MILLIS)
        except ProcessEndedError:
            return None
        finally:
            if self._keep_spare:
                self.apps.boot_spare()  # only now, so that it does not slow the app's start

    async def wait(self, millis: int) -> None:
        """Let virtual time pass for every app."""
        end = self.clock.uptime_millis + millis
        for process in list(self.apps.running.values()):
            with suppress(ProcessEndedError):
                await process.request("wait", then_millis=max(0, min(millis, end - process.state.uptime)))
        self.clock.advance_to(end)

    async def publish_settings(self) -> None:
        """Tell the running apps after a change of a setting or a permission."""
        for name, process in list(self.apps.running.items()):
            with suppress(ProcessEndedError):
                settings = self._settings_for(self.packages.installed[name])
                await process.request("settings", settings=settings, then_millis=REACTION_MILLIS)

    def _settings_for(self, package: Package) -> dict[str, object]:
        return {
            "rotation": int(self._number("system", "user_rotation", 0)) % 4,
            "animation_scale": self._number("global", "animator_duration_scale", 1),
            "granted": package.permissions,
            "declared": requested_permissions(package.manifest),
            "dangerous": list(filter(package.must_ask, requested_permissions(package.manifest))),
        }

    def _number(self, table: str, name: str, default: float) -> float:
        try:
            value = float(self.settings.get((table, name), default))
        except ValueError:
            return default
        return value if 0 <= value < 1000 else default


@asynccontextmanager
async def open_device(folder: Path, host: Host, sandbox: Sandbox) -> AsyncIterator[Device]:
    async with open_nursery() as nursery:
        device = Device(nursery, folder, host, sandbox)
        device.apps.boot_spare()
        yield device
        nursery.cancel_scope.cancel()
