"""Copies a probed app out of the cache, to where the user asked for it."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from atuad.apk import App
from atuad.errors import InputError
from atuad.instrument.probed import MAP_NAME, ProbedApp


@dataclass(frozen=True)
class Destination:
    apks: tuple[Path, ...]
    probe_map: Path


def choose_destination(app: App, out: Path, other_inputs: Sequence[Path]) -> Destination:
    """One APK goes to the file `out`, a split set into the folder `out`. No input is ever overwritten."""
    if len(app.files) == 1:
        if out.is_dir():
            raise InputError(f"{out} is a folder; give --out the name of the APK to write")
        destination = Destination((out,), out.with_suffix(f".{MAP_NAME}"))
    elif out.suffix.lower() in (".apk", ".apks", ".xapk") or out.is_file():
        raise InputError(f"{app.path} is a set of {len(app.files)} APKs; give --out a folder to hold them")
    elif out.is_dir() and any(out.iterdir()):
        raise InputError(f"{out} is not empty; give --out a new folder")
    else:
        destination = Destination(tuple(out / name for name in ProbedApp.file_names(app)), out / MAP_NAME)
    inputs = [path for path in (app.path, *app.files, *other_inputs) if path.exists()]
    if out.exists() and any(map(out.samefile, inputs)):
        raise InputError(f"{out} is an input and would be lost; give --out another name")
    if out.exists() and not (out.is_file() or out.is_dir()):
        raise InputError(f"{out} is not a regular file")
    return destination


def export(probed: ProbedApp, destination: Destination) -> None:
    """Each file is replaced whole, so a failure leaves no cut-off APK."""
    sources = (*probed.apks, probed.apks[0].with_name(MAP_NAME))
    for source, path in zip(sources, (*destination.apks, destination.probe_map), strict=True):
        partial = path.with_name(f".{path.name}.{os.getpid()}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                shutil.copyfile(source, partial)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from error
