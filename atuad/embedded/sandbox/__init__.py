"""Confines the JVM that runs an app: its own files, no network, no other process.

App code in a JVM has all the rights of the user, and random taps do reach Delete buttons. So an app
never runs outside one of these back ends:

bubblewrap  an empty root in new namespaces; needs unprivileged user namespaces
landlock    the kernel's file access rules, for hosts that deny those namespaces

Both add the system call filter in `seccomp`.
"""

import functools
import os
import platform
import subprocess
from pathlib import Path

from atuad.embedded.sandbox.bubblewrap import Bubblewrap
from atuad.embedded.sandbox.landlock import Landlock
from atuad.embedded.sandbox.policy import Policy, Sandbox
from atuad.errors import InputError, ToolError
from atuad.toolchain.jvm import JAVA, JAVA_HOME

__all__ = ["BACK_ENDS", "SANDBOX_VARIABLE", "Policy", "Sandbox", "choose_sandbox", "why_unusable"]

SANDBOX_VARIABLE = "ATUAD_SANDBOX"
BACK_ENDS: dict[str, Sandbox] = {"bubblewrap": Bubblewrap(), "landlock": Landlock()}
_TRIAL_LIMIT_SECONDS = 60


@functools.cache
def why_unusable(name: str) -> str | None:
    """Start the JVM under a back end. None when that works, or else the cause."""
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        return "it needs Linux on x86-64"
    policy = Policy(readable=(JAVA_HOME,), device_folder=Path(os.devnull))
    command = [str(JAVA), "-Xmx32m", "-XX:-UsePerfData", "-version"]
    try:
        with BACK_ENDS[name].start(command, policy) as process:
            try:
                output, _ = process.communicate(timeout=_TRIAL_LIMIT_SECONDS)
            finally:
                process.kill()
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    if process.returncode == 0:
        return None
    return " ".join(output.decode(errors="replace").split()) or f"status {process.returncode}"


def choose_sandbox() -> Sandbox:
    """The first back end that works here, or the one named in the environment. There is no way to opt out."""
    chosen = os.environ.get(SANDBOX_VARIABLE)
    if chosen and chosen not in BACK_ENDS:
        raise InputError(f"{SANDBOX_VARIABLE} is {chosen!r}; expected {' or '.join(BACK_ENDS)}")
    causes = []
    for name in [chosen] if chosen else BACK_ENDS:
        cause = why_unusable(name)
        if cause is None:
            return BACK_ENDS[name]
        causes.append(f"{name}: {cause}")
    raise ToolError(
        f"apps run only in a sandbox, and none works here ({'; '.join(causes)}); "
        "allow unprivileged user namespaces, or use Linux 5.13 or later with Landlock enabled"
    )
