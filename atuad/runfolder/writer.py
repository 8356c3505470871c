"""Creates a run folder and fills it, in an order that leaves it valid whenever the process dies."""

import errno
import fcntl
import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec

from atuad.coverage import ProbeMap
from atuad.device import Crash, Screen
from atuad.errors import AtuadError, InputError, ToolError
from atuad.model.app_model import AppModel
from atuad.model.storage import SavedModel
from atuad.runfolder import records
from atuad.runfolder.records import JobRecord, RunResult, StoredCrash, StoredScreen, Suite, TraceEntry


def require_unused(path: Path, *, resume: bool = False) -> None:
    """Refuse at once a folder that could not be claimed later. With `resume`, a run folder will do."""
    try:
        existing = next(each for each in (path, *path.absolute().parents) if os.path.lexists(each))
        if not existing.is_dir():
            raise InputError(f"cannot use {path} as the output folder: {existing} is not a folder")
        if existing == path and any(path.iterdir()):
            if not resume:
                raise _in_use(path)
            if not _is_resumable(path):
                raise InputError(f"cannot resume {path}: it is not a run folder")
    except OSError as error:
        raise InputError(f"cannot use {path} as the output folder: {error.strerror}") from error
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"cannot use {path} as the output folder: {existing} is not writable")


def _is_resumable(path: Path) -> bool:
    """The trace is made first, and stays empty until the job's record is there."""
    trace = path / records.TRACE_FILE
    return trace.is_file() and ((path / records.JOB_FILE).is_file() or not trace.stat().st_size)


def _in_use(path: Path) -> InputError:
    return InputError(f"the output folder {path} is already in use; name a new or empty one")


@contextmanager
def hold_folder(path: Path, *, resume: bool) -> Iterator[None]:
    """Keep a second job from resuming a run that is still going. The lock ends with its process."""
    require_unused(path, resume=resume)
    try:
        path.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
    except OSError as error:
        raise _unusable(path, error) from error
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise InputError(f"the output folder {path} is already in use by a running job") from error
        except OSError:
            pass  # some network file systems cannot lock a folder
        yield
    finally:
        os.close(descriptor)


def _unusable(path: Path, error: OSError) -> AtuadError:
    kind = ToolError if error.errno in (errno.ENOSPC, errno.EDQUOT) else InputError
    return kind(f"cannot use {path} as the output folder: {error.strerror}")


class RunWriter:
    def __init__(self, path: Path, *, resume: bool = False) -> None:
        """Claim the folder. Of two runs that want it, one gets to create the trace."""
        require_unused(path, resume=resume)
        try:
            path.mkdir(parents=True, exist_ok=True)
            (path / records.TRACE_FILE).touch(exist_ok=resume)
            (path / records.SCREENS_FOLDER).mkdir(exist_ok=resume)
        except FileExistsError as error:
            raise _in_use(path) from error
        except OSError as error:
            raise _unusable(path, error) from error
        self.path = path
        self._stored: set[str] = set()

    def add_inputs(self, job: JobRecord, source: Path, probes: ProbeMap) -> None:
        """Copy the job's APKs from the folder `source`. This blocks for as long as that takes."""
        with self._writing():
            for name in job.apks:
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source / name, self.path / name)
            probes.save(self.path / records.PROBES_FILE)
        self.save_job(job)

    def save_job(self, job: JobRecord) -> None:
        self.save_record(records.JOB_FILE, job)

    def mend_trace(self) -> None:
        """Drop a last line that was cut off as it was written."""
        with self._writing(), (self.path / records.TRACE_FILE).open("r+b") as trace:
            trace.truncate(trace.read().rfind(b"\n") + 1)

    def add_screen(self, screen: Screen) -> str:
        return self._store(msgspec.json.encode(StoredScreen(screen=screen)), "json")

    def add_screenshot(self, jpeg: bytes) -> str:
        return self._store(jpeg, "jpg")

    def add_crash(self, crash: Crash) -> str:
        return self._store(msgspec.json.encode(StoredCrash(crash=crash)), "json", records.CRASHES_FOLDER)

    def save_suite(self, suite: Suite) -> None:
        self.save_record(records.SUITE_FILE, suite)

    def append(self, entry: TraceEntry) -> None:
        with self._writing(), (self.path / records.TRACE_FILE).open("ab") as trace:
            trace.write(msgspec.json.encode(entry) + b"\n")

    def save_result(self, result: RunResult) -> None:
        self.save_record(records.RESULT_FILE, result)

    def save_model(self, model: AppModel) -> None:
        self._replace_file(records.MODEL_FILE, SavedModel.of(model).encode())

    def discard(self) -> None:
        """Empty the folder of a run that never began, so that the same command can be given again."""
        for name in (records.JOB_FILE, records.RESULT_FILE, records.PROBES_FILE):
            (self.path / name).unlink(missing_ok=True)
        for name in (records.SCREENS_FOLDER, records.APKS_FOLDER):
            shutil.rmtree(self.path / name, ignore_errors=True)
        (self.path / records.TRACE_FILE).unlink(missing_ok=True)

    def _store(self, data: bytes, extension: str, folder: str = records.SCREENS_FOLDER) -> str:
        """Files are named by their content, so each is stored once."""
        name = f"{folder}/{hashlib.sha256(data).hexdigest()[:16]}.{extension}"
        if name not in self._stored:
            with self._writing():
                (self.path / folder).mkdir(exist_ok=True)
            self._replace_file(name, data)  # an earlier attempt's trace may name it
            self._stored.add(name)
        return name

    def save_record(self, name: str, record: msgspec.Struct) -> None:
        self._replace_file(name, msgspec.json.format(msgspec.json.encode(record)) + b"\n")

    def _replace_file(self, name: str, data: bytes) -> None:
        partial = self.path / ".partial"
        with self._writing():
            try:
                partial.write_bytes(data)
                partial.replace(self.path / name)
            except OSError:
                with suppress(OSError):
                    partial.unlink()
                raise

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise ToolError(f"cannot write to the run folder {self.path}: {error.strerror}") from error
