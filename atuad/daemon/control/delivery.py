"""Sends a job's run folder, or a batch's report with the run folders of its jobs."""

import functools
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import trio

from atua_client import protocol
from atua_client.status import BatchStatus, JobStatus, is_batch_id
from atuad.daemon.control.channel import Channel
from atuad.daemon.jobs.ledger import Ledger
from atuad.daemon.jobs.store import JobStore
from atuad.errors import InputError
from atuad.report import MissingRun, write_batch_report
from atuad.runfolder import RunFolder

BATCH_REPORT_FILE = "index.html"


class Delivery:
    def __init__(self, store: JobStore, ledger: Ledger) -> None:
        self._store = store
        self._ledger = ledger
        self._one_report = trio.CapacityLimiter(1)

    async def send(self, name: str, channel: Channel) -> None:
        if is_batch_id(name):
            await self._send_batch(self._ledger.batch(name), channel)
        else:
            await self._send_job(self._ledger.job(name), channel)
        await channel.send(protocol.End())

    async def _send_job(self, job: JobStatus, channel: Channel) -> None:
        if not job.has_ended:
            raise InputError(f"job {job.id} is still {job.state}; wait for it or cancel it first")
        folder = self._store.run_folder(job)
        if not any(folder.glob("*")):
            raise InputError(f"job {job.id} has no run folder: {job.error or f'it is {job.state}'}")
        await _send_files(channel, _read_folder(folder, folder))

    async def _send_batch(self, batch: BatchStatus, channel: Channel) -> None:
        """A batch that is still running gives what has ended, and its report says what is missing."""
        folder = self._store.batch_folder(batch.id)
        jobs: list[JobStatus] = []
        for page in self._ledger.pages(batch.id):
            jobs += page
            await trio.lowlevel.checkpoint()
        async with channel.working():
            write = functools.partial(self._write_report, batch, jobs)
            await trio.to_thread.run_sync(write, limiter=self._one_report)
        await _send_files(channel, _read_file(folder / BATCH_REPORT_FILE, folder))
        for job in jobs:
            if job.has_ended:
                await _send_files(channel, _read_folder(self._store.run_folder(job), folder))

    def _write_report(self, batch: BatchStatus, jobs: Sequence[JobStatus]) -> None:
        runs, missing = [], []
        for job in jobs:
            run = self._store.run_folder(job)
            if job.has_ended and _is_readable(run):
                runs.append(run)
            else:
                missing.append(_missing_run(job))
        out = self._store.batch_folder(batch.id) / BATCH_REPORT_FILE
        out.parent.mkdir(exist_ok=True)
        write_batch_report(runs, out, missing=missing, title=f"Batch {batch.id}: {batch.name}")


def _missing_run(job: JobStatus) -> MissingRun:
    why = job.error or (job.waiting_for and f"it waits for {job.waiting_for}")
    state = job.state if job.has_ended else f"still {job.state}"
    return MissingRun(
        f"Job {job.id}, {state}: {why}" if why else f"Job {job.id}, {state}",
        package=job.package or "",
        version_name=job.version.name if job.version else job.apk,
        version_code=job.version.code if job.version else None,
        seed=job.seed,
    )


def _is_readable(run: Path) -> bool:
    try:
        RunFolder(run).result()
        RunFolder(run).job()
    except InputError:
        return False
    return True


def _read_folder(folder: Path, root: Path) -> Iterator[protocol.File | protocol.Chunk]:
    for parent, _, names in os.walk(folder):
        for name in sorted(names):
            if not name.startswith("."):  # what a killed writer left half done
                yield from _read_file(Path(parent, name), root)


def _read_file(path: Path, root: Path) -> Iterator[protocol.File | protocol.Chunk]:
    with path.open("rb") as file:
        yield protocol.File(path.relative_to(root).as_posix(), os.fstat(file.fileno()).st_size)
        while data := file.read(protocol.CHUNK_BYTES):
            yield protocol.Chunk(data)


async def _send_files(channel: Channel, messages: Iterator[protocol.File | protocol.Chunk]) -> None:
    """A run has thousands of small files, so each trip to the thread reads many."""

    def read_some() -> list[protocol.Message]:
        some: list[protocol.Message] = []
        size = 0
        while size < protocol.CHUNK_BYTES and (message := next(messages, None)):
            some.append(message)
            size += len(message.data if isinstance(message, protocol.Chunk) else message.path)
        return some

    while some := await trio.to_thread.run_sync(read_some):
        await channel.send(*some)
