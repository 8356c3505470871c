"""One version of an app."""

import copy
import hashlib
import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from atuad.apk.archive import MAX_CODE_BYTES, Archive, refuse_above
from atuad.apk.code import Code
from atuad.apk.dexfile import DexFile
from atuad.apk.index import CodeIndex
from atuad.apk.manifest import Manifest, read_manifest
from atuad.apk.resources import Resources
from atuad.apk.splits import Part, is_bundle, open_parts
from atuad.apk.values import Bag, Reference, Value
from atuad.cache import file_sha256
from atuad.errors import InputError
from atuad.terminal import plain


class App:
    def __init__(self, path: Path, parts: Sequence[Part]) -> None:
        self._path, self._parts = path, parts
        self._archives = [part.archive for part in parts]
        size = sum(each.entries[name].file_size for each in self._archives for name in dex_names(each))
        refuse_above(plain(path), "the code", size, MAX_CODE_BYTES)

    def __repr__(self) -> str:
        return f"<App {self.package} from {self._path}>"

    @property
    def path(self) -> Path:
        """The file or folder that was given."""
        return self._path

    @property
    def files(self) -> tuple[Path, ...]:
        """The APK, or the base and then its splits."""
        return tuple(archive.path for archive in self._archives)

    @cached_property
    def is_bundle(self) -> bool:
        """Then `files` is the APK that was made from it, which has our signature and not the store's."""
        return is_bundle(self._path)

    @property
    def package(self) -> str:
        return self._parts[0].manifest.string("package") or ""

    @property
    def version_code(self) -> int:
        return self.manifest.version_code

    @property
    def version_name(self) -> str:
        return self.manifest.version_name

    @cached_property
    def sha256(self) -> str:
        """The APK's or the bundle's own. A split set has the same one in whichever form it comes."""
        digests = [file_sha256(file) for file in ([self._path] if self.is_bundle else self.files)]
        return digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()

    @cached_property
    def manifest(self) -> Manifest:
        return read_manifest([part.manifest for part in self._parts], self._resolve)

    @cached_property
    def resources(self) -> Resources:
        return Resources(self._archives)

    @cached_property
    def code(self) -> Code:
        return Code(
            DexFile(archive.read(name), f"{archive.label}: {name}")
            for archive in self._archives
            for name in dex_names(archive)
        )

    @cached_property
    def index(self) -> CodeIndex:
        return CodeIndex(self.code)

    @property
    def archives(self) -> Sequence[Archive]:
        """The base, then its splits."""
        return self._archives

    @property
    def checksums(self) -> dict[str, int]:
        """The CRC-32 of each file in the app, by its path in the APK."""
        return {name: entry.CRC for each in reversed(self._archives) for name, entry in each.entries.items()}

    def starting_at(self, name: str) -> "App":
        """The same app with another launcher: `com.x.Main`, `.Main`, `Main` or `com.x/.Main`."""
        wanted = name.strip().removeprefix(f"{self.package}/")
        usable = [each for each in self.manifest.activities if each.exported and each.enabled]
        found = [each for each in self.manifest.activities if each.name in (wanted, self.package + wanted)]
        found = found or [
            each for each in self.manifest.activities if each.name.endswith(f".{wanted.lstrip('.')}")
        ]
        if len(found) == 1 and found[0] not in usable:  # an alias may be the way into it
            found = [each for each in usable if each.class_name == found[0].class_name][:1] or found
        if len(found) != 1 or found[0] not in usable:
            problem = "is not exported and enabled in" if len(found) == 1 else "names several activities of"
            offered = ", ".join(
                plain(each.name) for each in (found if found[1:] else self.manifest.launchers)
            )
            raise InputError(
                f"--launcher {plain(name)} {problem if found else 'is no activity of'} {plain(self._path)}"
                + (f"; try one of {offered}" if offered else "")
            )
        other = copy.copy(self)
        other.manifest = replace(self.manifest, chosen_launcher=found[0])
        return other

    def _resolve(self, value: Value) -> Value | Bag:
        """Most manifests can be read without the resource table."""
        return self.resources.resolve(value) if isinstance(value, Reference) else value


def dex_names(archive: Archive) -> list[str]:
    """The dex files that Android loads: it stops at the first gap in their numbers."""
    names = (f"classes{number if number > 1 else ''}.dex" for number in itertools.count(1))
    return list(itertools.takewhile(archive.entries.__contains__, names))


def load_app(path: Path) -> App:
    """Open an APK, an .aab, or a split set: a folder, an .apks or an .xapk. Blocks; raises `InputError`."""
    return App(path, open_parts(path))


def require_same_package(new: App, base: App) -> None:
    if new.package != base.package:
        raise InputError(
            f"these are two different apps: {plain(base.path)} is {base.package} "
            f"and {plain(new.path)} is {new.package}"
        )
