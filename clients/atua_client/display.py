"""Jobs and devices as text for a terminal. Names and findings come from apps, so all is made printable."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import get_args

from atua_client.needs import DeviceNeeds
from atua_client.status import BatchStatus, DeviceStatus, JobState, JobStatus
from atua_client.verdict import verdict_line, verdict_word

_LOG_INTERVAL_SECONDS = 10


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def describe_job(job: JobStatus) -> str:
    rows = [("Job", job.id), ("Batch", job.batch), ("Follows", job.follows), ("State", describe_state(job))]
    rows.append(("Verdict", verdict_line(job.verdict, job.verdict_reason) if job.verdict else None))
    rows += [("Waiting for", job.waiting_for), ("APK", job.apk), ("Base", job.base), ("Package", job.package)]
    rows += [("Version", describe_update(job) if job.version else None), ("Seed", str(job.seed))]
    rows.append(("Priority", str(job.priority) if job.priority else None))
    rows += [("Needs", None if job.needs == DeviceNeeds() else str(job.needs)), ("Device", job.device)]
    rows += [("Lost device", loss) for loss in job.lost_devices]
    moments = {"Submitted": job.submitted, "Started": job.started, "Ended": job.ended}
    rows += [(name, local_time(moment)) for name, moment in moments.items() if moment]
    rows += [("Stop reason", job.stop_reason), ("", job.stop_detail)]
    if progress := job.progress:
        covered, updated = progress.covered, progress.updated
        rows += [
            ("Actions", f"{progress.actions} in {duration(progress.seconds)}"),
            ("Methods", f"{share(covered.methods, updated.methods)} covered"),
            ("Instructions", f"{share(covered.instructions, updated.instructions)} covered"),
            ("Findings", str(progress.findings)),
        ]
    rows += [("", finding) for finding in job.findings]
    rows += [("Not tested", each.line) for each in job.not_tested]
    rows += [("Device limit", limit) for limit in job.device_limits]
    rows += [("Warning", warning) for warning in job.warnings]
    rows += [("Never matched", line) for line in job.unmatched_inputs]
    rows.append(("Error", job.error))
    return table([(name, value) for name, value in rows if value is not None])


def describe_jobs(jobs: Sequence[JobStatus]) -> str:
    if not jobs:
        return "No jobs yet."
    rows = [("JOB", "BATCH", "STATE", "VERDICT", "SUBMITTED", "ACTIONS", "METHODS", "FINDINGS", "APK")]
    for job in jobs:
        verdict = verdict_word(job.verdict) if job.verdict else "-"
        rows.append(
            (job.id, job.batch or "-", job.state, verdict, local_time(job.submitted), *figures(job), job.apk)
        )
    return "\n".join([table(rows), *map(printable, describe_waits(jobs))])


def describe_waits(jobs: Sequence[JobStatus]) -> list[str]:
    return list(dict.fromkeys(f"Waiting for {job.waiting_for}" for job in jobs if job.waiting_for))


def figures(job: JobStatus) -> tuple[str, str, str]:
    """Its actions, its share of the updated methods, and its findings."""
    if not (progress := job.progress):
        return "-", "-", "-"
    return (
        str(progress.actions),
        share(progress.covered.methods, progress.updated.methods),
        str(progress.findings),
    )


def describe_state(job: JobStatus) -> str:
    return f"{job.state} ({job.stage})" if job.stage else job.state


def describe_update(job: JobStatus) -> str:
    """Such as "1.0 -> 1.1". Where the versions' names do not tell them apart, their codes or files do."""
    new, base = job.version, job.base_version
    if new is None:
        return job.apk
    if base is None:
        return new.name or str(new.code)
    if new.name and base.name and new.name != base.name:
        return f"{base.name} -> {new.name}"
    return f"{base.code} -> {new.code}" if new.code != base.code else f"{job.base} -> {job.apk}"


def describe_counts(counts: Mapping[JobState, int]) -> str:
    return (
        ", ".join(f"{counts[state]} {state}" for state in get_args(JobState) if counts.get(state))
        or "no jobs"
    )


def describe_devices(devices: Sequence[DeviceStatus]) -> str:
    if not devices:
        return "No devices."
    rows = [("DEVICE", "KIND", "API", "ABIS", "STATE", "JOB", "NOTE")]
    for device in devices:
        traits = (str(device.api_level or "-"), ",".join(device.abis) or "-")
        note = device.reason or device.model or ""
        rows.append((device.name, device.kind, *traits, device.state, device.job or "-", note))
    return table(rows)


@contextlib.contextmanager
def open_progress() -> Iterator[Callable[[JobStatus | BatchStatus], None]]:
    """Shows a job or a batch on stderr: a live line on a terminal, and a line now and then in a log."""
    if not sys.stderr.isatty():
        yield _ProgressLog().write
        return
    # rich is slow to import, and only this needs it.
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as spinner:
        yield lambda status: spinner.update(Text(_progress_line(status)))


class _ProgressLog:
    def __init__(self) -> None:
        self._headline = ""
        self._due = 0.0

    def write(self, status: JobStatus | BatchStatus) -> None:
        if _headline(status) != self._headline or time.monotonic() >= self._due:
            self._headline, self._due = _headline(status), time.monotonic() + _LOG_INTERVAL_SECONDS
            print(_progress_line(status), file=sys.stderr)


def _headline(status: JobStatus | BatchStatus) -> str:
    if isinstance(status, BatchStatus):
        return f"Batch {status.id}: {describe_counts(status.counts)}"
    waiting = f", waiting for {status.waiting_for}" if status.waiting_for else ""
    return f"Job {status.id}: {describe_state(status)}{waiting}"


def _progress_line(status: JobStatus | BatchStatus) -> str:
    line = _headline(status)
    if isinstance(status, JobStatus) and status.progress:
        line += "; actions {}, updated methods {}, findings {}".format(*figures(status))
    return printable(line)


def share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({100 * part // whole}%)" if whole else "0 of 0"


def duration(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}h{minutes:02}m" if hours else f"{minutes}m{seconds:02}s" if minutes else f"{seconds}s"


def local_time(moment: datetime) -> str:
    return moment.astimezone().strftime("%Y-%m-%d %H:%M:%S")


def table(rows: Sequence[Sequence[str]]) -> str:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
