"""A Device on an emulator that is started again when it dies or hangs.

The new emulator has the app installed afresh, so its data is lost. The next observation says so with a
device limit, which puts the restart in the run's results and makes the explorer launch the app again.
"""

import dataclasses
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from typing import TypeVar, cast

import trio

from atuad.device.actions import Action
from atuad.device.adb.driver import open_adb_device
from atuad.device.emulator.instance import Emulator, EmulatorDown, open_emulator
from atuad.device.emulator.sdk import Launch, plan_launch
from atuad.device.protocol import (
    ActionRefused,
    Crash,
    Device,
    DeviceInfo,
    DeviceTimeout,
    InstallableApp,
    Observation,
)
from atuad.errors import DeviceError
from atuad.tasks import open_nursery

MAX_RESTARTS = 3
RESTART_LIMIT = "emulator restart"

_Result = TypeVar("_Result")


@asynccontextmanager
async def open_avd(name: str) -> AsyncIterator[Device]:
    launch = await plan_launch(name)
    async with open_nursery() as nursery:
        yield SupervisedDevice(launch, nursery, await _boot(launch, nursery))
        nursery.cancel_scope.cancel()


@dataclasses.dataclass(frozen=True)
class _Running:
    emulator: Emulator
    device: Device
    scope: trio.CancelScope
    gone: trio.Event


async def _boot(launch: Launch, nursery: trio.Nursery) -> _Running:
    """A boot that hangs often succeeds the next time. One that exits has a cause that will not pass."""
    with suppress(DeviceTimeout):
        return cast(_Running, await nursery.start(_keep_running, launch))
    return cast(_Running, await nursery.start(_keep_running, launch))


async def _keep_running(launch: Launch, task_status: trio.TaskStatus[_Running]) -> None:
    """A task of its own, so that an emulator can be closed from inside any call."""
    gone = trio.Event()
    try:
        with trio.CancelScope() as scope:
            async with (
                open_emulator(launch) as emulator,
                open_adb_device(emulator.server, emulator.serial, disposable=True) as device,
            ):
                task_status.started(_Running(emulator, device, scope, gone))
                await trio.sleep_forever()
    finally:
        gone.set()


class SupervisedDevice:
    def __init__(self, launch: Launch, nursery: trio.Nursery, running: _Running) -> None:
        self._launch = launch
        self._nursery = nursery
        self._running = running
        self._app: InstallableApp | None = None
        self._restarts = 0
        self._unreported: list[Crash] = []

    @property
    def info(self) -> DeviceInfo:
        return self._running.device.info

    async def install(self, app: InstallableApp, *, allow_reset: bool = False) -> None:
        self._app, self._unreported = None, []
        await self._repeated(lambda device: device.install(app, allow_reset=allow_reset))
        self._app = app

    async def upgrade(self, app: InstallableApp) -> None:
        await self._repeated(lambda device: device.upgrade(app))
        self._app = app

    async def clear_data(self) -> None:
        await self._repeated(lambda device: device.clear_data())
        self._unreported = []  # a restart has lost nothing that was to be kept

    async def has_app(self, package: str) -> bool:
        return await self._repeated(lambda device: device.has_app(package))

    async def uninstall(self) -> None:
        await self._repeated(lambda device: device.uninstall())
        self._app = None

    async def act(self, action: Action) -> None:
        try:
            await self._watched(lambda device: device.act(action))
        except EmulatorDown as cause:
            await self._restart(cause)  # the input was meant for a screen that is gone

    async def observe(self) -> Observation:
        seen = await self._repeated(lambda device: device.observe())
        restarts, self._unreported = self._unreported, []
        return dataclasses.replace(seen, crashes=(*restarts, *seen.crashes))

    async def take_toast(self) -> str | None:
        return await self._repeated(lambda device: device.take_toast())

    async def wait(self, seconds: float) -> None:
        await self._repeated(lambda device: device.wait(seconds))

    async def stop_app(self) -> None:
        with suppress(EmulatorDown):  # then the app has stopped too
            await self._watched(lambda device: device.stop_app())

    async def _repeated(self, call: Callable[[Device], Awaitable[_Result]]) -> _Result:
        while True:
            try:
                return await self._watched(call)
            except EmulatorDown as cause:
                await self._restart(cause)

    async def _watched(self, call: Callable[[Device], Awaitable[_Result]]) -> _Result:
        """Raises EmulatorDown if that is why the call failed."""
        emulator = self._running.emulator
        if self._running.gone.is_set():
            raise EmulatorDown(f"the emulator of {self._launch.avd} is not running")
        try:
            async with emulator.watched():
                return await call(self._running.device)
        except (ActionRefused, EmulatorDown):
            raise
        except DeviceError:
            await emulator.check_health()
            raise

    async def _restart(self, cause: EmulatorDown) -> None:
        if self._restarts == MAX_RESTARTS:
            raise DeviceError(f"{cause}; it had been restarted {MAX_RESTARTS} times") from cause
        self._restarts += 1
        self._running.scope.cancel()
        await self._running.gone.wait()
        self._running = await _boot(self._launch, self._nursery)
        if app := self._app:
            title = f"{cause}; the app was installed again, without its data"
            self._unreported.append(
                Crash("crash", app.processes[0], title, RESTART_LIMIT, title, RESTART_LIMIT)
            )
            await self._repeated(lambda device: device.install(app))
