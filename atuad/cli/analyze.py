"""`atuad analyze`."""

import json
from pathlib import Path
from typing import Annotated

import typer


def analyze(
    apk: Annotated[Path, typer.Argument(metavar="NEW.apk", help="The version to analyse.")],
    base: Annotated[Path | None, typer.Option(metavar="OLD.apk", help="The version before it.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Say how each changed method can be reached: by which input, in which window."""
    from atuad import analysis
    from atuad.analysis import explain
    from atuad.apk import load_app
    from atuad.diff import DiffOptions, find_update
    from atuad.terminal import plain

    app = load_app(apk)
    update = find_update(app, load_app(base) if base else None, DiffOptions())
    result = analysis.analyze(app, update)
    for warning in (*update.warnings, *result.warnings):
        typer.echo(f"warning: {plain(warning)}", err=True)
    print(
        json.dumps(explain.as_json(result), indent=2)
        if as_json
        else "\n".join(map(plain, explain.as_text(result)))
    )
