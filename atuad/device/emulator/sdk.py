"""Finds the Android SDK's emulator and its AVDs, and reads the user's choices for it."""

import os
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import trio

from atuad.errors import InputError, ToolError

OPTIONS_VARIABLE = "ATUAD_EMULATOR_OPTIONS"
PORTS_VARIABLE = "ATUAD_EMULATOR_PORTS"
BOOT_VARIABLE = "ATUAD_EMULATOR_BOOT_SECONDS"
DEFAULT_PORTS = "5554-5584"
DEFAULT_BOOT_SECONDS = 300
QUERY_LIMIT_SECONDS = 60
KVM = Path("/dev/kvm")

_HEADLESS = ("-no-window", "-no-audio", "-no-boot-anim")
# Read-only lets several emulators share an AVD, and loses all that a test does to it.
_READ_ONLY = ("-read-only", "-no-snapshot-save")
_SOFTWARE_GPU = ("-gpu", "swiftshader_indirect")
_FORBIDDEN_OPTIONS = ("-avd", "-port", "-ports", "-wipe-data")
_AVD_NAME = re.compile(r"[\w.-]+")  # the emulator prints its own log lines among the names


@dataclass(frozen=True)
class Launch:
    """How to start an emulator, on any of the console ports."""

    avd: str
    command: tuple[str, ...]
    ports: tuple[int, ...]
    boot_seconds: int


def find_emulator() -> Path | None:
    roots = filter(None, map(os.environ.get, ("ANDROID_HOME", "ANDROID_SDK_ROOT")))
    studio = os.path.expanduser("~/Android/Sdk")  # noqa: PTH111 (Path's raises when there is no home)
    places = [*(f"{root}/emulator/emulator" for root in roots), "emulator", f"{studio}/emulator/emulator"]
    return next((Path(found) for found in map(shutil.which, places) if found), None)


def why_no_kvm() -> str | None:
    if not KVM.exists():
        return f"{KVM} is missing; turn on hardware virtualisation"
    return None if os.access(KVM, os.R_OK | os.W_OK) else f"you may not use {KVM}; join the group kvm"


async def list_avds(program: Path) -> list[str]:
    answer = await _ask(program, "-list-avds")
    if answer.returncode:
        said = " ".join(answer.stdout.decode(errors="replace").split())[-300:]
        raise ToolError(f"{program} -list-avds failed: {said or f'status {answer.returncode}'}")
    return list(filter(_AVD_NAME.fullmatch, answer.stdout.decode(errors="replace").splitlines()))


async def plan_launch(avd: str) -> Launch:
    options, ports, boot_seconds = _user_options(), _ports(), _boot_seconds()
    program = find_emulator()
    if program is None:
        raise ToolError("the Android SDK's emulator was not found; set ANDROID_HOME, or put it on PATH")
    if avd not in (known := await list_avds(program)):
        raise InputError(f"there is no AVD named {avd!r}; {program} has {', '.join(known) or 'none'}")
    command = [str(program), "-avd", avd, *_HEADLESS, *_READ_ONLY, *options]
    if "-gpu" not in options:
        command += _SOFTWARE_GPU
    if b"-no-metrics" in (await _ask(program, "-help")).stdout:  # older builds refuse it
        command.append("-no-metrics")
    return Launch(avd, tuple(command), ports, boot_seconds)


async def _ask(program: Path, option: str) -> subprocess.CompletedProcess[bytes]:
    with trio.move_on_after(QUERY_LIMIT_SECONDS):
        try:
            return await trio.run_process(
                [program, option], capture_stdout=True, stderr=subprocess.STDOUT, check=False
            )
        except OSError as error:
            raise ToolError(f"cannot run {program}: {error.strerror}") from error
    raise ToolError(f"{program} {option} gave no answer in {QUERY_LIMIT_SECONDS} s")


def _user_options() -> list[str]:
    try:
        options = shlex.split(os.environ.get(OPTIONS_VARIABLE, ""))
    except ValueError as error:
        raise InputError(f"{OPTIONS_VARIABLE} cannot be read: {error}") from error
    for option in _FORBIDDEN_OPTIONS:
        if option in options:
            raise InputError(f"{OPTIONS_VARIABLE} may not hold {option}: atuad sets the AVD and its ports")
    return options


def _ports() -> tuple[int, ...]:
    """Highest first, because emulators that are started by hand count up from the lowest."""
    text = os.environ.get(PORTS_VARIABLE) or DEFAULT_PORTS
    found = re.fullmatch(r"(\d{4,5})-(\d{4,5})", text.strip(), re.ASCII)
    span = range(min(int(found[2]), 65534), int(found[1]) - 1, -1) if found else ()
    if ports := tuple(port for port in span if port % 2 == 0):
        return ports
    raise InputError(f"{PORTS_VARIABLE} is {text!r}; expected a range of ports such as {DEFAULT_PORTS}")


def _boot_seconds() -> int:
    text = os.environ.get(BOOT_VARIABLE) or str(DEFAULT_BOOT_SECONDS)
    if not re.fullmatch(r"[1-9]\d{0,5}", text.strip(), re.ASCII):
        raise InputError(f"{BOOT_VARIABLE} is {text!r}; expected a whole number of seconds")
    return int(text)
