"""What a confined process may touch, and what a back end offers."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

SYSTEM_LIBRARIES = ("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/etc/ld.so.cache")
ENVIRONMENT = {"LC_ALL": "C.UTF-8", "TZ": "UTC", "MALLOC_ARENA_MAX": "2"}


@dataclass(frozen=True)
class Policy:
    readable: tuple[Path, ...]
    """Host paths that keep their names inside."""
    device_folder: Path
    device_readable: tuple[str, ...] = ()
    """Folders below `device_folder`, such as "data/app". Inside, they lie below `Sandbox.root`."""
    device_writable: tuple[str, ...] = ()


class Sandbox(Protocol):
    def root(self, device_folder: Path) -> Path:
        """The name that the device's folder has inside."""

    def start(
        self, command: Sequence[str], policy: Policy, descriptors: Sequence[int] = ()
    ) -> subprocess.Popen[bytes]:
        """Start a confined process that inherits `descriptors` and is killed when the calling thread ends."""


def spawn(command: Sequence[str], descriptors: Sequence[int]) -> subprocess.Popen[bytes]:
    """Start a back end's launcher, away from the terminal, with both output streams in one pipe."""
    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        pass_fds=descriptors,
        env=ENVIRONMENT,
        cwd="/",
        start_new_session=True,
    )
