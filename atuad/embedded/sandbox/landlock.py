"""The Landlock back end: the process sees the host's paths, but can open only those of the policy."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from atuad.embedded.sandbox.policy import SYSTEM_LIBRARIES, Policy, spawn

_READABLE_DEVICES = ("/dev/random", "/dev/urandom", "/sys/devices/system/cpu", "/proc/self", "/proc/cpuinfo")


class Landlock:
    def root(self, device_folder: Path) -> Path:
        return device_folder

    def start(
        self, command: Sequence[str], policy: Policy, descriptors: Sequence[int] = ()
    ) -> subprocess.Popen[bytes]:
        readable = [*policy.readable, *(policy.device_folder / folder for folder in policy.device_readable)]
        rules = {
            "parent": os.getpid(),
            "readable": [*SYSTEM_LIBRARIES, *_READABLE_DEVICES, *map(str, readable)],
            "writable": [
                os.devnull,
                *(str(policy.device_folder / folder) for folder in policy.device_writable),
            ],
        }
        launcher = Path(__file__).with_name("confine.py")
        # The launcher needs only the standard library and its neighbour, seccomp.py.
        return spawn([sys.executable, "-S", "-B", str(launcher), json.dumps(rules), *command], descriptors)
