"""Finds every instruction of a dex file at once, as arrays.

Decoding the libraries of an app in Python takes seconds. But instructions vary in length, so where one starts
is known only from the one before it. This steps through all methods side by side: each round finds the next
instruction of every method that has one left.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from atuad.apk.dexfile import Cursor, DexFile
from atuad.apk.keys import Keys, KeyTables, Positions
from atuad.apk.opcodes import OPCODES, Kind, Opcode

_CODE_HEADER_UNITS = 8
_PACKED_SWITCH, _SPARSE_SWITCH, _ARRAY_DATA = 0x0100, 0x0200, 0x0300
_MAX_LEB_BYTES = 5
_PADDING = bytes(16)  # so that the operands of the last instruction can be read without a check
_CONST, _CONST_HIGH16, _CONST_STRING_JUMBO = 0x14, 0x15, 0x1B


class Operand(IntEnum):
    """What an instruction names."""

    NONE = 0
    STRING = 1
    TYPE = 2
    FIELD = 3
    METHOD = 4
    NUMBER = 5
    """A 32-bit constant that is too large for the short forms, as every resource id is."""


def _operand_of(opcode: Opcode | None) -> Operand:
    if opcode is None or opcode.kind in (Kind.INVOKE_DYNAMIC, Kind.CONST_OTHER):
        return Operand.NONE
    if opcode.value in (_CONST, _CONST_HIGH16):
        return Operand.NUMBER
    if "c" not in opcode.format:
        return Operand.NONE
    if opcode.kind in (Kind.INSTANCE_GET, Kind.INSTANCE_PUT, Kind.STATIC_GET, Kind.STATIC_PUT):
        return Operand.FIELD
    return {Kind.CONST_STRING: Operand.STRING, Kind.INVOKE: Operand.METHOD}.get(opcode.kind, Operand.TYPE)


_OPERANDS = np.array([_operand_of(OPCODES.get(value)) for value in range(256)], np.uint8)
LENGTHS = np.array([int(OPCODES[value].format[0]) if value in OPCODES else 1 for value in range(256)])


@dataclass(frozen=True)
class Members:
    """What the classes of a dex file declare, by position in its tables."""

    fields: Positions
    methods: Positions
    access: Positions
    code_offsets: Positions


@dataclass(frozen=True)
class Instructions:
    """Those of all methods, in order. Switch and array tables count as instructions."""

    method: NDArray[np.int32]
    """The position in `Members.methods`."""
    start: NDArray[np.int32]
    """In 16-bit units from the start of the file."""
    operand: NDArray[np.uint8]
    index: NDArray[np.uint32]
    """The operand's position in its table, or the number itself."""
    key: Keys


