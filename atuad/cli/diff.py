"""`atuad diff`, and the flags of a diff for the other commands that make one."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from atua_client.options import DiffMode, read_mapping
from atuad.errors import InputError

if TYPE_CHECKING:
    from atuad.diff import DiffOptions

BaseFlag = Annotated[
    Path | None,
    typer.Option(
        metavar="OLD.apk", readable=False, help="The version before. Without it, every method is a target."
    ),
]
ModeFlag = Annotated[DiffMode, typer.Option("--mode", help="How to tell that a method changed.")]
CodePackageFlag = Annotated[
    list[str] | None,
    typer.Option(
        "--code-package", metavar="PREFIX", help="A Java package that holds the app's own code. Repeatable."
    ),
]
MappingFlag = Annotated[
    Path | None,
    typer.Option(
        "--mapping", metavar="FILE", readable=False, help="The R8 or ProGuard mapping of the new version."
    ),
]
BaseMappingFlag = Annotated[
    Path | None,
    typer.Option(
        "--base-mapping", metavar="FILE", readable=False, help="The R8 or ProGuard mapping of the base."
    ),
]


def diff_options(
    mode: DiffMode,
    code_packages: list[str] | None,
    mapping: Path | None,
    base_mapping: Path | None,
    *,
    all_methods: bool = False,
) -> "DiffOptions":
    from atuad.diff import DiffOptions

    try:
        return DiffOptions(
            mode=mode,
            code_packages=tuple(code_packages or ()),
            mapping=read_mapping(mapping),
            base_mapping=read_mapping(base_mapping),
            all_methods=all_methods,
        )
    except ValueError as error:
        raise InputError(str(error)) from error


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD.apk", readable=False, help="The version before.")],
    new: Annotated[Path, typer.Argument(metavar="NEW.apk", readable=False, help="The update.")],
    mode: ModeFlag = "semantic",
    code_package: CodePackageFlag = None,
    mapping: MappingFlag = None,
    base_mapping: BaseMappingFlag = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print dex descriptors as JSON.")] = False,
) -> None:
    """List the methods, resources and manifest entries that an update changed."""
    from atuad.apk import load_app
    from atuad.diff import find_update
    from atuad.diff.listing import describe_update
    from atuad.terminal import plain

    options = diff_options(mode, code_package, mapping, base_mapping)
    base, app = load_app(old), load_app(new)
    update = find_update(app, base, options)
    if as_json:
        keys = ("new", "modified", "removed", "resources", "warnings", "code_packages")
        typer.echo(json.dumps({key: getattr(update, key) for key in keys}, indent=2))
    else:
        typer.echo("\n".join(map(plain, describe_update(base, app, update, options))))
    for warning in update.warnings:
        typer.echo(f"warning: {plain(warning)}", err=True)
