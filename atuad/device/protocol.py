"""The Device protocol, and the values that cross it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Protocol

from msgspec import Struct

from atuad.device.actions import Action
from atuad.device.screen import Screen
from atuad.errors import DeviceError


class DeviceTimeout(DeviceError):
    """A call to the device passed its deadline."""


class ActionRefused(DeviceError):
    """The device is well, but would not start an activity: it is disabled, missing or not exported."""


class DeviceInfo(Struct, frozen=True):
    serial: str
    model: str
    api_level: int
    abis: tuple[str, ...]
    refused_settings: tuple[str, ...] = ()
    """The system settings that testing changes, and that this device would not let us change."""
    disposable: bool = False
    """We started it, so nothing on it needs to be kept."""
    lacks: tuple[str, ...] = ()
    """What it says that it cannot do: `webview`, `native` (code), `network`. A phone names none."""


@dataclass(frozen=True)
class InstallableApp:
    package: str
    apks: tuple[Path, ...]
    launcher: str
    """The class of the activity that the app's icon starts."""
    processes: tuple[str, ...]
    """The name of each process that the app can run, the launcher's first."""
    build: str
    """The id that the app's runtime reports, which ties its probes to one probe map."""
    permissions: tuple[str, ...] = ()
    """Those that its manifest asks for."""


class Crash(Struct, frozen=True):
    kind: Literal["crash", "anr"]
    process: str
    title: str
    signature: str
    """The same for each repeat of one fault: it leaves out messages, addresses and ids."""
    log: str
    device_limit: str | None = None
    """The cause, when the device says that one of its own limits ended the app."""


@dataclass(frozen=True)
class Observation:
    """The settled screen, and all that has happened since the last observation."""

    screen: Screen
    screenshot: bytes | None = None
    """A JPEG, unless the device would give none."""
    probes: frozenset[int] = frozenset()
    crashes: tuple[Crash, ...] = ()


class Operable(Protocol):
    """An app that takes inputs and can be watched. Calls are made one at a time.

    Each call has a deadline and raises DeviceError when the device is lost. What the app does, a crash
    included, is never an error: it shows in the next observation.
    """

    async def act(self, action: Action) -> None:
        """Send the input at most once. Raises ActionRefused if an activity cannot be started."""

    async def observe(self) -> Observation:
        """Wait for the screen to settle, but not for long."""

    async def take_toast(self) -> str | None:
        """The newest toast since the last call. Screenshots show toasts, and screens do not."""

    async def wait(self, seconds: float) -> None:
        """Let time pass on the device's clock."""


class Device(Operable, Protocol):
    """One device, testing the app that was last installed."""

    @property
    def info(self) -> DeviceInfo: ...

    async def install(self, app: InstallableApp, *, allow_reset: bool = False) -> None:
        """Install the app with no data, or over an existing copy if that one may not be reset."""

    async def upgrade(self, app: InstallableApp) -> None:
        """Install the app over any existing copy, and keep that one's data."""

    async def clear_data(self) -> None:
        """Leave the app as if it had just been installed. That is for the caller to allow."""

    async def has_app(self, package: str) -> bool: ...

    async def uninstall(self) -> None:
        """Remove the app, if one was installed, with its data. That is for the caller to allow."""

    async def stop_app(self) -> None: ...
