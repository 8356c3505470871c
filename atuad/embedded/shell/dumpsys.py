"""The lines of `dumpsys` that test tools read, as API 35 prints them."""

from collections.abc import Callable

from atuad.embedded.shell.command import Command, CommandError, Terminal
from atuad.embedded.system.device import Device
from atuad.embedded.system.display import Display
from atuad.embedded.system.intents import component_name
from atuad.embedded.system.packages import requested_permissions


def _record(device: Device) -> str:
    return f"ActivityRecord{{1a2b3c u0 {component_name(*device.resumed_activity)} t2}}"


def _activity(device: Device, arguments: list[str]) -> list[str]:
    return [
        "ACTIVITY MANAGER ACTIVITIES (dumpsys activity activities)",
        "Display #0 (activities from top to bottom):",
        f"    topResumedActivity={_record(device)}",
        f"  ResumedActivity: {_record(device)}",
    ]


def _window(device: Device, arguments: list[str]) -> list[str]:
    title = (
        "/".join(device.resumed_activity)
        if device.system_screen or not device.front
        else device.front.state.focus
    )
    return [
        "WINDOW MANAGER DISPLAY CONTENTS (dumpsys window displays)",
        "  Display: mDisplayId=0",
        f"  mCurrentFocus={'null' if title is None else f'Window{{4d5e6f u0 {title}}}'}",
        f"  mFocusedApp={_record(device)}",
        f"    mRotation={device.rotation}",
    ]


def _display(device: Device, arguments: list[str]) -> list[str]:
    width, height = Display(device).size
    viewport = (
        f"valid=true, displayId=0, orientation={device.rotation}, deviceWidth={width}, deviceHeight={height}"
    )
    return [
        "DISPLAY MANAGER (dumpsys display)",
        f"  mViewports=[DisplayViewport{{type=INTERNAL, {viewport}}}]",
    ]


def _package(device: Device, arguments: list[str]) -> list[str]:
    lines = ["Packages:"]
    for package in device.packages.installed.values():
        if package.name in arguments or not arguments:
            manifest = package.manifest
            lines += [
                f"  Package [{package.name}] (7a8b9c):",
                f"    appId={package.uid}",
                f"    codePath=/{package.folder}",
                f"    versionCode={manifest.version_code} minSdk={manifest.min_sdk} "
                f"targetSdk={manifest.target_sdk}",
                f"    versionName={manifest.version_name}",
                "    runtime permissions:",
                *(
                    f"      {name}: granted={str(name in package.permissions).lower()}"
                    for name in filter(package.must_ask, requested_permissions(manifest))
                ),
            ]
    return lines


_SERVICES: dict[str, Callable[[Device, list[str]], list[str]]] = {
    "activity": _activity,
    "display": _display,
    "input_method": lambda device, arguments: ["Current Input Method Manager state:", "  mInputShown=false"],
    "package": _package,
    "power": lambda device, arguments: ["POWER MANAGER (dumpsys power)", "  mWakefulness=Awake"],
    "window": _window,
}


async def _dumpsys(device: Device, arguments: list[str], terminal: Terminal) -> None:
    service, *rest = arguments
    if service not in _SERVICES:
        raise CommandError(f"Can't find service: {service}")
    await terminal.print(*_SERVICES[service](device, rest))


COMMANDS: dict[str, Command] = {"dumpsys": _dumpsys}
