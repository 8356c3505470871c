"""Creates a run folder and fills it, in an order that leaves it valid whenever the process dies."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec

from atuad.coverage import ProbeMap
from atuad.device import Crash, Screen
from atuad.errors import InputError, ToolError
from atuad.model.app_model import AppModel
from atuad.model.storage import SavedModel
from atuad.runfolder import records
from atuad.runfolder.records import JobRecord, RunResult, StoredCrash, StoredScreen, Suite, TraceEntry


def require_unused(path: Path) -> None:
    """Refuse at once a folder that could not be claimed later."""
    try:
        existing = next(each for each in (path, *path.absolute().parents) if os.path.lexists(each))
        if not existing.is_dir():
            raise InputError(f"cannot use {path} as the output folder: {existing} is not a folder")
        if existing == path and any(path.iterdir()):
            raise _in_use(path)
    except OSError as error:
        raise InputError(f"cannot use {path} as the output folder: {error.strerror}") from error
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"cannot use {path} as the output folder: {existing} is not writable")


def _in_use(path: Path) -> InputError:
    return InputError(f"the output folder {path} is already in use; name a new or empty one")


class RunWriter:
    def __init__(self, path: Path) -> None:
        """Claim the folder. Of two runs that want it, one gets to create the trace."""
        require_unused(path)
        try:
            path.mkdir(parents=True, exist_ok=True)
            (path / records.TRACE_FILE).touch(exist_ok=False)
            (path / records.SCREENS_FOLDER).mkdir()
        except FileExistsError as error:
            raise _in_use(path) from error
        except OSError as error:
            raise InputError(f"cannot use {path} as the output folder: {error.strerror}") from error
        self.path = path
        self._stored: set[str] = set()

    def add_inputs(self, job: JobRecord, source: Path, probes: ProbeMap) -> None:
        """Copy the job's APKs from the folder `source`. This blocks for as long as that takes."""
        with self._writing():
            for name in job.apks:
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source / name, self.path / name)
            probes.save(self.path / records.PROBES_FILE)
        self._replace(records.JOB_FILE, job)

    def add_screen(self, screen: Screen) -> str:
        return self._store(msgspec.json.encode(StoredScreen(screen=screen)), "json")

    def add_screenshot(self, jpeg: bytes) -> str:
        return self._store(jpeg, "jpg")

    def add_crash(self, crash: Crash) -> str:
        return self._store(msgspec.json.encode(StoredCrash(crash=crash)), "json", records.CRASHES_FOLDER)

    def save_suite(self, suite: Suite) -> None:
        self._replace(records.SUITE_FILE, suite)

    def append(self, entry: TraceEntry) -> None:
        with self._writing(), (self.path / records.TRACE_FILE).open("ab") as trace:
            trace.write(msgspec.json.encode(entry) + b"\n")

    def save_result(self, result: RunResult) -> None:
        self._replace(records.RESULT_FILE, result)

    def save_model(self, model: AppModel) -> None:
        self._replace_file(records.MODEL_FILE, SavedModel.of(model).encode())

    def discard(self) -> None:
        """Empty the folder of a run that never began, so that the same command can be given again."""
        for name in (records.RESULT_FILE, records.JOB_FILE, records.PROBES_FILE, records.TRACE_FILE):
            (self.path / name).unlink(missing_ok=True)
        for name in (records.SCREENS_FOLDER, records.APKS_FOLDER):
            shutil.rmtree(self.path / name, ignore_errors=True)

    def _store(self, data: bytes, extension: str, folder: str = records.SCREENS_FOLDER) -> str:
        """Files are named by their content, so each is stored once."""
        name = f"{folder}/{hashlib.sha256(data).hexdigest()[:16]}.{extension}"
        if name not in self._stored:
            with self._writing():
                (self.path / folder).mkdir(exist_ok=True)
                (self.path / name).write_bytes(data)
            self._stored.add(name)
        return name

    def _replace(self, name: str, record: msgspec.Struct) -> None:
        self._replace_file(name, msgspec.json.format(msgspec.json.encode(record)) + b"\n")

    def _replace_file(self, name: str, data: bytes) -> None:
        partial = self.path / f".{name}.partial"
        with self._writing():
            partial.write_bytes(data)
            partial.replace(self.path / name)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise ToolError(f"cannot write to the run folder {self.path}: {error.strerror}") from error
