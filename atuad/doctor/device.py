"""Tries each capability of one device in turn, with the demo app."""

from collections.abc import Callable
from contextlib import AsyncExitStack, suppress

import trio

from atua_client.options import JobOptions
from atuad.demo import build_demo
from atuad.device import Device, InstallableApp, open_named_device
from atuad.doctor.checks import Check
from atuad.doctor.tour import CAPABILITIES, Shortfall, Tour
from atuad.errors import DeviceError, InputError
from atuad.job import prepare

REMOVE_LIMIT_SECONDS = 30


async def check_device(name: str, *, allow_reset: bool, report: Callable[[Check], None]) -> None:
    async with AsyncExitStack() as stack:
        try:
            device = await stack.enter_async_context(open_named_device(name))
        except DeviceError as error:
            report(Check("connection", "failed", str(error)))
            return
        info = device.info
        report(Check("connection", "ok", f"{info.model}, API {info.api_level}; the UI server answers"))
        report(_check_settings(info.refused_settings))
        old, new = await trio.to_thread.run_sync(build_demo, abandon_on_cancel=True)
        app = (await prepare(new, old, JobOptions())).app
        await check_app(device, app, allow_reset=allow_reset, report=report)


def _check_settings(refused: tuple[str, ...]) -> Check:
    if not refused:
        return Check("settings", "ok", "animations and error dialogs are off during a run")
    remedy = "in the developer options, let USB debugging change settings"
    return Check("settings", "warning", f"refused: {', '.join(refused)}", remedy)


async def check_app(
    device: Device, app: InstallableApp, *, allow_reset: bool, report: Callable[[Check], None]
) -> None:
    if not allow_reset and await device.has_app(app.package):
        raise InputError(
            f"the demo app {app.package} is already on {device.info.serial}; "
            "--allow-reset lets the check replace and then remove it, which deletes its data"
        )
    try:
        await device.install(app, allow_reset=allow_reset)
    except (DeviceError, InputError) as error:
        report(Check("install", "failed", str(error)))
        return
    report(Check("install", "ok", app.package))
    try:
        await _try_capabilities(Tour(device, app.package), report)
    finally:
        removal = Check("uninstall", "warning", "the demo app is still there", f"adb uninstall {app.package}")
        with trio.move_on_after(REMOVE_LIMIT_SECONDS, shield=True), suppress(DeviceError):
            await device.uninstall()
            removal = Check("uninstall", "ok", "the demo app is gone")
        report(removal)


async def _try_capabilities(tour: Tour, report: Callable[[Check], None]) -> None:
    blocker = None
    for capability in CAPABILITIES:
        name = capability.name
        if blocker:
            report(Check(name, "skipped", f"{blocker} failed"))
            continue
        try:
            report(Check(name, "ok", await capability.attempt(tour)))
        except Shortfall as shortfall:
            remedy = None if shortfall.status == "skipped" else capability.remedy
            report(Check(name, shortfall.status, str(shortfall), remedy))
            blocker = name if capability.essential else None
        except DeviceError as error:
            report(Check(name, "failed", str(error)))
            blocker = name
