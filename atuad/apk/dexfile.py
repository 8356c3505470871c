"""One dex file's tables of strings, types, fields and methods, each entry decoded on first use.

androguard can read dex files too, but it decodes all of one at once, which takes seconds for a library-laden
app whose own methods are a tenth of the file. A test checks this reader's instructions against androguard's.
"""

import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from atuad.apk.names import FieldRef, MethodRef
from atuad.errors import InputError

NO_INDEX = 0xFFFFFFFF
_HEADER_BYTES = 0x70
_CALL_SITES, _METHOD_HANDLES = 7, 8


class Cursor:
    """Reads the variable-length parts of a dex file."""

    __slots__ = ("data", "offset")

    def __init__(self, data: bytes, offset: int) -> None:
        self.data, self.offset = data, offset

    def take(self, count: int) -> bytes:
        self.offset += count
        return self.data[self.offset - count : self.offset]

    def byte(self) -> int:
        self.offset += 1
        return self.data[self.offset - 1]

    def unsigned(self) -> int:
        """A LEB128 number."""
        value = 0
        for shift in (0, 7, 14, 21, 28):
            byte = self.data[self.offset]
            self.offset += 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return value

    def signed(self) -> int:
        start = self.offset
        value = self.unsigned()
        bits = 7 * (self.offset - start)
        return value - (1 << bits) if value >> (bits - 1) else value


class DexFile:
    def __init__(self, data: bytes, label: str) -> None:
        """`label` names the file in messages: `app.apk: classes2.dex`."""
        self.data, self.label = data, label
        if len(data) < _HEADER_BYTES or not data.startswith(b"dex\n"):
            raise InputError(f"{label} is not a dex file; the app may be packed or encrypted")
        if zlib.adler32(memoryview(data)[12:]) != int.from_bytes(data[8:12], "little"):
            raise InputError(f"{label} is damaged: its checksum is wrong")
        sections = struct.unpack_from("<13I", data, 0x34)
        self._map = sections[0]
        self._strings, self._types, self._protos, self._fields, self._methods, self._classes = sections[2::2]
        self._class_count = sections[11]
        self.string: Callable[[int], str] = cache(self._string)
        self.type: Callable[[int], str] = cache(self._type)
        self.prototype: Callable[[int], tuple[tuple[str, ...], str]] = cache(self._prototype)
        self.field: Callable[[int], FieldRef] = cache(self._field)
        self.method: Callable[[int], MethodRef] = cache(self._method)

    @contextmanager
    def reading(self, what: str) -> Iterator[None]:
        """Offsets and indexes are not checked one by one; a bad one surfaces as one of these errors."""
        try:
            yield
        except (struct.error, LookupError, ValueError, RecursionError) as error:
            raise InputError(f"{self.label} is damaged: cannot read {what!r}") from error

    def class_definitions(self) -> Iterator[tuple[int, ...]]:
        for index in range(self._class_count):
            yield struct.unpack_from("<8I", self.data, self._classes + 32 * index)

    def word(self, offset: int) -> int:
        value: int = struct.unpack_from("<I", self.data, offset)[0]
        return value

    def type_list(self, offset: int) -> tuple[str, ...]:
        if not offset:
            return ()
        return tuple(map(self.type, struct.unpack_from(f"<{self.word(offset)}H", self.data, offset + 4)))

    def call_site_offset(self, index: int) -> int:
        return self.word(self._section(_CALL_SITES) + 4 * index)

    def method_handle(self, index: int) -> tuple[int, int]:
        """The handle's kind, and the index of its field or method."""
        kind, member = struct.unpack_from("<H2xH", self.data, self._section(_METHOD_HANDLES) + 8 * index)
        return kind, member

    def _section(self, wanted: int) -> int:
        items = self.data[self._map + 4 : self._map + 4 + 12 * self.word(self._map)]
        offsets: dict[int, int] = dict(struct.iter_unpack("<H6xI", items))
        return offsets[wanted]

    def _string(self, index: int) -> str:
        cursor = Cursor(self.data, self.word(self._strings + 4 * index))
        cursor.unsigned()
        raw = self.data[cursor.offset : self.data.index(0, cursor.offset)]
        if raw.isascii():
            return raw.decode("ascii")
        # Modified UTF-8 spells NUL in two bytes, and characters past U+FFFF as surrogate pairs.
        halves = raw.replace(b"\xc0\x80", b"\0").decode("utf-8", "surrogatepass")
        return halves.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")

    def _type(self, index: int) -> str:
        return self.string(self.word(self._types + 4 * index))

    def _prototype(self, index: int) -> tuple[tuple[str, ...], str]:
        returns, parameters = struct.unpack_from("<4xII", self.data, self._protos + 12 * index)
        return self.type_list(parameters), self.type(returns)

    def _field(self, index: int) -> FieldRef:
        owner, type_, name = struct.unpack_from("<HHI", self.data, self._fields + 8 * index)
        return FieldRef(self.type(owner), self.string(name), self.type(type_))

    def _method(self, index: int) -> MethodRef:
        owner, prototype, name = struct.unpack_from("<HHI", self.data, self._methods + 8 * index)
        return MethodRef(self.type(owner), self.string(name), *self.prototype(prototype))
