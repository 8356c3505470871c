"""Installs an APK or a split set, and explains a refusal."""

import re

from atuad.device.adb.transport import TRANSFER_LIMIT_SECONDS, Transport
from atuad.device.protocol import DeviceInfo, InstallableApp
from atuad.errors import AtuadError, DeviceError, InputError

_LOW_TARGET_BLOCK_API_LEVEL = 34  # earlier levels reject the option that lifts the block
_FAILURE = re.compile(r"Failure \[(-?\w+)(?::\s*(.*))?\]", re.DOTALL)
_SESSION = re.compile(r"Success: created install session \[(\d+)\]")

_RESET_ADVICE = "--allow-reset uninstalls it first, which deletes its data"
# The failures that the APK or the user's choices cause. Any other is the device's.
_EXPLANATIONS = {
    "INSTALL_FAILED_UPDATE_INCOMPATIBLE": f"a copy with another signature is installed; {_RESET_ADVICE}",
    "INSTALL_FAILED_VERSION_DOWNGRADE": f"a newer version is installed; {_RESET_ADVICE}",
    "INSTALL_FAILED_NO_MATCHING_ABIS": "it has no native libraries for this device's processor",
    "INSTALL_FAILED_OLDER_SDK": "it needs a newer version of Android",
    "INSTALL_FAILED_DEPRECATED_SDK_VERSION": "it targets a version of Android that this device refuses",
    "INSTALL_FAILED_MISSING_SPLIT": "it needs split APKs that were not given",
    "INSTALL_FAILED_MISSING_SHARED_LIBRARY": "it needs a library that this device lacks",
    "INSTALL_FAILED_INVALID_APK": "the device finds the APK invalid",
    "INSTALL_FAILED_TEST_ONLY": "this device refuses test-only builds",
    "-124": "its resource table is compressed or not aligned",
}


async def install(transport: Transport, device: DeviceInfo, app: InstallableApp, *, reset: bool) -> None:
    """With `reset`, an existing copy and its data go first. Without, nothing is ever removed."""
    if reset and "package:" in await transport.shell("pm", "path", app.package):
        await transport.shell("pm", "uninstall", app.package)
    verdict = await _install_session(transport, device, app)
    if not re.search(r"^Success\s*$", verdict, re.MULTILINE):
        raise install_error(verdict, app.package, device)


async def _install_session(transport: Transport, device: DeviceInfo, app: InstallableApp) -> str:
    flags = ["-r", "-t", "-d", "-g"]  # replace, even a newer or test-only build, and grant permissions
    if device.api_level >= _LOW_TARGET_BLOCK_API_LEVEL:
        flags.append("--bypass-low-target-sdk-block")
    sizes = [apk.stat().st_size for apk in app.apks]
    reply = await transport.shell("cmd", "package", "install-create", *flags, "-S", str(sum(sizes)))
    if not (created := _SESSION.search(reply)):
        return reply
    session = created[1]
    for index, (apk, size) in enumerate(zip(app.apks, sizes, strict=True)):
        write = ("cmd", "package", "install-write", "-S", str(size), session, f"{index}.apk", "-")
        if "Success" not in (reply := await transport.feed(apk, *write)):
            await transport.shell("cmd", "package", "install-abandon", session)
            return reply
    return await transport.shell("cmd", "package", "install-commit", session, timeout=TRANSFER_LIMIT_SECONDS)


def install_error(verdict: str, package: str, device: DeviceInfo) -> AtuadError:
    """The wording of a verdict varies with the API level, so only its code decides."""
    opening = f"cannot install {package} on {device.serial} (API {device.api_level})"
    said = " ".join(verdict.split())[:300]
    failure = _FAILURE.search(verdict)
    code = failure[1] if failure else ""
    if code in _EXPLANATIONS:
        return InputError(f"{opening}: {_EXPLANATIONS[code]} ({said})")
    kind = InputError if code.startswith("INSTALL_PARSE_FAILED") else DeviceError
    return kind(f"{opening}: {said or 'the package manager gave no verdict'}")
