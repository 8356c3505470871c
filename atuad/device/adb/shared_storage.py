"""Takes out of shared storage what an app has put there. Only for a device that we started.

Those files outlive `pm clear` and `pm uninstall`. With a backup or an export from an earlier episode
lying there, two replays would not start from the same data.
"""

from atuad.device.adb.transport import Transport

ROOT = "/sdcard"
_SYSTEM_FOLDER = f"{ROOT}/Android"  # the package manager looks after each app's part of it
MAX_FOLDERS = 200  # of an emulator's own files; those beyond are left as they are


class SharedStorage:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._original: dict[str, frozenset[str]] = {}
        """The names in each folder, as they were before any app of ours had run."""

    async def reset(self) -> None:
        """The first call only takes note of what is there, such as the test files of a user's AVD."""
        if not self._original.get(ROOT):  # it is mounted some time after the boot
            await self._take_note()
            return
        for folder, names in self._original.items():
            present = (await self._transport.list_folder(folder)).keys()
            for name in names - present:
                if f"{folder}/{name}" in self._original:  # a file manager may have deleted it
                    await self._transport.repeatable_shell("mkdir", "-p", f"{folder}/{name}")
            for name in present - names:
                if f"{folder}/{name}" != _SYSTEM_FOLDER:
                    await self._transport.repeatable_shell("rm", "-rf", f"{folder}/{name}")

    async def _take_note(self) -> None:
        original: dict[str, frozenset[str]] = {}
        folders = [ROOT]
        while folders and len(original) < MAX_FOLDERS:
            folder = folders.pop(0)
            entries = await self._transport.list_folder(folder)
            original[folder] = frozenset(entries)
            inner = (f"{folder}/{name}" for name, is_folder in entries.items() if is_folder)
            folders += (each for each in inner if each != _SYSTEM_FOLDER)
        self._original = original
