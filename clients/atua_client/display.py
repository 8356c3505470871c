"""Jobs and devices as text for a terminal. Names and findings come from apps, so all is made printable."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime

from atua_client.status import DeviceStatus, JobStatus

_LOG_INTERVAL_SECONDS = 10


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def describe_job(job: JobStatus) -> str:
    rows = [("Job", job.id), ("State", job.state), ("APK", job.apk), ("Base", job.base)]
    rows += [("Package", job.package), ("Device", job.device), ("Submitted", _local(job.submitted))]
    rows += [("Ended", _local(job.ended) if job.ended else None), ("Stop reason", job.stop_reason)]
    rows.append(("", job.stop_detail))
    if progress := job.progress:
        covered, updated = progress.covered, progress.updated
        rows += [
            ("Actions", str(progress.actions)),
            ("Methods", f"{_share(covered.methods, updated.methods)} covered"),
            ("Instructions", f"{_share(covered.instructions, updated.instructions)} covered"),
            ("Findings", str(progress.findings)),
        ]
    rows += [("", finding) for finding in job.findings]
    rows += [("Device limit", limit) for limit in job.device_limits]
    rows += [("Warning", warning) for warning in job.warnings]
    rows += [("Never matched", line) for line in job.unmatched_inputs]
    rows.append(("Error", job.error))
    return _table([(name, value) for name, value in rows if value is not None])


def describe_jobs(jobs: Sequence[JobStatus]) -> str:
    if not jobs:
        return "No jobs yet."
    rows = [("JOB", "STATE", "SUBMITTED", "ACTIONS", "METHODS", "FINDINGS", "APK")]
    for job in jobs:
        actions = methods = findings = "-"
        if progress := job.progress:
            actions, findings = str(progress.actions), str(progress.findings)
            methods = _share(progress.covered.methods, progress.updated.methods)
        rows.append((job.id, job.state, _local(job.submitted), actions, methods, findings, job.apk))
    return _table(rows)


def describe_devices(devices: Sequence[DeviceStatus]) -> str:
    rows = [(device.name, device.kind, device.state, device.job or "-") for device in devices]
    return _table([("DEVICE", "KIND", "STATE", "JOB"), *rows])


@contextlib.contextmanager
def open_progress() -> Iterator[Callable[[JobStatus], None]]:
    """Shows a job on stderr: a live line on a terminal, and a line now and then in a log."""
    if not sys.stderr.isatty():
        yield _ProgressLog().write
        return
    # rich is slow to import, and only this needs it.
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as spinner:
        yield lambda job: spinner.update(Text(_progress_line(job)))


class _ProgressLog:
    def __init__(self) -> None:
        self._state = ""
        self._due = 0.0

    def write(self, job: JobStatus) -> None:
        if job.state != self._state or time.monotonic() >= self._due:
            self._state, self._due = job.state, time.monotonic() + _LOG_INTERVAL_SECONDS
            print(_progress_line(job), file=sys.stderr)


def _progress_line(job: JobStatus) -> str:
    line = f"Job {job.id}: {job.state}"
    if progress := job.progress:
        methods = _share(progress.covered.methods, progress.updated.methods)
        line += f"; actions {progress.actions}, updated methods {methods}, findings {progress.findings}"
    return printable(line)


def _share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({100 * part // whole}%)" if whole else "0 of 0"


def _local(moment: datetime) -> str:
    return moment.astimezone().strftime("%Y-%m-%d %H:%M:%S")


def _table(rows: Sequence[Sequence[str]]) -> str:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
