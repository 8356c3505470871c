"""The constants that a dex file encodes outside instructions: static values, annotations, call sites."""

import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from atuad.apk.dexfile import Cursor, DexFile
from atuad.apk.names import FieldRef, MethodRef

_LAST_FIELD_HANDLE_KIND = 3

_Member: TypeAlias = FieldRef | MethodRef
Constant: TypeAlias = "int | float | str | _Member | MethodHandle | Annotation | tuple[Constant, ...] | None"
"""A class and a method type are given as descriptors, an enum constant as its field."""


@dataclass(frozen=True, slots=True)
class Annotation:
    type: str
    values: Mapping[str, Constant]


@dataclass(frozen=True, slots=True)
class MethodHandle:
    kind: int
    member: _Member


@dataclass(frozen=True, slots=True)
class CallSite:
    """The operand of `invoke-custom`: the bootstrap method, a name, a method type, further arguments."""

    arguments: tuple[Constant, ...]


def read_array(dex: DexFile, cursor: Cursor) -> tuple[Constant, ...]:
    return tuple(_read_constant(dex, cursor) for _ in range(cursor.unsigned()))


def read_annotations(dex: DexFile, offset: int) -> dict[str, Annotation]:
    """An annotation set, by type."""
    if not offset:
        return {}
    starts = struct.unpack_from(f"<{dex.word(offset)}I", dex.data, offset + 4)
    found = (_read_annotation(dex, Cursor(dex.data, start + 1)) for start in starts)
    return {annotation.type: annotation for annotation in found}


def read_call_site(dex: DexFile, index: int) -> CallSite:
    return CallSite(read_array(dex, Cursor(dex.data, dex.call_site_offset(index))))


def read_method_handle(dex: DexFile, index: int) -> MethodHandle:
    kind, member = dex.method_handle(index)
    return MethodHandle(kind, dex.field(member) if kind <= _LAST_FIELD_HANDLE_KIND else dex.method(member))


def read_method_type(dex: DexFile, index: int) -> str:
    parameters, returns = dex.prototype(index)
    return f"({''.join(parameters)}){returns}"


def _read_annotation(dex: DexFile, cursor: Cursor) -> Annotation:
    type_ = dex.type(cursor.unsigned())
    return Annotation(
        type_, {dex.string(cursor.unsigned()): _read_constant(dex, cursor) for _ in range(cursor.unsigned())}
    )


def _read_constant(dex: DexFile, cursor: Cursor) -> Constant:
    argument, tag = divmod(cursor.byte(), 32)
    match tag:
        case 0x1C:
            return read_array(dex, cursor)
        case 0x1D:
            return _read_annotation(dex, cursor)
        case 0x1E:
            return None
        case 0x1F:
            return bool(argument)
    raw = cursor.take(argument + 1)
    index = int.from_bytes(raw, "little")
    match tag:
        case 0x00 | 0x02 | 0x04 | 0x06:
            return int.from_bytes(raw, "little", signed=True)
        case 0x03:
            return index
        case 0x10:
            return float(struct.unpack("<f", raw.rjust(4, b"\0"))[0])
        case 0x11:
            return float(struct.unpack("<d", raw.rjust(8, b"\0"))[0])
        case 0x15:
            return read_method_type(dex, index)
        case 0x16:
            return read_method_handle(dex, index)
        case 0x17:
            return dex.string(index)
        case 0x18:
            return dex.type(index)
        case 0x19 | 0x1B:
            return dex.field(index)
        case 0x1A:
            return dex.method(index)
    raise ValueError(f"unknown kind of constant {tag:#x}")
