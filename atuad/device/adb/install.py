"""Installs an APK or a split set, explains a refusal, and removes an app."""

import re
from contextlib import suppress

import trio

from atuad.device.adb.transport import TRANSFER_LIMIT_SECONDS, Transport
from atuad.device.protocol import DeviceInfo, InstallableApp
from atuad.errors import AtuadError, DeviceError, InputError

ABANDON_LIMIT_SECONDS = 5
_LOW_TARGET_BLOCK_API_LEVEL = 34  # earlier levels reject the option that lifts the block
_FAILURE = re.compile(r"Failure \[(-?\w+)")
_SESSION = re.compile(r"Success: created install session \[(\d+)\]")
_SUCCESS = re.compile(r"^Success\b", re.MULTILINE)

_RESET_ADVICE = "--allow-reset uninstalls it first, which deletes its data"
# The failures that the APK or the user's choices cause.
_APK_FAULTS = {
    "INSTALL_FAILED_UPDATE_INCOMPATIBLE": (
        f"a copy with another signature is installed; --keystore signs with its key, or {_RESET_ADVICE}"
    ),
    "INSTALL_FAILED_VERSION_DOWNGRADE": f"a newer version is installed; {_RESET_ADVICE}",
    "INSTALL_FAILED_NO_MATCHING_ABIS": "it has no native libraries for this device's processor, {abis}",
    "INSTALL_FAILED_OLDER_SDK": "it needs a newer version of Android",
    "INSTALL_FAILED_DEPRECATED_SDK_VERSION": "it targets a version of Android that this device refuses",
    "INSTALL_FAILED_MISSING_SPLIT": "it needs split APKs that were not given",
    "INSTALL_FAILED_MISSING_SHARED_LIBRARY": "it needs a library that this device lacks",
    "INSTALL_FAILED_SHARED_USER_INCOMPATIBLE": "an app with another signature has its shared user id",
    "INSTALL_FAILED_DUPLICATE_PERMISSION": "an app with another signature defines one of its permissions",
    "INSTALL_FAILED_CONFLICTING_PROVIDER": "another installed app has the authority of one of its providers",
    "INSTALL_FAILED_INVALID_APK": "the device finds the APK invalid",
    "INSTALL_FAILED_TEST_ONLY": "this device refuses test-only builds",
    "-124": "its resource table is compressed or not aligned",
}
# Any other failure is the device's. These can be mended there.
_DEVICE_FAULTS = {
    "INSTALL_FAILED_INSUFFICIENT_STORAGE": "the device is full",
    "INSTALL_FAILED_USER_RESTRICTED": "allow installing over USB in its developer options",
    "INSTALL_FAILED_VERIFICATION_FAILURE": "turn off verifying apps over USB in its developer options",
}


async def is_installed(transport: Transport, package: str) -> bool:
    return bool(
        re.search(r"^package:", await transport.repeatable_shell("pm", "path", package), re.MULTILINE)
    )


async def remove(transport: Transport, package: str) -> None:
    """Leave none of the app's data. A system app or a device administrator cannot go, so it is cleared."""
    # Even with no path, its signature can linger: it is installed for another user, or went with `-k`.
    await transport.repeatable_shell("pm", "uninstall", package)
    if await is_installed(transport, package):
        reply = await transport.repeatable_shell("pm", "clear", package)
        if not _SUCCESS.search(reply):
            raise DeviceError(f"cannot uninstall or clear {package} on {transport.serial}: {_quoted(reply)}")


async def clear(transport: Transport, app: InstallableApp) -> bool:
    """Whether the device let us delete the app's data. Some vendors keep that from the shell."""
    if not _SUCCESS.search(await transport.repeatable_shell("pm", "clear", app.package)):
        return False
    # Clearing takes back what `-g` granted. Granting fails, harmlessly, for all other permissions.
    for permission in app.permissions:
        await transport.repeatable_shell("pm", "grant", app.package, permission)
    return True


async def install(transport: Transport, device: DeviceInfo, app: InstallableApp) -> None:
    """Replaces a copy that is there and keeps its data. No `-d`: older code may ruin a newer copy's data."""
    flags = ["-r", "-t"]
    if device.api_level >= _LOW_TARGET_BLOCK_API_LEVEL:
        flags.append("--bypass-low-target-sdk-block")
    verdict = await _install_session(transport, app, *flags, "-g")
    if "INSTALL_GRANT_RUNTIME_PERMISSIONS" in verdict:  # a vendor's rule; the prompts get answered instead
        verdict = await _install_session(transport, app, *flags)
    if not _SUCCESS.search(verdict):
        raise install_error(verdict, app.package, device)


async def _install_session(transport: Transport, app: InstallableApp, *flags: str) -> str:
    sizes = [apk.stat().st_size for apk in app.apks]
    reply = await transport.shell("cmd", "package", "install-create", *flags, "-S", str(sum(sizes)))
    if not (created := _SESSION.search(reply)):
        return reply
    session, written = created[1], False
    try:
        for index, (apk, size) in enumerate(zip(app.apks, sizes, strict=True)):
            write = ("cmd", "package", "install-write", "-S", str(size), session, f"{index}.apk", "-")
            if not _SUCCESS.search(reply := await transport.feed(apk, *write)):
                return reply
        written = True
    finally:
        if not written:  # an open session keeps its files on the device for days
            with trio.move_on_after(ABANDON_LIMIT_SECONDS, shield=True), suppress(DeviceError):
                await transport.shell("cmd", "package", "install-abandon", session)
    return await transport.shell("cmd", "package", "install-commit", session, timeout=TRANSFER_LIMIT_SECONDS)


def install_error(verdict: str, package: str, device: DeviceInfo) -> AtuadError:
    """The wording of a verdict varies with the API level, so only its code decides."""
    opening = f"cannot install {package} on {device.serial} (API {device.api_level})"
    said = _quoted(verdict)
    failure = _FAILURE.search(verdict)
    code = failure[1] if failure else ""
    if code in _APK_FAULTS:
        return InputError(f"{opening}: {_APK_FAULTS[code].format(abis=' or '.join(device.abis))} ({said})")
    if code in _DEVICE_FAULTS:
        return DeviceError(f"{opening}: {_DEVICE_FAULTS[code]} ({said})")
    kind = InputError if code.startswith("INSTALL_PARSE_FAILED") else DeviceError
    return kind(f"{opening}: {said}")


def _quoted(reply: str) -> str:
    return " ".join(reply.split())[:300] or "the package manager gave no verdict"
