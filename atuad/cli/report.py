"""`atuad report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

DEFAULT_BATCH_FILE = Path("batch.html")


def report(
    run_dirs: Annotated[
        list[Path], typer.Argument(metavar="RUN_DIR...", readable=False, help="Run folders, finished or not.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.html",
            readable=False,
            help="Where to write the batch report.",
            show_default=f"{DEFAULT_BATCH_FILE}, for several folders",
        ),
    ] = None,
) -> None:
    """Write each run's reports and exported tests again; for several runs, also a batch report."""
    from atuad.errors import AtuadError, InputError
    from atuad.report import REPORT_FILE, write_batch_report, write_reports
    from atuad.terminal import plain

    if out and (out.suffix.lower() not in (".html", ".htm") or out.name == REPORT_FILE):
        raise InputError(f"--out must name an .html file other than {REPORT_FILE}, not {out}")
    status = 0
    for run_dir in run_dirs:
        try:
            write_reports(run_dir)
            print(plain(run_dir / REPORT_FILE))
        except AtuadError as error:  # one bad folder must not cost a night's other reports
            print(f"atuad: {plain(error)}", file=sys.stderr)
            status = max(status, error.exit_status)
    if out or len(run_dirs) > 1:
        write_batch_report(run_dirs, out or DEFAULT_BATCH_FILE)
        print(plain(out or DEFAULT_BATCH_FILE))
    raise typer.Exit(status)
