"""Reads what getprop, dumpsys, am and ps print on API 24 to 36. Vendor builds differ, so it reads loosely."""

import re
from collections.abc import Mapping

_RECORD = r"\s*ActivityRecord\{\w+ u\d+ ([\w.]+)/([^\s}]+)"
# The device-wide line is best. The others are printed for each task or display, the top one first.
_RESUMED_LINES = tuple(
    re.compile(rf"^\s*{label}{_RECORD}", re.MULTILINE)
    for label in (
        "ResumedActivity:",
        "mFocusedActivity:",
        "topResumedActivity=",
        "mResumedActivity:",
        "Resumed:",
    )
)
_START_FAILURE = re.compile(r"^(?:Error: |[\w.]+Exception: |Security exception: )(.+)", re.MULTILINE)


def properties(getprop: str) -> dict[str, str]:
    return dict(re.findall(r"^\[([^\]]+)\]: \[(.*)\]\s*$", getprop, re.MULTILINE))


def has_booted(properties: Mapping[str, str], service_list: str) -> bool:
    """The properties stay set while a crashed system server starts again, so its services count too."""
    services = set(re.findall(r"(\w+): \[", service_list))
    return (
        properties.get("sys.boot_completed") == "1"
        and properties.get("init.svc.bootanim", "") in ("stopped", "")
        and {"activity", "package", "window"} <= services
    )


def resumed_activity(dumpsys_activities: str) -> tuple[str, str] | None:
    """The package and the full class name."""
    for line in _RESUMED_LINES:
        if found := line.search(dumpsys_activities):
            package, name = found.groups()
            return package, package + name if name.startswith(".") else name
    return None


def keyboard_is_shown(dumpsys_input_method: str) -> bool:
    return "mInputShown=true" in dumpsys_input_method


def start_failure(am_start: str) -> str | None:
    """Why the activity was not started. `am` exits with 0 either way."""
    found = _START_FAILURE.search(am_start)
    return found[1].strip() if found else None


def pids_running(ps: str, name: str) -> list[str]:
    """The processes whose line holds `name`. On every level the pid is the first number of a line."""
    numbers = (re.search(r"(?<!\S)\d+(?!\S)", line) for line in ps.splitlines() if name in line)
    return [number[0] for number in numbers if number]
