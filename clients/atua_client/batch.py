"""The entries of a batch, and the releases that a folder holds."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from atua_client import protocol
from atua_client.errors import RequestError
from atua_client.mappings import MAPPING_SUFFIX, find_mapping, with_found_mappings
from atua_client.needs import DeviceNeeds
from atua_client.options import JobOptions
from atua_client.upload import Parcel

StrPath = str | PathLike[str]

APP_SUFFIXES = (".apk", ".apks", ".xapk", ".aab")
_SPLIT_BASES = {"base.apk", "base-master.apk"}  # as a device and bundletool name it


@dataclass(frozen=True, kw_only=True)
class BatchEntry:
    """One update, given as `apk` and perhaps `base`; or every update among the releases in `folder`."""

    apk: StrPath | None = None
    base: StrPath | None = None
    folder: StrPath | None = None
    options: JobOptions = field(default_factory=JobOptions)
    priority: int = 0
    needs: DeviceNeeds = field(default_factory=DeviceNeeds)
    repeat: int = 1
    """How many seeds to run, counting up from that of the options."""

    def __post_init__(self) -> None:
        if (self.apk is None) == (self.folder is None):
            raise ValueError("give either apk or folder")
        if self.folder is not None and self.base is not None:
            raise ValueError("a folder takes no base: each release is tested against the one before")
        if self.folder is not None and (self.options.mapping or self.options.base_mapping):
            raise ValueError(
                f"one mapping cannot fit a folder; put NAME{MAPPING_SUFFIX} beside each NAME.apk"
            )
        if not 1 <= self.repeat <= protocol.MAX_REPEAT:
            raise ValueError(f"repeat must be from 1 to {protocol.MAX_REPEAT}, not {self.repeat}")
        if abs(self.priority) > protocol.MAX_PRIORITY:
            limit = protocol.MAX_PRIORITY
            raise ValueError(f"the priority must be from -{limit} to {limit}, not {self.priority}")

    def pack(self, parcel: Parcel) -> protocol.BatchOrder:
        """Add the entry's files to the parcel, and give its form on the wire."""
        inputs: dict[protocol.Role, int] = {}
        if self.apk is not None:
            inputs["new"] = parcel.add_path(Path(self.apk))
        if self.base is not None:
            inputs["base"] = parcel.add_path(Path(self.base))
        options = self.options
        if self.apk is not None:
            base = None if self.base is None else Path(self.base)
            options = with_found_mappings(options, Path(self.apk), base, parcel.notes.append)
        options, option_files = parcel.add_options(options)
        return protocol.BatchOrder(
            inputs=inputs | option_files,
            options=options,
            priority=self.priority,
            needs=self.needs,
            versions=() if self.folder is None else _pack_releases(Path(self.folder), parcel),
            repeat=self.repeat,
        )


def _pack_releases(folder: Path, parcel: Parcel) -> tuple[protocol.Version, ...]:
    versions = []
    for app in _find_releases(folder):
        mapping = app.with_name((app.name if app.is_dir() else app.stem) + MAPPING_SUFFIX)
        place = parcel.add_path(app, app.relative_to(folder).as_posix())
        if mapping.is_file():
            versions.append(protocol.Version(place, parcel.add_path(mapping)))
        elif found := find_mapping(app):
            parcel.notes.append(f"Using {found.place}")
            versions.append(protocol.Version(place, parcel.add_content(found.content, "mapping")))
        else:
            versions.append(protocol.Version(place, None))
    if not versions:
        raise RequestError(f"the folder {folder} holds no APK")
    return tuple(versions)


def _find_releases(folder: Path) -> Iterator[Path]:
    """At any depth. A folder of splits is one release. Hidden names are what editors and macOS leave."""

    def refuse(error: OSError) -> None:
        raise RequestError(f"cannot read {error.filename}: {error.strerror}") from error

    for parent, children, names in os.walk(folder, onerror=refuse):
        children[:] = sorted(child for child in children if not child.startswith("."))
        if Path(parent) != folder and _SPLIT_BASES.intersection(names):
            yield Path(parent)
        else:
            apps = (name for name in names if name.lower().endswith(APP_SUFFIXES) and name[0] != ".")
            yield from (Path(parent, name) for name in sorted(apps))