def code_units(dex: DexFile) -> NDArray[np.uint16]:
    return np.frombuffer(dex.data + _PADDING, "<u2", (len(dex.data) + len(_PADDING)) // 2)


def read_members(dex: DexFile) -> Members:
    offsets = np.array([each[6] for each in dex.class_definitions() if each[6]], np.intp)
    if not len(offsets):
        return Members(*[offsets] * 4)
    numbers, heads = _read_class_data(dex, offsets)
    static, instance, direct, virtual = (numbers[heads + position] for position in range(4))
    first_field = heads + 4
    first_method = first_field + 2 * (static + instance)
    _, fields = _read_lists(numbers, [first_field, first_field + 2 * static], [static, instance], 2)
    at, methods = _read_lists(numbers, [first_method, first_method + 3 * direct], [direct, virtual], 3)
    return Members(fields, methods, numbers[at + 1], numbers[at + 2])


def _read_class_data(dex: DexFile, offsets: Positions) -> tuple[Positions, Positions]:
    """Class data is nothing but LEB128 numbers. Gives all of them, and where each class's begin."""
    low, last = offsets.min(), Cursor(dex.data, int(offsets.max()))
    members = sum(last.unsigned() for _ in range(4))
    octets = np.frombuffer(dex.data[low : last.offset + 3 * _MAX_LEB_BYTES * members] + _PADDING, np.uint8)
    is_start = np.append(True, octets[: -len(_PADDING)] < 0x80)
    is_start[offsets - low] = True
    starts = np.flatnonzero(is_start)
    numbers, unfinished = np.zeros(len(starts), np.intp), np.arange(len(starts))
    for position in range(_MAX_LEB_BYTES):
        octet = octets[starts[unfinished] + position].astype(np.intp)
        numbers[unfinished] |= (octet & 0x7F) << 7 * position
        unfinished = unfinished[octet >= 0x80]
    return numbers, np.searchsorted(starts, offsets - low)


def _read_lists(
    numbers: Positions, starts: list[Positions], sizes: list[Positions], width: int
) -> tuple[Positions, Positions]:
    """Where each entry lies, and its index, which is stored as the difference from the entry before."""
    start, size = np.concatenate(starts), np.concatenate(sizes)
    if size.sum() > len(numbers):
        raise ValueError("the classes have more members than their data can hold")
    first = np.repeat(np.cumsum(size) - size, size)
    at = np.repeat(start, size) + width * (np.arange(len(first)) - first)
    sums = np.cumsum(numbers[at])
    return at, sums - sums[first] + numbers[at][first]


def scan_instructions(dex: DexFile, members: Members, tables: KeyTables) -> Instructions:
    units = code_units(dex)
    method, start = _find_starts(units, members.code_offsets // 2)
    opcode = units[start] & 0xFF
    operand, index = _OPERANDS[opcode], units[start + 1].astype(np.uint32)
    wide = (opcode == _CONST) | (opcode == _CONST_STRING_JUMBO)
    index[wide] |= units[start[wide] + 2].astype(np.uint32) << 16
    index[opcode == _CONST_HIGH16] <<= 16
    key = np.where(operand == Operand.NUMBER, index, 0).astype(np.uint64)
    for kind, table in (
        (Operand.STRING, tables.strings),
        (Operand.TYPE, tables.types),
        (Operand.FIELD, tables.fields),
        (Operand.METHOD, tables.methods),
    ):
        chosen = np.flatnonzero(operand == kind)
        key[chosen] = table[index[chosen]]
    return Instructions(method, start, operand, index, key)


def table_length(units: NDArray[np.uint16], at: int) -> int:
    """Of the switch or array table that starts there."""
    kind, first, second, third = units[at : at + 4].tolist()
    if kind == _ARRAY_DATA:
        return int(4 + (first * (second | third << 16) + 1) // 2)
    return int(4 + 2 * first if kind == _PACKED_SWITCH else 2 + 4 * first)


def is_table(first_units: NDArray[np.uint16]) -> NDArray[np.bool_]:
    found: NDArray[np.bool_] = _IS_TABLE[first_units]
    return found


_IS_TABLE = np.isin(np.arange(0x10000), (_PACKED_SWITCH, _SPARSE_SWITCH, _ARRAY_DATA))
_STEPS = np.where(_IS_TABLE, 0, LENGTHS[np.arange(0x10000) & 0xFF])


def _find_starts(units: NDArray[np.uint16], items: Positions) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    active = np.flatnonzero(items)
    at = items[active] + _CODE_HEADER_UNITS
    end = at + (units[at - 2] | units[at - 1].astype(np.intp) << 16)
    counts, rounds = np.zeros(len(items), np.intp), []
    while len(active):
        rounds.append((active, at))
        counts[active] = len(rounds)
        step = _STEPS[units[at]]
        if not step.all():
            for position in np.flatnonzero(step == 0):
                step[position] = table_length(units, at[position])
        at = at + step
        if not (going := at < end).all():
            active, at, end = active[going], at[going], end[going]
    first, start = np.cumsum(counts) - counts, np.zeros(counts.sum(), np.int32)
    for number, (methods, positions) in enumerate(rounds):
        start[first[methods] + number] = positions
    return np.repeat(np.arange(len(items), dtype=np.int32), counts), start
