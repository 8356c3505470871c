"""Adds elements to a compiled XML file, and leaves every other node as it is.

The file is a chunk that holds a pool of strings, a table of attribute ids, and one chunk for each start
or end tag. Nodes name strings by index, so new strings go last and nothing is renumbered. Android
knows an attribute by the id at its name's index, so the table is padded with zeros up to there.
"""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

_ANDROID_NAMESPACE = "http://schemas.android.com/apk/res/android"
_STRING_POOL, _DOCUMENT, _START_TAG, _END_TAG, _ATTRIBUTE_IDS = 0x0001, 0x0003, 0x0102, 0x0103, 0x0180
_SORTED_FLAG, _UTF8_FLAG = 0x001, 0x100
_STRING, _INTEGER, _BOOLEAN = 0x03, 0x10, 0x12
_NONE = _TRUE = 0xFFFFFFFF

_CHUNK = struct.Struct("<HHI")  # type, header size, size
_POOL = struct.Struct("<5I")  # strings, styles, flags, where the strings start, where the styles start
_NODE = struct.pack("<II", 0, _NONE)  # line number, comment
_ATTRIBUTE = struct.Struct("<IIIHxBI")  # namespace, name, raw text, size of the value, its type, its data
_TAG = struct.Struct("<IIHHH6x")  # namespace, name, where the attributes start, their size, their count
_VALUE_BYTES = 8


@dataclass(frozen=True)
class Attribute:
    """One of Android's own."""

    name: str
    id: int
    value: str | bool | int


def add_children(document: bytes, parent: str, tag: str, children: Sequence[Sequence[Attribute]]) -> bytes:
    """Append elements to the root's first child named `parent`. Raises `ValueError` for a malformed file."""
    try:
        chunks = list(_chunks(document))
        pool = _Pool(_first(chunks, _STRING_POOL), _first(chunks, _ATTRIBUTE_IDS))
        nodes = [chunk for chunk in chunks if _type(chunk) not in (_STRING_POOL, _ATTRIBUTE_IDS)]
        end = _find_end_tag(nodes, pool, parent)
    except (struct.error, IndexError) as error:
        raise ValueError("one of its parts points outside it") from error
    nodes[end:end] = [_element(pool, tag, attributes) for attributes in children]
    return _chunk(_DOCUMENT, b"", pool.encode() + b"".join(nodes))


def _chunk(type_: int, header: bytes, body: bytes) -> bytes:
    header_size = _CHUNK.size + len(header)
    return _CHUNK.pack(type_, header_size, header_size + len(body)) + header + body


def _chunks(document: bytes) -> Iterator[bytes]:
    _, offset, end = _CHUNK.unpack_from(document)
    while offset + _CHUNK.size <= min(end, len(document)):
        size = _CHUNK.unpack_from(document, offset)[2]
        if size < _CHUNK.size:
            raise ValueError("it has a chunk without a size")
        yield document[offset : offset + size]
        offset += size


def _type(chunk: bytes) -> int:
    return int.from_bytes(chunk[:2], "little")


def _body(chunk: bytes) -> bytes:
    return chunk[int.from_bytes(chunk[2:4], "little") :]


def _first(chunks: Sequence[bytes], type_: int) -> bytes:
    return next((chunk for chunk in chunks if _type(chunk) == type_), b"")


def _words(data: bytes, count: int) -> list[int]:
    return list(struct.unpack_from(f"<{count}I", data))


class _Pool:
    """The strings, and the attribute id that goes with each."""

    def __init__(self, strings: bytes, ids: bytes) -> None:
        count, style_count, self._flags, start, style_start = _POOL.unpack_from(strings, _CHUNK.size)
        offsets = _words(_body(strings), count + style_count)
        self._offsets, self._style_offsets = offsets[:count], offsets[count:]
        self._text = bytearray(strings[start : style_start if style_count else None])
        self._styles = strings[style_start:] if style_count else b""
        self._ids = _words(_body(ids), len(_body(ids)) // 4)[:count]
        self._added: dict[tuple[str, int], int] = {}

    def holds(self, index: int, text: str) -> bool:
        return self._text.startswith(self._encode(text), self._offsets[index])

    def add(self, text: str, attribute_id: int = 0) -> int:
        if (text, attribute_id) not in self._added:
            index = self._added[text, attribute_id] = len(self._offsets)
            self._offsets.append(len(self._text))
            self._text += self._encode(text)
            if attribute_id:
                self._ids += [0] * (index - len(self._ids)) + [attribute_id]
        return self._added[text, attribute_id]

    def index(self, text: str) -> int:
        """Like `add`, but reuse a string. Tools match a namespace to its declaration by index."""
        found = [index for index in range(len(self._offsets)) if self.holds(index, text)]
        return found[0] if found else self.add(text)

    def encode(self) -> bytes:
        offsets = [*self._offsets, *self._style_offsets]
        text = self._text + bytes(-len(self._text) % 4)
        start = _CHUNK.size + _POOL.size + 4 * len(offsets)
        style_start = start + len(text) if self._style_offsets else 0
        flags = self._flags & ~_SORTED_FLAG
        header = _POOL.pack(len(self._offsets), len(self._style_offsets), flags, start, style_start)
        strings = _chunk(
            _STRING_POOL, header, struct.pack(f"<{len(offsets)}I", *offsets) + text + self._styles
        )
        return strings + _chunk(_ATTRIBUTE_IDS, b"", struct.pack(f"<{len(self._ids)}I", *self._ids))

    def _encode(self, text: str) -> bytes:
        utf16, utf8 = text.encode("utf-16-le"), text.encode()
        if len(utf8) > 0x7FFF:
            raise ValueError("a name in it is too long")
        if not self._flags & _UTF8_FLAG:
            return struct.pack("<H", len(utf16) // 2) + utf16 + b"\0\0"
        lengths = (
            bytes([n]) if n < 0x80 else struct.pack(">H", 0x8000 | n) for n in (len(utf16) // 2, len(utf8))
        )
        return b"".join(lengths) + utf8 + b"\0"


def _find_end_tag(nodes: Sequence[bytes], pool: _Pool, name: str) -> int:
    depth, inside = 0, False
    for position, node in enumerate(nodes):
        if _type(node) == _START_TAG:
            depth += 1
            inside |= depth == 2 and pool.holds(_words(_body(node), 2)[1], name)
        elif _type(node) == _END_TAG:
            if inside and depth == 2:
                return position
            depth -= 1
    raise ValueError(f"it has no <{name}>")


def _element(pool: _Pool, tag: str, attributes: Sequence[Attribute]) -> bytes:
    name = pool.add(tag)
    # Android walks the attributes once, in the order of their ids.
    encoded = [_attribute(pool, each) for each in sorted(attributes, key=lambda each: each.id)]
    start = _TAG.pack(_NONE, name, _TAG.size, _ATTRIBUTE.size, len(encoded)) + b"".join(encoded)
    return _chunk(_START_TAG, _NODE, start) + _chunk(_END_TAG, _NODE, struct.pack("<II", _NONE, name))


def _attribute(pool: _Pool, attribute: Attribute) -> bytes:
    namespace, name = pool.index(_ANDROID_NAMESPACE), pool.add(attribute.name, attribute.id)
    match attribute.value:
        case str(text):
            raw, type_, data = pool.add(text), _STRING, pool.add(text)
        case bool(flag):
            raw, type_, data = _NONE, _BOOLEAN, _TRUE if flag else 0
        case number:
            raw, type_, data = _NONE, _INTEGER, number
    return _ATTRIBUTE.pack(namespace, name, raw, _VALUE_BYTES, type_, data)
