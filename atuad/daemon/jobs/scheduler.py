"""Starts the queued jobs, and records how each ends."""

import contextlib
import shutil
import sqlite3
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

import msgspec
import structlog
import trio

from atua_client.status import JobState, JobStatus
from atuad.daemon.failures import describe_failure
from atuad.daemon.jobs.line import Lane, Line, Ticket
from atuad.daemon.jobs.planning import PlannedJob
from atuad.daemon.jobs.runner import LiveJob, NeedsNarrowed, Workshop
from atuad.errors import AtuadError, DeviceError, InputError
from atuad.job import close_run
from atuad.runfolder import StopReason
from atuad.tasks import sole_cause

# Beyond those that have a free device waiting, so that preparation overlaps exploration.
JOBS_PREPARED_AHEAD = 1
DISK_RETRY_SECONDS = 10
SAVE_INTERVAL_SECONDS = 30

log = structlog.get_logger()


class Scheduler:
    def __init__(self, workshop: Workshop, min_free_mb: int) -> None:
        self.line = Line()
        self.live: dict[str, LiveJob] = {}
        self.disk_shortage: str | None = None
        self._workshop = workshop
        self._store, self._pool = workshop.store, workshop.pool
        self._min_free_mb = min_free_mb
        self._changed = trio.Event()
        self._pool.on_change = self._note_change
        for status in self._store.unfinished():
            self.line.add(Ticket.of(status))

    async def accept(self, jobs: Sequence[PlannedJob], batch_name: str | None = None) -> list[JobStatus]:
        stored = await self._store.add(jobs, batch_name)
        for status in stored:
            log.info(status.state, job=status.id, batch=status.batch, apk=status.apk, error=status.error)
            if not status.has_ended:
                self.line.add(Ticket.of(status))
        self._note_change()
        return stored

    async def cancel(self, jobs: Sequence[str]) -> None:
        """A job that is under way ends a little later, when it has closed its run folder."""
        for job in jobs:
            if job in self.live:
                self.live[job].cancel_scope.cancel()
        await self._end_waiting(jobs, "cancelled", AtuadError.exit_status)

    async def serve_jobs(self) -> None:
        """When this is cancelled, the jobs under way stop without ending, and so stay queued on disk."""
        async with trio.open_nursery() as nursery:
            nursery.start_soon(self._save_progress)
            while True:
                self._changed = trio.Event()
                await self._fail_impossible_jobs()
                self._check_disk()
                while not self.disk_shortage and (ticket := self.line.take(self._has_room)):
                    stored = self._store.job(ticket.job)
                    assert stored is not None, "an unfinished job never expires"
                    status = msgspec.structs.replace(stored, needs=ticket.lane.needs)
                    self.live[ticket.job] = job = LiveJob(status, self._workshop, self._note_change)
                    nursery.start_soon(self._run, job, ticket)
                with trio.move_on_after(DISK_RETRY_SECONDS):
                    await self._changed.wait()

    def _note_change(self) -> None:
        self._changed.set()

    def _has_room(self, lane: Lane) -> bool:
        """Only the jobs that would get a device before one of this lane take up its room."""
        if self._pool.obstacle(lane.needs):
            return False
        preparing = (job.status for job in self.live.values() if job.status.state == "preparing")
        ahead = sum(job.needs == lane.needs and job.priority >= lane.priority for job in preparing)
        return ahead < self._pool.count_free(lane.needs) + JOBS_PREPARED_AHEAD

    def _check_disk(self) -> None:
        """On a full disk, starting jobs would fail the whole queue within minutes. So they wait."""
        shortage = None
        with contextlib.suppress(OSError):
            if shutil.disk_usage(self._store.root).free >> 20 < self._min_free_mb:
                shortage = f"free disk space: {self._store.root} has less than {self._min_free_mb} MB"
        if shortage and not self.disk_shortage:
            log.error("no job is started", waiting_for=shortage)
        self.disk_shortage = shortage

    async def _fail_impossible_jobs(self) -> None:
        for needs in self.line.needs:
            if refusal := self._pool.refusal(needs):
                jobs = [ticket.job for ticket in self.line if ticket.lane.needs == needs]
                with contextlib.suppress(sqlite3.Error):  # they are tried again
                    await self._end_waiting(jobs, "failed", InputError.exit_status, refusal)

    async def _end_waiting(
        self, jobs: Iterable[str], state: JobState, exit_status: int, error: str | None = None
    ) -> None:
        tickets = [ticket for job in jobs if (ticket := self.line.remove(job))]
        stored = (self._store.job(ticket.job) for ticket in tickets)
        ended = [_ended(status, state, exit_status, error=error) for status in stored if status]
        if not ended:
            return
        try:
            for status in ended:
                await self._close_run(status, None)
            await self._store.save(ended)
        except sqlite3.Error:
            for ticket in tickets:
                self.line.add(ticket)
            raise
        for status in ended:
            _log_end(status)
        self._note_change()

    async def _run(self, job: LiveJob, ticket: Ticket) -> None:
        """The error boundary of a job."""
        structlog.contextvars.bind_contextvars(job=ticket.job)
        failure = None
        try:
            with job.cancel_scope:
                exit_status = await job.run()
        except trio.Cancelled:
            await job.save()
            raise
        except Exception as error:
            # While the daemon stops, an error may come from the stopping: leave the job to the next daemon.
            await trio.lowlevel.checkpoint_if_cancelled()
            if isinstance(error, NeedsNarrowed):
                await self._requeue(job, ticket)
                return
            failure = describe_failure(sole_cause(error))
        if failure:
            status = _ended(job.status, "failed", failure.exit_status, error=job.as_line(str(failure)))
        elif job.cancel_scope.cancelled_caught:
            status = _ended(job.status, "cancelled", AtuadError.exit_status)
        else:
            status = _ended(job.status, "done", exit_status)
        await self._end(job, status, failure)

    async def _requeue(self, job: LiveJob, ticket: Ticket) -> None:
        await job.save()
        del self.live[ticket.job]
        self.line.finish(ticket.job)
        self.line.add(Ticket.of(job.status))
        self._note_change()

    async def _end(self, job: LiveJob, status: JobStatus, failure: AtuadError | None) -> None:
        """Clients hear of the end once it is on disk and the job's secrets are not, or that has failed."""
        if status.state != "done":
            await self._close_run(status, failure)
        stored = await self._try_to_store(status)
        job.status = status
        _log_end(status)
        self.line.finish(status.id)
        self._note_change()
        while not stored:
            await trio.sleep(DISK_RETRY_SECONDS)
            stored = await self._try_to_store(status)
        del self.live[status.id]

    async def _try_to_store(self, status: JobStatus) -> bool:
        try:
            await self._store.save([status])
        except sqlite3.Error as error:
            log.error("cannot store the end of a job", error=str(error))
            return False
        return True

    async def _close_run(self, status: JobStatus, failure: AtuadError | None) -> None:
        """A run folder that will not be resumed gets its stop reason and its reports, if the disk allows."""
        if not (folder := self._store.run_folder(status)).exists():
            return
        reason: StopReason = "error" if status.error else "interrupted"
        if isinstance(failure, DeviceError):
            reason = "device_lost"
        try:
            with trio.CancelScope(shield=True):
                await trio.to_thread.run_sync(close_run, folder, reason, status.error)
        except Exception as error:
            log.warning("cannot close a run folder", job=status.id, error=str(describe_failure(error)))

    async def _save_progress(self) -> None:
        while True:
            await trio.sleep(SAVE_INTERVAL_SECONDS)
            if statuses := [job.status for job in self.live.values() if job.status.state == "running"]:
                with contextlib.suppress(sqlite3.Error):
                    await self._store.save(statuses)


def _ended(status: JobStatus, state: JobState, exit_status: int, *, error: str | None = None) -> JobStatus:
    return msgspec.structs.replace(
        status, state=state, stage=None, exit_status=exit_status, error=error, ended=datetime.now(UTC)
    )


def _log_end(status: JobStatus) -> None:
    fields = {"state": status.state, "exit_status": status.exit_status, "error": status.error}
    log.info("ended", job=status.id, device=status.device, **fields)
