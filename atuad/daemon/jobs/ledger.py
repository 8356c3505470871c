"""What clients are told about jobs: the store, overlaid with the jobs that are under way."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import msgspec

from atua_client.status import ENDED_STATES, BatchStatus, JobState, JobStatus
from atuad.daemon.jobs.scheduler import Scheduler
from atuad.daemon.jobs.store import JobStore, Tally
from atuad.daemon.pool import Pool
from atuad.errors import InputError

PAGE_SIZE = 100
SHOWN_WAITING = 20
SHOWN_ENDED = 20


class Ledger:
    def __init__(self, store: JobStore, scheduler: Scheduler, pool: Pool) -> None:
        self._store = store
        self._scheduler = scheduler
        self._pool = pool

    def job(self, job: str) -> JobStatus:
        if live := self._scheduler.live.get(job):
            return self._current(live.status)
        if stored := self._store.job(job):
            return self._current(stored)
        raise InputError(f"there is no job {job[:40]!r}; `atua-client jobs` lists them")

    def pages(self, batch: str | None) -> Iterator[list[JobStatus]]:
        """Every job, oldest first, in parts that are small enough to read on the loop."""
        if batch is not None:
            self.batch(batch)
        after = 0
        while page := self._store.page(batch, after=after, size=PAGE_SIZE):
            yield [self._current(job) for job in page]
            after = int(page[-1].id)

    def batch(self, batch: str) -> BatchStatus:
        if not (stored := self._store.batch(batch)):
            raise InputError(f"there is no batch {batch[:40]!r}; `atua-client jobs` lists them")
        tallies = self._tallies(batch)
        counts = _counts(tallies)
        status = BatchStatus(
            id=batch, name=stored[0], state=_batch_state(counts), submitted=stored[1], counts=counts
        )
        if not status.has_ended:
            return status
        return msgspec.structs.replace(
            status,
            ended=max(tally.ended or status.submitted for tally in tallies),
            exit_status=max(tally.exit_status or 0 for tally in tallies),
        )

    def counts(self, batch: str | None) -> dict[JobState, int]:
        return _counts(self._tallies(None)) if batch is None else self.batch(batch).counts

    def unfinished(self, batch: str) -> list[str]:
        return [*(job.id for job in self._live(batch)), *self._waiting(batch)]

    def of_interest(self, batch: str | None) -> list[JobStatus]:
        """Those under way, the first that wait, and the last that ended."""
        live = sorted(map(self._current, self._live(batch)), key=lambda job: job.state != "running")
        ended = (
            job for job in self._store.last_ended(batch, SHOWN_ENDED) if job.id not in self._scheduler.live
        )
        return [*live, *map(self.job, islice(self._waiting(batch), SHOWN_WAITING)), *ended]

    def _live(self, batch: str | None) -> list[JobStatus]:
        return [job.status for job in self._scheduler.live.values() if batch in (None, job.status.batch)]

    def _waiting(self, batch: str | None) -> Iterator[str]:
        return (ticket.job for ticket in self._scheduler.line if batch in (None, ticket.lane.batch))

    def _tallies(self, batch: str | None) -> list[Tally]:
        live = self._live(batch)
        stored = self._store.tally(batch, without=[job.id for job in live])
        return stored + [Tally(job.state, 1, job.exit_status, job.ended) for job in live]

    def _current(self, status: JobStatus) -> JobStatus:
        if live := self._scheduler.live.get(status.id):
            status = live.status
        if status.state not in ("queued", "preparing"):
            return status
        shortage = self._scheduler.disk_shortage if status.state == "queued" else None
        return msgspec.structs.replace(status, waiting_for=shortage or self._pool.obstacle(status.needs))


def _counts(tallies: list[Tally]) -> dict[JobState, int]:
    counts: Counter[JobState] = Counter()
    for tally in tallies:
        counts[tally.state] += tally.count
    return dict(counts)


def _batch_state(counts: dict[JobState, int]) -> JobState:
    if all(state in ENDED_STATES for state in counts):
        return "cancelled" if "cancelled" in counts else "done"
    return "queued" if counts.keys() == {"queued"} else "running"
