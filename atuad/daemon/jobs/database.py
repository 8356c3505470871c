"""Opens the state folder: its lock, and its database at the right format.

jobs.sqlite      the jobs and batches
inputs/          the files of unfinished jobs
runs/17/         the run folder of job 17
runs/b3/18/      that of job 18 in batch b3, beside the batch's report
"""

import contextlib
import fcntl
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from atuad.errors import InputError

STATE_FORMAT = 1
INPUTS_FOLDER = "inputs"
RUNS_FOLDER = "runs"
_DATABASE_FILE = "jobs.sqlite"

# AUTOINCREMENT: an id is never given twice, even after its job has expired.
_SCHEMA = f"""
BEGIN;
CREATE TABLE batches (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, submitted REAL NOT NULL);
CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    batch INTEGER REFERENCES batches,
    state TEXT NOT NULL,
    exit_status INTEGER,
    ended REAL,
    status TEXT NOT NULL,
    options TEXT NOT NULL
);
CREATE INDEX jobs_by_batch ON jobs (batch, state, exit_status, ended);
CREATE INDEX jobs_by_end ON jobs (ended);
CREATE TABLE inputs (
    job INTEGER NOT NULL REFERENCES jobs,
    role TEXT NOT NULL,
    file TEXT NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (job, role)
) WITHOUT ROWID;
CREATE INDEX inputs_by_file ON inputs (file);
PRAGMA user_version = {STATE_FORMAT};
COMMIT;
"""


@dataclass(frozen=True)
class Database:
    """A commit waits for the disk, so it is made in a thread. With WAL, a read never waits for it."""

    root: Path
    reader: sqlite3.Connection
    writer: sqlite3.Connection


@contextlib.contextmanager
def open_database(root: Path) -> Iterator[Database]:
    """Raises `InputError` if another daemon has the folder, or it cannot be used."""
    root = root.absolute()
    file = root / _DATABASE_FILE
    with contextlib.ExitStack() as stack:
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The kernel drops the lock however the process ends, so it is never stale.
            fcntl.flock(stack.enter_context((root / "lock").open("a")), fcntl.LOCK_EX | fcntl.LOCK_NB)
            if not file.exists():
                _check_is_unused(root)
                file.touch(mode=0o600)
            writer = stack.enter_context(contextlib.closing(sqlite3.connect(file, check_same_thread=False)))
            _prepare(writer, root)
            reader = stack.enter_context(contextlib.closing(sqlite3.connect(file)))
            reader.execute("SELECT 1 FROM jobs JOIN batches JOIN inputs LIMIT 1").fetchall()
            for name in (INPUTS_FOLDER, RUNS_FOLDER):
                (root / name).mkdir(mode=0o700, exist_ok=True)
        except BlockingIOError as error:
            raise InputError(f"another daemon is already using the state folder {root}") from error
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot use the state folder {root}: {cause}") from error
        yield Database(root, reader, writer)


def _check_is_unused(root: Path) -> None:
    """We would delete what is in `inputs`, and take what is in `runs` for checkpoints."""
    for name in (INPUTS_FOLDER, RUNS_FOLDER):
        if any((root / name).glob("*")):
            raise InputError(f"{root} holds a folder {name!r} but no {_DATABASE_FILE}; choose another folder")


def _prepare(database: sqlite3.Connection, root: Path) -> None:
    (found,) = database.execute("PRAGMA user_version").fetchone()
    if found not in (0, STATE_FORMAT):
        raise InputError(
            f"the state folder {root} has format {found}, and this atuad reads format {STATE_FORMAT}; "
            "upgrade atuad, or choose another folder"
        )
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("PRAGMA synchronous = FULL")
    if not found:
        database.executescript(_SCHEMA)
