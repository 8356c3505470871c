"""Starts the queued jobs, oldest first, and records how each ends."""

import sqlite3
from collections.abc import Iterator
from datetime import UTC, datetime

import structlog
import trio

from atua_client.options import JobOptions
from atua_client.status import JobState, JobStatus
from atuad.daemon.pool import Pool
from atuad.daemon.runner import JobSteps, LiveJob
from atuad.daemon.store import JobFolder, JobStore
from atuad.errors import AtuadError, InputError
from atuad.tasks import sole_cause

# One job more than there are devices is under way, so that its preparation overlaps exploration.
JOBS_PREPARED_AHEAD = 1
_PAGE_SIZE = 100
_BEFORE_FIRST_JOB = "0"

log = structlog.get_logger()


class Scheduler:
    def __init__(self, store: JobStore, pool: Pool, steps: JobSteps) -> None:
        self._store = store
        self._pool = pool
        self._steps = steps
        self._live: dict[str, LiveJob] = {}
        self._submitted = trio.Event()

    def submit(self, incoming: JobFolder, options: JobOptions, *, apk: str, base: str | None) -> JobStatus:
        status = self._store.add(incoming, options, apk=apk, base=base)
        log.info("queued", job=status.id, apk=apk)
        self._submitted.set()
        return status

    def status(self, job: str) -> JobStatus:
        status = self._live[job].status if job in self._live else self._store.status(job)
        if status is None:
            raise InputError(f"there is no job {job[:40]!r}; `atua-client jobs` lists them")
        return status

    def jobs(self) -> Iterator[JobStatus]:
        after = _BEFORE_FIRST_JOB
        while page := self._store.page(after=after, size=_PAGE_SIZE):
            yield from [self._live[job.id].status if job.id in self._live else job for job in page]
            after = page[-1].id

    def cancel(self, job: str) -> None:
        """A job that is under way ends a little later, when it has closed its run folder."""
        status = self.status(job)
        if job in self._live:
            self._live[job].cancel_scope.cancel()
        elif not status.has_ended:
            self._end(self._make_live(status), "cancelled", AtuadError.exit_status)

    async def serve_jobs(self) -> None:
        """When this is cancelled, the jobs under way stop without ending, and so stay queued on disk."""
        room = trio.Semaphore(self._pool.size + JOBS_PREPARED_AHEAD)
        latest = _BEFORE_FIRST_JOB
        async with trio.open_nursery() as nursery:
            while True:
                await room.acquire()
                while (status := self._store.next_unfinished(after=latest)) is None:
                    self._submitted = trio.Event()
                    await self._submitted.wait()
                latest = status.id
                if status.id in self._live:  # cancelled, but the disk would not take that
                    room.release()
                else:
                    nursery.start_soon(self._run, self._make_live(status), room)

    def _make_live(self, status: JobStatus) -> LiveJob:
        self._live[status.id] = LiveJob(status, self._store.folder(status.id))
        return self._live[status.id]

    async def _run(self, job: LiveJob, room: trio.Semaphore) -> None:
        """The error boundary of a job."""
        structlog.contextvars.bind_contextvars(job=job.status.id)
        try:
            with job.cancel_scope:
                exit_status = await job.run(self._store.options(job.status.id), self._pool, self._steps)
        except Exception as error:
            # While the daemon stops, an error may come from the stopping: leave the job to the next daemon.
            await trio.lowlevel.checkpoint_if_cancelled()
            self._fail(job, sole_cause(error))
        else:
            if job.cancel_scope.cancelled_caught:
                self._end(job, "cancelled", AtuadError.exit_status)
            else:
                self._end(job, "done", exit_status)
        finally:
            room.release()

    def _fail(self, job: LiveJob, error: BaseException) -> None:
        failure = describe_failure(error)
        job.update(error=job.as_line(str(failure)))
        self._end(job, "failed", failure.exit_status)

    def _end(self, job: LiveJob, state: JobState, exit_status: int) -> None:
        job.update(state=state, exit_status=exit_status, ended=datetime.now(UTC))
        status = job.status
        log.info("ended", job=status.id, state=state, exit_status=exit_status, error=status.error)
        try:
            self._store.end(status)
        except sqlite3.Error as error:
            # It stays in memory, so clients get their answer. A later daemon runs it again.
            log.error("cannot store the end of a job", job=status.id, error=str(error))
        else:
            del self._live[status.id]


def describe_failure(error: BaseException) -> AtuadError:
    """Any exception as one line for a client. Our own bugs go to the log in full."""
    if isinstance(error, AtuadError):
        return error
    log.error("unexpected error", exc_info=error)
    if isinstance(error, OSError | sqlite3.OperationalError):
        return AtuadError(f"the daemon's machine failed: {error}")
    return AtuadError(f"internal error ({type(error).__name__}: {error}); the daemon's log has the details")
