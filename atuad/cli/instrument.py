"""`atuad instrument`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from atuad.cli.diff import BaseFlag, BaseMappingFlag, CodePackageFlag, MappingFlag, ModeFlag, diff_options

if TYPE_CHECKING:
    from atuad.coverage import ProbeMap
    from atuad.instrument.export import Destination

KeystoreOption = Annotated[
    Path | None,
    typer.Option(
        "--keystore",
        metavar="FILE",
        readable=False,
        help="Sign with a key from this PKCS12 or JKS keystore. Put its password in ATUAD_KEYSTORE_PASSWORD, "
        "and the key's in ATUAD_KEY_PASSWORD if that differs.",
        show_default="a test key",
    ),
]
KeyAliasOption = Annotated[
    str | None, typer.Option("--key-alias", metavar="NAME", help="The key, if the keystore holds several.")
]


def instrument(
    new: Annotated[
        Path, typer.Argument(metavar="NEW.apk", readable=False, help="The app: an APK or a split set.")
    ],
    out: Annotated[
        Path,
        typer.Option(
            metavar="PROBED.apk", readable=False, help="The APK to write; for a split set, a folder."
        ),
    ],
    base: BaseFlag = None,
    mode: ModeFlag = "semantic",
    code_package: CodePackageFlag = None,
    mapping: MappingFlag = None,
    base_mapping: BaseMappingFlag = None,
    all_methods: Annotated[
        bool, typer.Option("--all", help="Make every method of the app a target, changed or not.")
    ] = False,
    keystore: KeystoreOption = None,
    key_alias: KeyAliasOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")] = False,
) -> None:
    """Write a signed copy of an app with coverage probes in its changed methods."""
    from atuad.apk import load_app
    from atuad.diff import find_update
    from atuad.instrument import instrument as add_probes
    from atuad.instrument.export import choose_destination, export
    from atuad.toolchain.signing import user_key

    options = diff_options(
        mode, code_package, mapping, base_mapping, apps=(new, base), all_methods=all_methods
    )
    app, old = load_app(new), load_app(base) if base else None
    inputs = [path for path in (keystore, mapping, base_mapping, *(old.files if old else ()), base) if path]
    destination = choose_destination(app, out, inputs)
    key = user_key(keystore, key_alias)
    update = find_update(app, old, options)
    probed = add_probes(app, update.targets, update.own_code, key=key, cases=update.cases)
    export(probed, destination)
    _warn(update.warnings, probed.probes)
    (_print_json if as_json else _print_text)(probed.probes, destination)


def _warn(warnings: tuple[str, ...], probes: "ProbeMap") -> None:
    from atuad.terminal import plain

    lines = [*warnings, *(f"{method} has no probes: {reason}" for method, reason in probes.unprobed.items())]
    if not probes.targets:
        lines.append("no method is a target, so the app has entry probes only; --all makes every method one")
    for line in lines:
        typer.echo(f"warning: {plain(line)}", err=True)


def _counts(probes: "ProbeMap") -> dict[str, int]:
    blocks = sum(1 for probe in probes.probes if probe.count)
    return {
        "methods": len(probes.targets),
        "instructions": sum(probes.targets.values()),
        "block_probes": blocks,
        "entry_probes": len(probes.probes) - blocks,
    }


def _print_json(probes: "ProbeMap", destination: "Destination") -> None:
    files = {"apks": [str(apk) for apk in destination.apks], "probe_map": str(destination.probe_map)}
    typer.echo(json.dumps({**files, "build": probes.build, **_counts(probes), "unprobed": probes.unprobed}))


def _print_text(probes: "ProbeMap", destination: "Destination") -> None:
    from atuad.terminal import plain

    summary = (
        "Targets: {methods:,} methods, {instructions:,} instructions\n"
        "Probes:  {block_probes:,} on blocks of targets, {entry_probes:,} on entry to other methods"
    )
    typer.echo(summary.format(**_counts(probes)))
    for path in (*destination.apks, destination.probe_map):
        typer.echo(f"Wrote    {plain(path)}")
