"""`atuad demo`."""

import itertools
import os
from pathlib import Path
from typing import Annotated

import typer

from atua_client.options import MAX_INTEGER, JobOptions
from atuad.cli.run import run_in_terminal

ACTIONS = 200  # a count and not a time, so that a slow machine finds the same
FOLDER_NAME = "atuad-demo"


def demo(
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            readable=False,
            help="The run folder. It must be new or empty.",
            show_default=f"{FOLDER_NAME}, then {FOLDER_NAME}-2, ...",
        ),
    ] = None,
    max_actions: Annotated[
        int, typer.Option(metavar="N", min=1, max=MAX_INTEGER, help="Explore with up to this many inputs.")
    ] = ACTIONS,
) -> None:
    """Build a small app in two versions, and test its update on the embedded device."""
    from atuad.demo import build_demo
    from atuad.demo.planted import describe_faults, describe_reach
    from atuad.report import REPORT_FILE
    from atuad.report.run import Run
    from atuad.runfolder import require_unused
    from atuad.runfolder.verdict import FINDINGS, PASSED
    from atuad.terminal import plain

    out = out or _unused_folder()
    require_unused(out)
    typer.echo("Building Pantry, a small grocery app, in versions 1.0 and 2.0.", err=True)
    old, new = build_demo()
    typer.echo("Testing the update, as `atuad run 2.0.apk --base 1.0.apk` would.", err=True)
    status = run_in_terminal(new, old, out, JobOptions(max_actions=max_actions))
    if status not in (PASSED, FINDINGS):  # the crash is planted: finding it is the demo working
        raise typer.Exit(status)
    run = Run(out)
    faults = describe_faults(run.result.findings, run.instructions)
    for line in ("", *describe_reach(run.result.methods), "", *faults, ""):
        typer.echo(plain(line))
    typer.echo("To test your own app: atuad run NEW.apk --base OLD.apk --out DIR")
    typer.echo(f"Open the report in a browser: {plain((out / REPORT_FILE).absolute())}")


def _unused_folder() -> Path:
    names = (f"{FOLDER_NAME}-{number}" if number > 1 else FOLDER_NAME for number in itertools.count(1))
    return Path(next(name for name in names if not os.path.lexists(name)))
