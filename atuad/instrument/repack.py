"""Copies an APK with some entries replaced, added or dropped. Signing aligns it afterwards.

Kept entries are copied as raw bytes, which `zipfile` cannot do. That is quick, and each keeps its
compression: Android maps stored resources, media and native libraries straight from the file.
"""

import struct
import zipfile
import zlib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import BinaryIO

from atuad.apk.archive import Archive
from atuad.errors import InputError
from atuad.terminal import plain

_MAX_ENTRIES = 0xFFFF - 16  # Android reads no ZIP64, and the signature needs a few
_QUICK_COMPRESSION = 1
_COPY_BYTES = 1 << 20
_ZIP_VERSION, _UTF8_NAME_FLAG, _FIRST_DAY_OF_1981 = 20, 0x800, 0x0221

_LOCAL, _CENTRAL, _END = b"PK\x03\x04", b"PK\x01\x02", b"PK\x05\x06"
# Both headers have: version, flags, method, time, date, CRC-32, two sizes, lengths of name and extra field.
_ENTRY = struct.Struct("<5H3I2H")


def repack(source: Archive, destination: Path, changes: Mapping[str, Path], dropped: Collection[str]) -> None:
    kept = [name for name in source.entries if name not in changes and name not in dropped]
    if len(kept) + len(changes) > _MAX_ENTRIES:
        raise InputError(f"{source.label} has too many entries to sign: at most {_MAX_ENTRIES:,} fit")
    with source.path.open("rb") as original, destination.open("wb") as file:
        writer = _ZipWriter(file)
        for name, content in changes.items():
            # An app that runs its code straight from the APK needs every dex file stored, also a new one.
            like = source.entries.get(name) or source.entries.get("classes.dex")
            writer.add(name, content.read_bytes(), like.compress_type if like else zipfile.ZIP_DEFLATED)
        for name in kept:
            try:
                writer.copy(source.entries[name], original)
            except EOFError as error:
                raise InputError(f"{source.label} is damaged: {plain(name)} cannot be read") from error
        writer.finish()


class _ZipWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._directory: list[bytes] = []

    def add(self, name: str, content: bytes, method: int) -> None:
        stored = method == zipfile.ZIP_STORED
        data = content if stored else zlib.compress(content, _QUICK_COMPRESSION, wbits=-zlib.MAX_WBITS)
        self._start_entry(name.encode(), method, zlib.crc32(content), len(data), len(content))
        self._file.write(data)

    def copy(self, entry: zipfile.ZipInfo, source: BinaryIO) -> None:
        source.seek(max(0, entry.header_offset))
        if _read(source, len(_LOCAL)) != _LOCAL:
            raise EOFError
        *_, name_length, extra_length = _ENTRY.unpack(_read(source, _ENTRY.size))
        name = _read(source, name_length + extra_length)[:name_length]
        self._start_entry(name, entry.compress_type, entry.CRC, entry.compress_size, entry.file_size)
        for done in range(0, entry.compress_size, _COPY_BYTES):
            self._file.write(_read(source, min(_COPY_BYTES, entry.compress_size - done)))

    def finish(self) -> None:
        directory, count = b"".join(self._directory), len(self._directory)
        end = _END + struct.pack("<4xHHII2x", count, count, len(directory), self._file.tell())
        self._file.write(directory + end)

    def _start_entry(self, name: bytes, method: int, crc: int, packed_size: int, size: int) -> None:
        flags = 0 if name.isascii() else _UTF8_NAME_FLAG
        header = _ENTRY.pack(
            _ZIP_VERSION, flags, method, 0, _FIRST_DAY_OF_1981, crc, packed_size, size, len(name), 0
        )
        place = struct.pack("<10xI", self._file.tell())  # after the comment's length and the attributes
        self._directory.append(_CENTRAL + struct.pack("<H", _ZIP_VERSION) + header + place + name)
        self._file.write(_LOCAL + header + name)


def _read(source: BinaryIO, count: int) -> bytes:
    data = source.read(count)
    if len(data) < count:
        raise EOFError
    return data
