"""The device's folder, and the mapping of Android paths into it."""

import errno
import os
import posixpath
from pathlib import Path

APP_TEMPORARY = "data/app-tmp"
APP_READABLE = ("data/app",)
APP_WRITABLE = ("data/dalvik-cache", "data/data", "data/system", "storage", APP_TEMPORARY)
SHARED = "storage/emulated/0"
_SHELL_WRITABLE = ("data/local/tmp", SHARED)
_SHARED_FOLDERS = ("DCIM", "Documents", "Download", "Movies", "Music", "Pictures")
_ALIASES = {"/sdcard": f"/{SHARED}", "/mnt/sdcard": f"/{SHARED}", "/data/user/0": "/data/data"}


class Storage:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.make_folders()

    def make_folders(self) -> None:
        shared_folders = (f"{SHARED}/{name}" for name in _SHARED_FOLDERS)
        for name in (*APP_READABLE, *APP_WRITABLE, *_SHELL_WRITABLE, *shared_folders):
            (self.folder / name).mkdir(parents=True, exist_ok=True)

    def resolve(self, android_path: str, *, writing: bool = False) -> Path:
        """The host path for a path that came over adb. It is always inside the device's folder."""
        if "\0" in android_path:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
        path = "/" + posixpath.normpath("/" + android_path).lstrip("/")
        for alias, target in _ALIASES.items():
            if (path + "/").startswith(alias + "/"):
                path = target + path.removeprefix(alias)
        resolved = Path(os.path.realpath(self.folder / path.lstrip("/")))
        allowed = [self.folder / name for name in _SHELL_WRITABLE] if writing else [self.folder]
        if not any(map(resolved.is_relative_to, allowed)):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        return resolved
