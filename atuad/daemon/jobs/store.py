"""The jobs and batches on disk.

A row says `queued` until its job ends. How far a job has come is in its run folder, which is its
checkpoint. So however the daemon stops, the next one finds every unfinished job queued, and takes it on.
"""

import contextlib
import json
import os
import re
import shutil
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

import msgspec
import trio

from atua_client.options import JobOptions
from atua_client.protocol import Role
from atua_client.status import BATCH_PREFIX, JobState, JobStatus
from atuad.daemon.jobs.database import INPUTS_FOLDER, RUNS_FOLDER, Database, open_database
from atuad.daemon.jobs.inputs import InputFile
from atuad.daemon.jobs.planning import PlannedJob

_Result = TypeVar("_Result")
_STATUS = msgspec.json.Decoder(JobStatus)


@dataclass(frozen=True)
class Tally:
    """Some jobs that are in one state."""

    state: JobState
    count: int
    exit_status: int | None
    ended: datetime | None


class JobStore:
    def __init__(self, database: Database) -> None:
        self.root = database.root
        self.inputs_folder = database.root / INPUTS_FOLDER
        self._reader, self._writer = database.reader, database.writer
        self._one_writer = trio.CapacityLimiter(1)

    def run_folder(self, job: JobStatus) -> Path:
        return self.batch_folder(job.batch or "") / job.id

    def batch_folder(self, batch: str) -> Path:
        return self.root / RUNS_FOLDER / batch

    def job(self, job: str) -> JobStatus | None:
        return next(iter(self._select("id = ?", _number(job))), None)

    def unfinished(self) -> list[JobStatus]:
        return self._select("ended IS NULL ORDER BY id")

    def done_without_verdict(self) -> list[JobStatus]:
        return self._select("state = 'done' AND json_extract(status, '$.verdict') IS NULL")

    def page(self, batch: str | None, *, after: int, size: int) -> list[JobStatus]:
        return self._select(f"{_within(batch)} AND id > ? ORDER BY id LIMIT ?", after, size)

    def last_ended(self, batch: str | None, size: int) -> list[JobStatus]:
        return self._select(f"{_within(batch)} AND ended NOT NULL ORDER BY ended DESC LIMIT ?", size)

    def tally(self, batch: str | None, *, without: Collection[str]) -> list[Tally]:
        rows = self._reader.execute(
            f"SELECT state, COUNT(*), MAX(exit_status), MAX(ended) FROM jobs WHERE {_within(batch)} "
            "AND id NOT IN (SELECT value FROM json_each(?)) GROUP BY state",
            (json.dumps([int(job) for job in without]),),
        )
        return [Tally(state, count, status, ended and _time(ended)) for state, count, status, ended in rows]

    def batch(self, batch: str) -> tuple[str, datetime] | None:
        """Its name, and when it was submitted."""
        query = "SELECT name, submitted FROM batches WHERE id = ?"
        row = self._reader.execute(query, (_batch_number(batch),)).fetchone()
        return (row[0], _time(row[1])) if row else None

    def options(self, job: str) -> JobOptions:
        """Without the files that they name, which are among the job's inputs."""
        (text,) = self._reader.execute("SELECT options FROM jobs WHERE id = ?", (job,)).fetchone()
        return msgspec.json.decode(text, type=JobOptions)

    def inputs(self, job: str) -> dict[Role, InputFile]:
        rows = self._reader.execute("SELECT role, file, name FROM inputs WHERE job = ?", (job,))
        return {role: InputFile(self.inputs_folder / file, name) for role, file, name in rows}

    async def add(self, jobs: Sequence[PlannedJob], batch_name: str | None) -> list[JobStatus]:
        """All or none. When this returns, they and their files would survive a power cut."""
        return await self._write(lambda: self._add(jobs, batch_name))

    async def save(self, statuses: Sequence[JobStatus]) -> None:
        """A job that has ended lets go of its inputs, and those that no other job needs are deleted."""
        await self._write(lambda: self._save(statuses))

    async def amend(self, statuses: Sequence[JobStatus]) -> None:
        """Replace the statuses of jobs that have ended, which `save` leaves as they are."""

        def update() -> None:
            rows = [(msgspec.json.encode(each).decode(), each.id) for each in statuses]
            with self._writer:
                self._writer.executemany("UPDATE jobs SET status = ? WHERE id = ?", rows)

        await self._write(update)

    async def expire(self, ended_before: datetime) -> int:
        """Forget old jobs with their run folders, and count them. A batch goes whole, by its last job."""
        return await self._write(lambda: self._expire(ended_before.timestamp()))

    def remove_stray_inputs(self) -> None:
        """A daemon that was killed as a job began or ended may have left the job's secrets behind."""
        self._remove_unused(file.name for file in self.inputs_folder.iterdir())

    async def _write(self, work: Callable[[], _Result]) -> _Result:
        with trio.CancelScope(shield=True):
            result = await trio.to_thread.run_sync(work, limiter=self._one_writer)
        return result  # noqa: RET504 (mypy cannot know that this scope is never cancelled)

    def _add(self, jobs: Sequence[PlannedJob], batch_name: str | None) -> list[JobStatus]:
        files = {file: None for job in jobs for file in job.inputs.values()}
        stored: dict[PlannedJob, JobStatus] = {}
        try:
            for file in files:
                file.file.path.replace(self.inputs_folder / file.key)
            _flush(self.inputs_folder)
            with self._writer:
                batch = None
                if batch_name is not None:
                    row = (batch_name, time.time())
                    batch = self._writer.execute("INSERT INTO batches VALUES (NULL, ?, ?)", row).lastrowid
                for job in jobs:
                    stored[job] = self._insert(job, batch, stored[job.after].id if job.after else None)
        except Exception:
            self._remove_unused(file.key for file in files)
            raise
        return list(stored.values())

    def _insert(self, job: PlannedJob, batch: int | None, follows: str | None) -> JobStatus:
        number = self._writer.execute(
            "INSERT INTO jobs (batch, state, status, options) VALUES (?, '', '', ?)",
            (batch, msgspec.json.encode(job.options).decode()),
        ).lastrowid
        batch_id = f"{BATCH_PREFIX}{batch}" if batch else None
        status = msgspec.structs.replace(job.status, id=str(number), batch=batch_id, follows=follows)
        self._update(status)
        rows = [(number, role, file.key, file.file.name) for role, file in job.inputs.items()]
        self._writer.executemany("INSERT INTO inputs VALUES (?, ?, ?, ?)", rows)
        return status

    def _save(self, statuses: Sequence[JobStatus]) -> None:
        released: set[str] = set()
        with self._writer:
            for status in statuses:
                self._update(status)
                if status.has_ended:
                    rows = self._writer.execute("SELECT file FROM inputs WHERE job = ?", (status.id,))
                    released.update(file for (file,) in rows)
                    self._writer.execute("DELETE FROM inputs WHERE job = ?", (status.id,))
        self._remove_unused(released)

    def _update(self, status: JobStatus) -> None:
        """A job ends once: a status that comes late cannot undo that."""
        if not status.has_ended:
            status = msgspec.structs.replace(status, state="queued", stage=None, device=None)
        ended = status.ended.timestamp() if status.ended else None
        self._writer.execute(
            "UPDATE jobs SET state = ?, exit_status = ?, ended = ?, status = ? "
            "WHERE id = ? AND ended IS NULL",
            (status.state, status.exit_status, ended, msgspec.json.encode(status).decode(), status.id),
        )

    def _remove_unused(self, names: Iterable[str]) -> None:
        for name in names:
            if not self._writer.execute("SELECT 1 FROM inputs WHERE file = ?", (name,)).fetchone():
                with contextlib.suppress(OSError):
                    (self.inputs_folder / name).unlink()

    def _expire(self, before: float) -> int:
        """Folders go before rows: that frees a full disk for the commit, and a crash orphans no folder."""
        lone = self._writer.execute(
            "SELECT id FROM jobs WHERE batch IS NULL AND ended < ?", (before,)
        ).fetchall()
        batches = self._writer.execute(
            "SELECT batch FROM jobs WHERE batch NOT NULL GROUP BY batch "
            "HAVING COUNT(ended) = COUNT(*) AND MAX(ended) < ?",
            (before,),
        ).fetchall()
        for name in (*(str(job) for (job,) in lone), *(f"{BATCH_PREFIX}{batch}" for (batch,) in batches)):
            shutil.rmtree(self.root / RUNS_FOLDER / name, ignore_errors=True)
        with self._writer:
            self._writer.executemany("DELETE FROM jobs WHERE id = ?", lone)
            in_batches = self._writer.executemany("DELETE FROM jobs WHERE batch = ?", batches).rowcount
            self._writer.executemany("DELETE FROM batches WHERE id = ?", batches)
        return len(lone) + max(in_batches, 0)

    def _select(self, condition: str, *values: int) -> list[JobStatus]:
        rows = self._reader.execute(f"SELECT status FROM jobs WHERE {condition}", values)
        return [_STATUS.decode(text) for (text,) in rows]


@contextlib.contextmanager
def open_store(root: Path) -> Iterator[JobStore]:
    with open_database(root) as database:
        store = JobStore(database)
        store.remove_stray_inputs()
        yield store


def _number(name: str) -> int:
    """0, which no row has, unless the name is exactly an id. SQLite would also take "01" and "1.0" for 1."""
    return int(name) if re.fullmatch("[1-9][0-9]{0,17}", name) else 0


def _batch_number(batch: str) -> int:
    return _number(batch.removeprefix(BATCH_PREFIX)) if batch.startswith(BATCH_PREFIX) else 0


def _within(batch: str | None) -> str:
    return "TRUE" if batch is None else f"batch = {_batch_number(batch):d}"


def _time(timestamp: float) -> datetime:
    return datetime.fromtimestamp(timestamp, UTC)


def _flush(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
