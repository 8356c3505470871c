"""`atua-client watch`: a live table of jobs, devices and coverage. It imports rich, so it is loaded late."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.table import Column, Table
from rich.text import Text

from atua_client.client import Client
from atua_client.display import describe_counts, describe_update, describe_waits, duration, printable
from atua_client.errors import DaemonError
from atua_client.status import ENDED_STATES, DeviceStatus, JobStatus, Overview
from atua_client.summary import verdict

INTERVAL_SECONDS = 1
_WIDE_COLUMNS = 110
_BAR_CELLS = 10
_NAME_CELLS = 30
_STYLES = {
    "PASSED": "green",
    "REVIEW": "cyan",
    "INCONCLUSIVE": "yellow",
    "FAILED": "bold red",
    "error": "red",
    "benched": "red",
    "recovering": "yellow",
    "offline": "yellow",
    "queued": "dim",
    "cancelled": "dim",
}


def overviews(client: Client, batch: str | None) -> Iterator[Overview | DaemonError]:
    """One each second, until the batch has ended. A daemon that goes away is waited for."""
    seen: Overview | DaemonError = client.overview(batch)
    while True:
        yield seen
        if batch and isinstance(seen, Overview) and all(state in ENDED_STATES for state in seen.counts):
            return
        time.sleep(INTERVAL_SECONDS)
        try:
            seen = client.overview(batch)
        except DaemonError as error:
            seen = error


def show(client: Client, batch: str | None) -> None:
    """On a terminal the table is drawn in place. In a log it is printed again when it has changed."""
    console, shown = Console(), None
    with Live(console=console, auto_refresh=False, transient=True) as live:
        for seen in overviews(client, batch):
            if console.is_terminal:
                live.update(render(seen, console.width, console.height - 1), refresh=True)
            elif (text := str(seen)) != shown:
                console.print(render(seen, console.width, 1000), "")
                shown = text


def render(seen: Overview | DaemonError, width: int, height: int) -> RenderableType:
    """No taller than `height`. Devices in trouble and jobs under way are the last to be left out."""
    if isinstance(seen, DaemonError):
        return _line(f"Waiting for the daemon: {seen}", "yellow")
    states = Counter(device.state for device in seen.devices)
    devices = ", ".join(f"{count} {state}" for state, count in sorted(states.items())) or "none"
    notices = [*seen.notices, *describe_waits(seen.jobs)][: height // 6]
    head = [_line(f"Jobs: {describe_counts(seen.counts)}", "bold"), _line(f"Devices: {devices}", "bold")]
    head += [_line(notice, "yellow") for notice in notices]
    rows = max(2, height - len(head) - 4)  # each table has a blank line and a heading
    device_rows = min(len(seen.devices), max(rows // 3, rows - len(seen.jobs)))
    parts: list[RenderableType] = [*head]
    if device_rows:
        parts += ["", _devices(seen.devices, device_rows)]
    if seen.jobs:
        parts += ["", _jobs(_share_rows(seen.jobs, rows - device_rows), wide=width >= _WIDE_COLUMNS)]
    return Group(*parts)


def _share_rows(jobs: Sequence[JobStatus], rows: int) -> list[JobStatus]:
    """The rows that the jobs under way leave are split between those that wait and those that ended."""
    queued, ended = [job for job in jobs if job.state == "queued"], [job for job in jobs if job.has_ended]
    live = [job for job in jobs if job.state != "queued" and not job.has_ended][:rows]
    left = rows - len(live)
    queued = queued[: max(left // 2, left - len(ended))]
    return [*live, *queued, *ended[: left - len(queued)]]


def _devices(devices: Sequence[DeviceStatus], rows: int) -> Table:
    shown = sorted(devices, key=lambda device: device.reason is None)[:rows]
    cells = [
        (
            device.name,
            str(device.api_level or "-"),
            device.state,
            device.job or "-",
            device.reason or device.model or "",
        )
        for device in shown
    ]
    return _table(("DEVICE", "API", "STATE", "JOB", "NOTE"), cells, stretched="NOTE")


def _jobs(jobs: Sequence[JobStatus], *, wide: bool) -> Table:
    headings = ["JOB", "STATE", "UPDATE", "ACTIONS", "METHODS", "FOUND"]
    cells = []
    for job in jobs:
        progress = job.progress
        app = job.package if wide else job.package and job.package.rpartition(".")[2]
        row = [job.id, job.stage or verdict(job), f"{app or ''} {describe_update(job)}".strip()]
        row += [str(progress.actions), _coverage(job), str(progress.findings)] if progress else ["", "", ""]
        if wide:
            row += [duration(progress.seconds) if progress else "", job.batch or "", job.device or ""]
        cells.append(row)
    return _table(headings + (["TIME", "BATCH", "DEVICE"] if wide else []), cells, stretched="UPDATE")


def _coverage(job: JobStatus) -> str:
    if not job.progress or not (whole := job.progress.updated.methods):
        return ""
    part = job.progress.covered.methods
    return f"{('#' * (_BAR_CELLS * part // whole)).ljust(_BAR_CELLS, '.')} {part}/{whole}"


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]], *, stretched: str) -> Table:
    """Only names and notes are cut to fit, so every row stays one line and every figure whole."""
    columns = [
        Column(name, no_wrap=True, ratio=1)
        if name == stretched
        else Column(name, no_wrap=True, max_width=_NAME_CELLS)
        for name in headings
    ]
    table = Table(*columns, box=None, expand=True, pad_edge=False)
    for row in rows:
        table.add_row(*(_line(cell, _STYLES.get(cell, "")) for cell in row))
    return table


def _line(text: str, style: str) -> Text:
    return Text(printable(text), style, no_wrap=True, overflow="ellipsis")
