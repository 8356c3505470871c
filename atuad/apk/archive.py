"""A ZIP file that is checked against our limits before anything in it is unpacked."""

import os
import struct
import weakref
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from shutil import copyfileobj

from atuad.errors import InputError
from atuad.terminal import plain

MIB = 1 << 20
MAX_FILE_BYTES = 2048 * MIB
MAX_UNPACKED_BYTES = 4096 * MIB
MAX_ENTRIES = 200_000
MAX_PARSED_ENTRY_BYTES = 128 * MIB
"""For what is read into memory: a dex file, the resource table, an XML file."""
MAX_CODE_BYTES = 512 * MIB

_LOCAL_HEADER_BYTES = 30
_ZIP64_END = struct.Struct("<4s28xQ")
_ZIP64_END_FROM_END_RECORD = 76
_TAIL_BYTES = 0x10000 + 22 + _ZIP64_END_FROM_END_RECORD
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError, ValueError)


def refuse_above(label: str, what: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{label}: {what} is {-(-size // MIB):,} MiB, above the limit of {limit // MIB:,} MiB"
        )


class Archive:
    """Stays open while it is in use, so that replacing the file does not change what is read later."""

    def __init__(self, path: Path, label: str | None = None) -> None:
        self.path, self.label = path, label or plain(path)
        try:
            self._check_before_listing()
            self._zip = zipfile.ZipFile(path)
        except OSError as error:
            raise InputError(f"cannot read {self.label}: {error.strerror}") from error
        except _ZIP_ERRORS as error:
            raise InputError(f"{self.label} is damaged: its list of entries cannot be read") from error
        weakref.finalize(self, self._zip.close)
        listed = self._zip.infolist()
        self._check_entry_count(len(listed))
        self.unpacked_bytes = sum(entry.file_size for entry in listed)
        refuse_above(self.label, "the unpacked size", self.unpacked_bytes, MAX_UNPACKED_BYTES)
        self.entries: Mapping[str, zipfile.ZipInfo] = {entry.filename: entry for entry in listed}

    def read(self, name: str) -> bytes:
        entry = self.entries[name]
        refuse_above(self.label, plain(name), entry.file_size, MAX_PARSED_ENTRY_BYTES)
        with self._unpacking(name), self._zip.open(entry) as source:
            return source.read(entry.file_size + 1)  # a bare read() would inflate past a false size

    def read_start(self, name: str, size: int) -> bytes:
        with self._unpacking(name), self._zip.open(name) as source:
            return source.read(size)

    def data_offset(self, name: str) -> int:
        """Where the entry's bytes begin in the file."""
        start = self.entries[name].header_offset
        with self._unpacking(name), self.path.open("rb") as file:
            lengths = struct.unpack("<26xHH", os.pread(file.fileno(), _LOCAL_HEADER_BYTES, start))
        return start + _LOCAL_HEADER_BYTES + int(sum(lengths))

    def extract(self, name: str, destination: Path) -> None:
        with destination.open("wb") as copy, self._unpacking(name), self._zip.open(name) as source:
            copyfileobj(source, copy)

    @contextmanager
    def _unpacking(self, name: str) -> Iterator[None]:
        entry = self.entries[name]
        problem = f"{self.label} is damaged: {plain(name)} cannot be unpacked"
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.header_offset < 0:
            raise InputError(problem)
        try:
            yield
        except (*_ZIP_ERRORS, RuntimeError) as error:  # RuntimeError: it asks for a password
            raise InputError(problem) from error

    def _check_before_listing(self) -> None:
        """Listing millions of entries is itself slow, so read their count from the end record."""
        if self.path.exists() and not self.path.is_file():
            raise InputError(f"{self.label} is not an APK: it is not a regular file")
        with self.path.open("rb") as file:
            start = file.read(4)
            size = file.seek(0, os.SEEK_END)
            refuse_above(self.label, "the file", size, MAX_FILE_BYTES)
            file.seek(max(0, size - _TAIL_BYTES))
            tail = file.read()
        end = tail.rfind(b"PK\x05\x06")
        if end < 0 or len(tail) - end < 22:
            if start == b"PK\x03\x04":
                raise InputError(f"{self.label} is cut off: its end is missing; copy or download it again")
            raise InputError(f"{self.label} is not an APK: it is {'not a ZIP archive' if size else 'empty'}")
        if end >= _ZIP64_END_FROM_END_RECORD:
            magic, count = _ZIP64_END.unpack_from(tail, end - _ZIP64_END_FROM_END_RECORD)
            if magic == b"PK\x06\x06":
                self._check_entry_count(count)

    def _check_entry_count(self, count: int) -> None:
        if count > MAX_ENTRIES:
            raise InputError(f"{self.label} has {count:,} entries, above the limit of {MAX_ENTRIES:,}")
