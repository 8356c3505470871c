"""`atuad accept`."""

from pathlib import Path
from typing import Annotated

import typer


def accept(
    run: Annotated[
        Path, typer.Argument(metavar="RUN_DIR", readable=False, help="A run that found differences.")
    ],
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Findings or single changes.", show_default="all differences"),
    ] = None,
    file: Annotated[
        Path, typer.Option("--file", metavar="FILE", readable=False, help="The accept file to add them to.")
    ] = Path("atuad-accepted.txt"),
) -> None:
    """Note a run's differences as intended, so that `atuad run --accept FILE` leaves them out."""
    from atuad.cli.run_summary import count
    from atuad.oracle.differences import accepting
    from atuad.runfolder import RunFolder
    from atuad.terminal import plain

    lines = accepting.accept(RunFolder(run), ids or (), file)
    for line in lines:
        print(line)
    typer.echo(plain(f"Added {count(len(lines), 'change')} to {file}"), err=True)
