"""The state folder: the jobs in SQLite, and each job's files.

    jobs.sqlite                 one row for each job
    incoming/                   uploads that are not yet accepted
    jobs/ID/inputs/ROLE/NAME    the job's own copy of its files, until it ends
    jobs/ID/run/                its run folder

A row is written when a job is accepted and when it ends. The states between are not stored, so however
the daemon stops, the next one finds every unfinished job queued.
"""

import contextlib
import fcntl
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import msgspec

from atua_client.manual import ManualInputs
from atua_client.options import JobOptions
from atua_client.protocol import Role
from atua_client.status import JobStatus
from atuad.errors import InputError

STATE_FORMAT = 1

_SCHEMA = f"""
BEGIN;
CREATE TABLE jobs (
    id INTEGER PRIMARY KEY, ended INTEGER NOT NULL, status TEXT NOT NULL, options TEXT NOT NULL
);
CREATE INDEX unfinished ON jobs (id) WHERE NOT ended;
PRAGMA user_version = {STATE_FORMAT};
COMMIT;
"""


@dataclass(frozen=True)
class JobFolder:
    path: Path

    @property
    def inputs(self) -> Path:
        return self.path / "inputs"

    @property
    def run(self) -> Path:
        return self.path / "run"

    def input(self, role: Role) -> Path | None:
        return next((self.inputs / role).glob("*"), None)

    def manual_inputs(self) -> ManualInputs | None:
        """With the secrets in them. This file is the only place where the daemon stores any."""
        file = self.input("manual_inputs")
        try:
            return msgspec.json.decode(file.read_bytes(), type=ManualInputs) if file else None
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise InputError(f"the manual inputs are malformed: {error}") from None

    def flush(self) -> None:
        """Block until the files would survive a power cut."""
        for path in (*self.path.rglob("*"), self.path):
            _flush(path)

    def set_aside_run(self) -> None:
        """Keep what an interrupted attempt recorded, out of the way of the next attempt."""
        if self.run.exists():
            self.run.rename(tempfile.mkdtemp(prefix="interrupted-", dir=self.path))


class JobStore:
    def __init__(self, root: Path, database: sqlite3.Connection) -> None:
        self._root = root
        self._database = database

    def folder(self, job: str) -> JobFolder:
        return JobFolder(self._root / "jobs" / job)

    @contextlib.contextmanager
    def open_incoming(self) -> Iterator[JobFolder]:
        """A folder for an upload. It is removed unless `add` takes it."""
        path = Path(tempfile.mkdtemp(dir=self._root / "incoming"))
        try:
            yield JobFolder(path)
        finally:
            shutil.rmtree(path, ignore_errors=True)

    def add(self, incoming: JobFolder, options: JobOptions, *, apk: str, base: str | None) -> JobStatus:
        (number,) = self._database.execute("SELECT IFNULL(MAX(id), 0) + 1 FROM jobs").fetchone()
        while self.folder(str(number)).path.exists():  # its row was lost; its files may still matter
            number += 1
        status = JobStatus(id=str(number), state="queued", apk=apk, base=base, submitted=datetime.now(UTC))
        folder = incoming.path.rename(self.folder(status.id).path)
        try:
            _flush(folder.parent)
            row = (number, _to_json(status), _to_json(options))
            self._database.execute("INSERT INTO jobs VALUES (?, FALSE, ?, ?)", row)
        except (OSError, sqlite3.Error):
            shutil.rmtree(folder, ignore_errors=True)
            raise
        return status

    def end(self, status: JobStatus) -> None:
        row = (_to_json(status), status.id)
        self._database.execute("UPDATE jobs SET ended = TRUE, status = ? WHERE id = ?", row)
        shutil.rmtree(self.folder(status.id).inputs, ignore_errors=True)

    def remove_stale_inputs(self) -> None:
        """A daemon that was killed as a job began or ended may have left the job's secrets behind."""
        unfinished = {status.id for status in self._select("NOT ended")}
        for secrets in (self._root / "jobs").glob("*/inputs/manual_inputs"):
            if secrets.parents[1].name not in unfinished:
                shutil.rmtree(secrets, ignore_errors=True)

    def status(self, job: str) -> JobStatus | None:
        found = self._select("id = ?", job)
        # SQLite would also take "01" and "1.0" for 1.
        return found[0] if found and found[0].id == job else None

    def page(self, *, after: str, size: int) -> list[JobStatus]:
        return self._select("id > ? ORDER BY id LIMIT ?", after, size)

    def next_unfinished(self, *, after: str) -> JobStatus | None:
        return next(iter(self._select("NOT ended AND id > ? ORDER BY id LIMIT 1", after)), None)

    def options(self, job: str) -> JobOptions:
        """Without the files that they name, which lie in the job's folder."""
        (text,) = self._database.execute("SELECT options FROM jobs WHERE id = ?", (job,)).fetchone()
        return msgspec.json.decode(text, type=JobOptions)

    def _select(self, condition: str, *values: str | int) -> list[JobStatus]:
        rows = self._database.execute(f"SELECT status FROM jobs WHERE {condition}", values)
        return [msgspec.json.decode(text, type=JobStatus) for (text,) in rows]


@contextlib.contextmanager
def open_store(root: Path) -> Iterator[JobStore]:
    """Raises `InputError` if another daemon has the folder, or it cannot be used."""
    root = root.absolute()
    with contextlib.ExitStack() as stack:
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The kernel drops the lock however the process ends, so it is never stale.
            fcntl.flock(stack.enter_context((root / "lock").open("a")), fcntl.LOCK_EX | fcntl.LOCK_NB)
            _check_is_ours(root)
            (root / "jobs.sqlite").touch(mode=0o600)
            database = sqlite3.connect(root / "jobs.sqlite", isolation_level=None)
            stack.callback(database.close)
            _prepare_database(database, root)
            shutil.rmtree(root / "incoming", ignore_errors=True)
            for name in ("incoming", "jobs"):
                (root / name).mkdir(mode=0o700, exist_ok=True)
            store = JobStore(root, database)
            store.remove_stale_inputs()
        except BlockingIOError as error:
            raise InputError(f"another daemon is already using the state folder {root}") from error
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot use the state folder {root}: {cause}") from error
        yield store


def _check_is_ours(root: Path) -> None:
    """`incoming` is emptied at each start, so it must not be a folder that the user had there."""
    if any((root / "incoming").glob("*")) and not (root / "jobs.sqlite").exists():
        raise InputError(f"{root} holds a folder 'incoming' that is not the daemon's; choose another folder")


def _prepare_database(database: sqlite3.Connection, root: Path) -> None:
    (found,) = database.execute("PRAGMA user_version").fetchone()
    if found not in (0, STATE_FORMAT):
        raise InputError(f"the state folder {root} has format {found}, and this atuad reads {STATE_FORMAT}")
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("PRAGMA synchronous = FULL")
    if not found:
        database.executescript(_SCHEMA)


def _to_json(value: msgspec.Struct) -> str:
    return msgspec.json.encode(value).decode()


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
