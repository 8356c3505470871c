"""`atuad demo`."""

import itertools
import os
from pathlib import Path
from typing import Annotated

import typer

from atua_client.options import MAX_INTEGER, JobOptions
from atuad.cli.run import run_in_terminal

BUDGET_SECONDS = 45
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
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=MAX_INTEGER,
            help="Send this many inputs.",
            show_default=f"as many as fit in {BUDGET_SECONDS} s",
        ),
    ] = None,
) -> None:
    """Build a small app in two versions, and test its update on the embedded device."""
    from atuad.demo import build_demo
    from atuad.demo.planted import describe_reach
    from atuad.runfolder import RunFolder, require_unused

    out = out or _unused_folder()
    require_unused(out)
    typer.echo("Building Pantry, a small grocery app, in versions 1.0 and 2.0.", err=True)
    old, new = build_demo()
    typer.echo("Testing the update, as `atuad run 2.0.apk --base 1.0.apk` would.", err=True)
    budget = BUDGET_SECONDS if max_actions is None else JobOptions().budget_seconds
    # The crash is planted: finding it is the demo working.
    options = JobOptions(budget_seconds=budget, max_actions=max_actions, fail_on=())
    if status := run_in_terminal(new, old, out, options):
        raise typer.Exit(status)
    typer.echo(f"\n{describe_reach(RunFolder(out).result().methods)}")
    typer.echo("\nNow try your own app: atuad run NEW.apk --base OLD.apk --out DIR")


def _unused_folder() -> Path:
    names = (f"{FOLDER_NAME}-{number}" if number > 1 else FOLDER_NAME for number in itertools.count(1))
    return Path(next(name for name in names if not os.path.lexists(name)))
