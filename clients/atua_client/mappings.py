"""Finds the R8 mapping of a build when none is given: in its bundle, or where Gradle wrote it."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from atua_client.options import MAX_MAPPING_BYTES, JobOptions, read_mapping

MAPPING_SUFFIX = ".mapping.txt"
_IN_BUNDLE = "BUNDLE-METADATA/com.android.tools.build.obfuscation/proguard.map"
_ID_IN_MAPPING = re.compile(rb"^# pg_map_id: (\w+)", re.MULTILINE)
ID_IN_DEX = re.compile(rb'~~R8\{[^\0]*"pg-map-id":"(\w+)"')
HEADER_BYTES = 4096
_MAX_DEX_BYTES = 128 * 2**20
_GRADLE_DEPTH = 4
"""An APK lies at most this far below the folder `outputs`, as in `outputs/apk/free/release/app.apk`."""
# Whoever reads the app will say what is wrong with it.
_UNREADABLE = (OSError, EOFError, KeyError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


class FoundMapping(NamedTuple):
    content: bytes
    place: str
    """As in "the mapping in app.aab"."""


def with_found_mappings(
    options: JobOptions, new: Path, base: Path | None, say: Callable[[str], None] | None = None
) -> JobOptions:
    """The options, with the mappings that they lack and that can be found. `say` gets a line for each."""
    found = {}
    for name, app, role in (("mapping", new, "new version"), ("base_mapping", base, "base")):
        if app and getattr(options, name) is None and (mapping := find_mapping(app)):
            found[name] = mapping.content
            if say:
                say(f"Using {mapping.place} for the {role}")
    return msgspec.structs.replace(options, **found)


def find_mapping(app: Path) -> FoundMapping | None:
    """A file counts only if it has the id that R8 wrote into the app's code, which a stale one lacks."""
    with suppress(*_UNREADABLE):
        apks = sorted(app.glob("*.apk")) if app.is_dir() else [app] if app.is_file() else []
        for apk in apks:
            with zipfile.ZipFile(apk) as archive:
                if _IN_BUNDLE in archive.namelist():
                    fits = 0 < archive.getinfo(_IN_BUNDLE).file_size <= MAX_MAPPING_BYTES
                    return FoundMapping(archive.read(_IN_BUNDLE), f"the mapping in {apk}") if fits else None
                by_id = {_id_of_file(each): each for each in _candidates(apk) if each.is_file()}
                file = by_id.get(_id_in_code(archive)) if by_id.keys() - {None} else None
                if file and (content := read_mapping(file)):
                    return FoundMapping(content, f"the mapping {file}")
    return None


def _candidates(apk: Path) -> Iterator[Path]:
    yield apk.with_name("mapping.txt")
    yield apk.with_name(apk.stem + MAPPING_SUFFIX)
    for folder in apk.absolute().parents[:_GRADLE_DEPTH]:
        if folder.name == "outputs":
            yield from sorted(folder.glob("mapping/*/mapping.txt"))
        # Android Studio's signed builds lie beside the folder `build`, as in `app/release/app.apk`.
        yield from sorted(folder.glob("build/outputs/mapping/*/mapping.txt"))


def stated_id(header: bytes) -> str | None:
    return found[1].decode() if (found := _ID_IN_MAPPING.search(header)) else None


def _id_of_file(mapping: Path) -> str | None:
    with suppress(OSError), mapping.open("rb") as file:
        return stated_id(file.read(HEADER_BYTES))
    return None


def _id_in_code(archive: zipfile.ZipFile) -> str:
    for name in ("classes.dex", "base/dex/classes.dex"):
        if name in archive.namelist():
            with archive.open(name) as dex:
                return found[1].decode() if (found := ID_IN_DEX.search(dex.read(_MAX_DEX_BYTES))) else ""
    return ""
