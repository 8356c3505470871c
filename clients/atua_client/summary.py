"""A batch as the one text that an engineer reads in the morning."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import get_args

from atua_client.display import (
    describe_counts,
    describe_update,
    duration,
    figures,
    local_time,
    printable,
    table,
)
from atua_client.status import BatchStatus, JobStatus
from atua_client.verdict import Verdict, verdict_word

_NOT_TESTED_LINES = 3
_NAMED_JOBS = 8


def describe_batch(batch: BatchStatus) -> str:
    parts = [_heading(batch), _updates(batch.jobs)]
    parts += _section("Findings", batch.jobs, _findings)
    parts += _section("Not tested", batch.jobs, _faults)
    parts += _section("Waiting for", batch.jobs, lambda job: [job.waiting_for] if job.waiting_for else [])
    parts += _section("Lost devices", batch.jobs, lambda job: job.lost_devices)
    return "\n\n".join(parts)


def verdict(job: JobStatus) -> str:
    """Or the state of a job that has none. The state `failed` is no verdict on the app."""
    if job.verdict:
        return verdict_word(job.verdict)
    return "error" if job.state == "failed" else job.state


def _heading(batch: BatchStatus) -> str:
    when = f"submitted {local_time(batch.submitted)}"
    if batch.ended:
        took = duration((batch.ended - batch.submitted).total_seconds())
        when = f"ended {local_time(batch.ended)} after {took}"
    jobs = describe_counts(batch.counts)
    verdicts = Counter(job.verdict for job in batch.jobs)
    if counts := [f"{verdicts[each]} {verdict_word(each)}" for each in get_args(Verdict) if verdicts[each]]:
        jobs += f"\nVerdicts: {', '.join(counts)}"
    return printable(f"Batch {batch.id} ({batch.name}): {batch.state}, {when}") + f"\nJobs: {jobs}"


def _updates(jobs: Sequence[JobStatus]) -> str:
    """App by app and version by version, with the seeds of one update together."""
    first: dict[tuple[str | None, ...], int] = {}
    for place, job in enumerate(jobs):
        first.setdefault((job.package, job.base, job.apk), place)
    ordered = sorted(
        jobs, key=lambda job: (not job.package, job.package or "", first[job.package, job.base, job.apk])
    )
    rows = [("JOB", "APP", "UPDATE", "SEED", "VERDICT", "ACTIONS", "METHODS", "FINDINGS")]
    rows += [
        (job.id, job.package or "-", describe_update(job), str(job.seed), verdict(job), *figures(job))
        for job in ordered
    ]
    return table(rows)


def _findings(job: JobStatus) -> Iterable[str]:
    lines = list(job.findings)
    if job.has_ended and job.progress and (more := job.progress.findings - len(lines)) > 0:
        lines.append(f"{more} {'more ' if lines else ''}in the report")
    return (f"{job.package} {describe_update(job)}: {line}" for line in lines)


def _faults(job: JobStatus) -> Iterable[str]:
    if job.error:
        yield job.error
    yield from (
        f"{job.package} {describe_update(job)}: {each.line}" for each in job.not_tested[:_NOT_TESTED_LINES]
    )


def _section(
    title: str, jobs: Sequence[JobStatus], lines_of: Callable[[JobStatus], Iterable[str]]
) -> list[str]:
    """A line that several jobs have, as the seeds of one update do, stands once."""
    holders: dict[str, dict[str, None]] = defaultdict(dict)
    for job in jobs:
        for line in lines_of(job):
            holders[line][job.id] = None
    lines = [f"  {printable(line)} ({_name_jobs(list(ids))})" for line, ids in holders.items()]
    return ["\n".join([title, *lines])] if lines else []


def _name_jobs(ids: Sequence[str]) -> str:
    more = f" and {len(ids) - _NAMED_JOBS} more" if len(ids) > _NAMED_JOBS else ""
    return f"job{'s' if len(ids) > 1 else ''} {', '.join(ids[:_NAMED_JOBS])}{more}"
