"""`atuad diff`, and the flags of a diff for the other commands that make one."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from atua_client.mappings import with_found_mappings
from atua_client.options import DiffMode, JobOptions, read_mapping
from atuad.errors import InputError

if TYPE_CHECKING:
    from atuad.diff import DiffOptions

_FINDING_KEYS = ("rule", "title", "place", "remedy", "methods")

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
    apps: tuple[Path, Path | None] | None = None,
    all_methods: bool = False,
) -> "DiffOptions":
    """`apps` are the new version and the base, whose mappings are looked for if none is given."""
    from atuad.diff import DiffOptions

    try:
        given = JobOptions(mapping=read_mapping(mapping), base_mapping=read_mapping(base_mapping))
    except ValueError as error:
        raise InputError(str(error)) from error
    found = with_found_mappings(given, *apps, say) if apps else given
    return DiffOptions(
        mode=mode,
        code_packages=tuple(code_packages or ()),
        mapping=found.mapping,
        base_mapping=found.base_mapping,
        all_methods=all_methods,
    )


def say(line: str) -> None:
    from atuad.terminal import plain

    typer.echo(plain(line), err=True)


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD.apk", readable=False, help="The version before.")],
    new: Annotated[Path, typer.Argument(metavar="NEW.apk", readable=False, help="The update.")],
    mode: ModeFlag = "semantic",
    code_package: CodePackageFlag = None,
    mapping: MappingFlag = None,
    base_mapping: BaseMappingFlag = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print dex descriptors as JSON.")] = False,
) -> None:
    """List what an update changed, and what the checks on the two binaries find in it."""
    import msgspec

    from atuad.apk import load_app
    from atuad.checks import check_update
    from atuad.diff import compare_apps
    from atuad.diff.listing import describe_update
    from atuad.terminal import plain

    options = diff_options(mode, code_package, mapping, base_mapping, apps=(new, old))
    base, app = load_app(old), load_app(new)
    compared = compare_apps(app, base, options)
    update, checks = compared.update, check_update(compared)
    warnings = [*update.warnings, *checks.warning_lines]
    if as_json:
        keys = ("new", "modified", "removed", "resources", "code_packages", "libraries", "impacts")
        answer = {key: getattr(update, key) for key in keys} | {"warnings": warnings}
        answer["findings"] = [
            {"id": each.id, "kind": "check", **{key: getattr(each, key) for key in _FINDING_KEYS}}
            for each in checks.findings
        ]
        typer.echo(json.dumps(answer, indent=2, default=msgspec.structs.asdict))
    else:
        typer.echo(
            "\n".join(map(plain, (*describe_update(base, app, update, options), *checks.finding_lines)))
        )
    for warning in warnings:
        typer.echo(f"warning: {plain(warning)}", err=True)
