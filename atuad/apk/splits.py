"""The forms that an app comes in: one APK, a bundle, or a base and its splits in a folder, .apks or .xapk."""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path, PurePosixPath

from atuad.apk.archive import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, Archive, refuse_above
from atuad.apk.xml import Element, parse_xml
from atuad.cache import cached, content_key
from atuad.errors import InputError
from atuad.terminal import plain

MANIFEST = "AndroidManifest.xml"
MAX_SPLITS = 500
_UNPACKED_FORMAT = "1"
_PACKAGE_NAME = re.compile(r"[A-Za-z]\w*(\.[A-Za-z]\w*)*", re.ASCII)


@dataclass(frozen=True)
class Part:
    """One APK file."""

    archive: Archive
    manifest: Element

    @property
    def split(self) -> str:
        """Empty for the base."""
        return self.manifest.string("split") or ""


def open_parts(path: Path) -> list[Part]:
    """The base, then the splits by name."""
    label = plain(path)
    archives = _open_folder(path, label) if path.is_dir() else _open_file(path, label)
    refuse_above(
        label, "the unpacked size", sum(each.unpacked_bytes for each in archives), MAX_UNPACKED_BYTES
    )
    parts = sorted(map(_read_part, archives), key=lambda part: part.split)
    _check_one_app(parts, label)
    return parts


def _open_folder(folder: Path, label: str) -> list[Archive]:
    try:
        files = sorted(file for file in folder.iterdir() if _is_apk_name(file.name))
        size = sum(file.stat().st_size for file in files)
    except OSError as error:
        raise InputError(f"cannot read {plain(error.filename)}: {error.strerror}") from error
    if not files:
        raise InputError(f"{label} is a folder with no .apk file in it")
    _check_count(len(files), label)
    refuse_above(label, "the split set", size, MAX_FILE_BYTES)
    return [Archive(file) for file in files]


def _open_file(path: Path, label: str) -> list[Archive]:
    archive = Archive(path)
    if MANIFEST in archive.entries:
        return [archive]
    if _is_bundle(archive):
        from atuad.toolchain.bundles import universal_apk  # most apps need no JVM to be read

        refuse_above(label, "the unpacked size", archive.unpacked_bytes, MAX_UNPACKED_BYTES)
        return [Archive(universal_apk(path), label)]
    names = _choose_members(archive)
    if not names:
        raise InputError(f"{label} is not an APK: it has no {MANIFEST}")
    _check_count(len(names), label)

    def unpack(folder: Path) -> None:
        for index, name in enumerate(names):
            archive.extract(name, folder / _file_name(index, name))

    folder = cached("splits", content_key(_UNPACKED_FORMAT, path), unpack)
    return [
        Archive(folder / _file_name(index, name), f"{label}: {plain(name)}")
        for index, name in enumerate(names)
    ]


def is_bundle(path: Path) -> bool:
    return not path.is_dir() and _is_bundle(Archive(path))


def _is_bundle(archive: Archive) -> bool:
    marks = ("BundleConfig.pb", f"base/manifest/{MANIFEST}")
    return MANIFEST not in archive.entries and any(each in archive.entries for each in marks)


def _is_apk_name(name: str) -> bool:
    """macOS leaves a `._NAME` file beside each file that it copies or zips."""
    return name.lower().endswith(".apk") and not name.startswith("._")


def _choose_members(archive: Archive) -> list[str]:
    """bundletool adds standalone APKs for old devices, and variants (`_2`) of splits for newer ones."""
    names = sorted(name for name in archive.entries if _is_apk_name(PurePosixPath(name).name))
    splits = [name for name in names if name.startswith("splits/")]
    return [
        name for name in splits if re.sub(r"_\d+\.apk$", ".apk", name) not in set(splits) - {name}
    ] or names


def _file_name(index: int, member: str) -> str:
    """A member's own name is never trusted as a path."""
    return f"{index}-" + re.sub(r"[^\w.-]", "_", PurePosixPath(member).name, flags=re.ASCII)[-100:]


def _check_count(count: int, label: str) -> None:
    if count > MAX_SPLITS:
        raise InputError(f"{label} holds {count:,} APKs, above the limit of {MAX_SPLITS}")


def _read_part(archive: Archive) -> Part:
    if MANIFEST not in archive.entries:
        raise InputError(f"{archive.label} is not an APK: it has no {MANIFEST}")
    label = f"{archive.label}: {MANIFEST}"
    root = parse_xml(archive.read(MANIFEST), label)
    if root.tag != "manifest" or not _PACKAGE_NAME.fullmatch(root.string("package") or ""):
        raise InputError(f"{label} is malformed: it has no valid package name")
    return Part(archive, root)


def _check_one_app(parts: list[Part], label: str) -> None:
    base = parts[0]
    if base.split:
        raise InputError(
            f"{label} has the split {plain(base.split)} but no base APK; "
            "give a folder that holds the base and its splits"
        )
    for previous, part in pairwise(parts):
        pair = f"{previous.archive.label} and {part.archive.label}"
        if part.split == previous.split:
            what = f"the split {plain(part.split)}" if part.split else "base APKs"
            raise InputError(f"{label} is not one app: {pair} are both {what}")
        for attribute, what in (("package", "packages"), ("android:versionCode", "versions")):
            if part.manifest.attributes.get(attribute) != previous.manifest.attributes.get(attribute):
                raise InputError(f"{label} is not one app: {pair} are of different {what}")
