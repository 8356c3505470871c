"""`atuad analyze`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from atuad.cli.diff import BaseFlag, BaseMappingFlag, CodePackageFlag, MappingFlag, ModeFlag, diff_options


def analyze(
    apk: Annotated[Path, typer.Argument(metavar="NEW.apk", readable=False, help="The update.")],
    base: BaseFlag = None,
    mode: ModeFlag = "semantic",
    code_package: CodePackageFlag = None,
    mapping: MappingFlag = None,
    base_mapping: BaseMappingFlag = None,
    all_methods: Annotated[bool, typer.Option("--all", help="Take every method, changed or not.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Say how each changed method can be reached: by which input, in which window."""
    from atuad import analysis
    from atuad.analysis import explain
    from atuad.apk import load_app
    from atuad.diff import find_update
    from atuad.terminal import plain

    options = diff_options(
        mode, code_package, mapping, base_mapping, apps=(apk, base), all_methods=all_methods
    )
    app = load_app(apk)
    update = find_update(app, load_app(base) if base else None, options)
    result = analysis.analyze(app, update)
    if as_json:
        typer.echo(json.dumps(explain.as_json(result), indent=2))
    else:
        typer.echo("\n".join(map(plain, explain.as_text(result))))
    for warning in (*update.warnings, *result.warnings):
        typer.echo(f"warning: {plain(warning)}", err=True)
