"""A device, as the rest of atuad sees one.

screen      what is displayed: windows and widgets
actions     the inputs that can be sent
steering    keeping inputs off what is forbidden
protocol    the Device protocol and the values that cross it
versions    two versions of an app on one device
adb         its one driver, for phones, emulators and the embedded device alike
emulator    emulators that we launch from an AVD
named       the device that `--device` names
claims      keeps two processes off one device or port
"""

from atuad.device.adb.driver import open_adb_device
from atuad.device.adb.server import AdbServer, open_private_adb_server
from atuad.device.named import open_named_device
from atuad.device.protocol import (
    ActionRefused,
    Crash,
    Device,
    DeviceInfo,
    DeviceTimeout,
    InstallableApp,
    Observation,
    Operable,
)
from atuad.device.screen import Bounds, Screen, Widget
from atuad.device.versions import Versions

__all__ = [
    "ActionRefused",
    "AdbServer",
    "Bounds",
    "Crash",
    "Device",
    "DeviceInfo",
    "DeviceTimeout",
    "InstallableApp",
    "Observation",
    "Operable",
    "Screen",
    "Versions",
    "Widget",
    "open_adb_device",
    "open_named_device",
    "open_private_adb_server",
]
