"""A method's code: decoded instructions and try ranges. Addresses count 16-bit code units."""

import struct
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

from atuad.apk.constants import read_call_site, read_method_handle, read_method_type
from atuad.apk.dexfile import Cursor, DexFile
from atuad.apk.names import FieldRef, MethodRef, is_wide
from atuad.apk.opcodes import OPCODES, Kind, Opcode

_PACKED_SWITCH, _SPARSE_SWITCH, _ARRAY_DATA = 0x0100, 0x0200, 0x0300
_BRANCHES = frozenset({Kind.IF, Kind.GOTO, Kind.SWITCH})
_CODE_HEADER_BYTES = 16


class ArrayData(NamedTuple):
    width: int
    values: tuple[int, ...]


class Instruction(NamedTuple):
    """`Kind` says which of the typed views of `operand` an instruction has."""

    address: int
    opcode: Opcode
    kind: Kind
    registers: tuple[int, ...]
    """In smali's order. A call lists both halves of a long or double; see `sources`."""
    operand: object

    @property
    def destination(self) -> int | None:
        """The register written. A call's result is written by the `move-result` after it."""
        return self.registers[0] if self.opcode.roles[:1] in ("w", "W", "x", "X") else None

    @property
    def sources(self) -> tuple[int, ...]:
        """The registers read, one for each value. For a call: the receiver, if any, then the arguments."""
        if self.kind is Kind.INVOKE:
            parameters = self.method.parameters
            if "J" not in parameters and "D" not in parameters:
                return self.registers
            receiver = self.opcode.family != "invoke-static"
            return tuple(self.registers[at] for at in _value_offsets(parameters, receiver=receiver))
        return self.registers[1:] if self.opcode.roles[:1] in ("w", "W") else self.registers

    @property
    def literal(self) -> int:
        """Signed. A float or double is given as its bits."""
        return cast(int, self.operand)

    @property
    def string(self) -> str:
        return cast(str, self.operand)

    @property
    def type(self) -> str:
        return cast(str, self.operand)

    @property
    def field(self) -> FieldRef:
        return cast(FieldRef, self.operand)

    @property
    def method(self) -> MethodRef:
        return cast(MethodRef, self.operand)

    @property
    def array_data(self) -> ArrayData:
        return cast(ArrayData, self.operand)

    @property
    def cases(self) -> Mapping[int, int]:
        """A switch's address for each key. The default is the next instruction."""
        return cast("Mapping[int, int]", self.operand)

    @property
    def targets(self) -> tuple[int, ...]:
        """The addresses that it may jump to."""
        if self.kind is Kind.SWITCH:
            return tuple(self.cases.values())
        return (self.literal,) if self.kind is Kind.IF or self.kind is Kind.GOTO else ()

    @property
    def falls_through(self) -> bool:
        return self.kind not in (Kind.GOTO, Kind.RETURN, Kind.THROW)


class Handler(NamedTuple):
    exception: str | None
    """None catches everything."""
    address: int


class TryRange(NamedTuple):
    start: int
    end: int
    """Exclusive."""
    handlers: tuple[Handler, ...]


@dataclass(frozen=True)
class Body:
    register_count: int
    parameter_registers: tuple[int, ...]
    """Where `this`, if any, and each parameter arrive."""
    instructions: tuple[Instruction, ...]
    """Without switch and array tables, which are operands, and without the padding before them."""
    tries: tuple[TryRange, ...]
    file_offset: int
    """Where address 0 lies in the dex file."""

    @cached_property
    def jump_targets(self) -> frozenset[int]:
        """The addresses of handlers, and those that a branch leads to."""
        handlers = (handler.address for covered in self.tries for handler in covered.handlers)
        branches = (each for each in self.instructions if each.kind in _BRANCHES)
        return frozenset(handlers).union(*(each.targets for each in branches))

    @cached_property
    def index_at(self) -> Mapping[int, int]:
        """The position in `instructions` of each address."""
        return {instruction.address: index for index, instruction in enumerate(self.instructions)}


def decode_body(dex: DexFile, offset: int, parameters: Sequence[str], *, receiver: bool) -> Body:
    registers, ins, try_count, size = struct.unpack_from("<HH2xH4xI", dex.data, offset)
    start = offset + _CODE_HEADER_BYTES
    units = struct.unpack_from(f"<{size}H", dex.data, start)
    arrival = tuple(registers - ins + at for at in _value_offsets(parameters, receiver=receiver))
    tries = _read_tries(dex, start + 2 * (size + size % 2), try_count) if try_count else ()
    body = Body(registers, arrival, _decode_instructions(dex, units, start), tries, start)
    if not body.instructions:
        raise ValueError("a method has code but no instructions")
    return body


def _value_offsets(parameters: Sequence[str], *, receiver: bool) -> list[int]:
    offsets, at = ([0], 1) if receiver else ([], 0)
    for parameter in parameters:
        offsets.append(at)
        at += 2 if is_wide(parameter) else 1
    return offsets


def _read_tries(dex: DexFile, offset: int, count: int) -> tuple[TryRange, ...]:
    ranges = []
    for start, length, at in struct.iter_unpack("<IHH", dex.data[offset : offset + 8 * count]):
        cursor = Cursor(dex.data, offset + 8 * count + at)
        size = cursor.signed()
        handlers = [Handler(dex.type(cursor.unsigned()), cursor.unsigned()) for _ in range(abs(size))]
        if size <= 0:
            handlers.append(Handler(None, cursor.unsigned()))
        ranges.append(TryRange(start, start + length, tuple(handlers)))
    return tuple(ranges)


def _signed(value: int, bits: int) -> int:
    return value - (1 << bits) if value >> (bits - 1) else value


def _int32(units: Sequence[int], at: int) -> int:
    return _signed(units[at] | units[at + 1] << 16, 32)


def _listed(u: Sequence[int], at: int) -> tuple[int, ...]:
    first, rest = u[at], u[at + 2]
    return (rest & 15, rest >> 4 & 15, rest >> 8 & 15, rest >> 12, first >> 8 & 15)[: first >> 12]


def _ranged(u: Sequence[int], at: int) -> tuple[int, ...]:
    return tuple(range(u[at + 2], u[at + 2] + (u[at] >> 8)))


# For each format: the registers and the raw operand of the instruction at `at`. Its first digit is its size.
_FORMATS: dict[str, Callable[[Sequence[int], int], tuple[tuple[int, ...], int]]] = {
    "10x": lambda u, at: ((), 0),
    "12x": lambda u, at: ((u[at] >> 8 & 15, u[at] >> 12), 0),
    "11n": lambda u, at: ((u[at] >> 8 & 15,), _signed(u[at] >> 12, 4)),
    "11x": lambda u, at: ((u[at] >> 8,), 0),
    "10t": lambda u, at: ((), at + _signed(u[at] >> 8, 8)),
    "20t": lambda u, at: ((), at + _signed(u[at + 1], 16)),
    "22x": lambda u, at: ((u[at] >> 8, u[at + 1]), 0),
    "21t": lambda u, at: ((u[at] >> 8,), at + _signed(u[at + 1], 16)),
    "21s": lambda u, at: ((u[at] >> 8,), _signed(u[at + 1], 16)),
    "21h": lambda u, at: ((u[at] >> 8,), _signed(u[at + 1], 16) << 16),
    "21H": lambda u, at: ((u[at] >> 8,), _signed(u[at + 1], 16) << 48),
    "21c": lambda u, at: ((u[at] >> 8,), u[at + 1]),
    "23x": lambda u, at: ((u[at] >> 8, u[at + 1] & 255, u[at + 1] >> 8), 0),
    "22b": lambda u, at: ((u[at] >> 8, u[at + 1] & 255), _signed(u[at + 1] >> 8, 8)),
    "22t": lambda u, at: ((u[at] >> 8 & 15, u[at] >> 12), at + _signed(u[at + 1], 16)),
    "22s": lambda u, at: ((u[at] >> 8 & 15, u[at] >> 12), _signed(u[at + 1], 16)),
    "22c": lambda u, at: ((u[at] >> 8 & 15, u[at] >> 12), u[at + 1]),
    "30t": lambda u, at: ((), at + _int32(u, at + 1)),
    "32x": lambda u, at: ((u[at + 1], u[at + 2]), 0),
    "31i": lambda u, at: ((u[at] >> 8,), _int32(u, at + 1)),
    "31t": lambda u, at: ((u[at] >> 8,), at + _int32(u, at + 1)),
    "31c": lambda u, at: ((u[at] >> 8,), u[at + 1] | u[at + 2] << 16),
    "35c": lambda u, at: (_listed(u, at), u[at + 1]),
    "3rc": lambda u, at: (_ranged(u, at), u[at + 1]),
    "45cc": lambda u, at: (_listed(u, at), u[at + 1] | u[at + 3] << 16),
    "4rcc": lambda u, at: (_ranged(u, at), u[at + 1] | u[at + 3] << 16),
    "51l": lambda u, at: ((u[at] >> 8,), _int32(u, at + 3) << 32 | u[at + 2] << 16 | u[at + 1]),
}


def _operand_reader(opcode: Opcode) -> Callable[[DexFile, int], object] | None:
    """How an index in an instruction becomes what it stands for."""
    if "c" not in opcode.format:
        return None
    match opcode.kind, opcode.family:
        case Kind.CONST_STRING, _:
            return lambda dex, index: dex.string(index)
        case Kind.INSTANCE_GET | Kind.INSTANCE_PUT | Kind.STATIC_GET | Kind.STATIC_PUT, _:
            return lambda dex, index: dex.field(index)
        case Kind.INVOKE, _:
            return lambda dex, index: dex.method(index)
        case _, "invoke-polymorphic":
            return lambda dex, both: (dex.method(both & 0xFFFF), read_method_type(dex, both >> 16))
        case _, "invoke-custom":
            return read_call_site
        case _, "const-method-handle":
            return read_method_handle
        case _, "const-method-type":
            return read_method_type
    return lambda dex, index: dex.type(index)


_DECODERS = {
    value: (opcode, int(opcode.format[0]), _FORMATS[opcode.format], _operand_reader(opcode))
    for value, opcode in OPCODES.items()
}


def _decode_instructions(dex: DexFile, units: Sequence[int], start: int) -> tuple[Instruction, ...]:
    found: list[Instruction] = []
    at, size = 0, len(units)
    while at < size:
        unit = units[at]
        if unit in (_PACKED_SWITCH, _SPARSE_SWITCH, _ARRAY_DATA):
            if len(found) > 1 and found[-1].kind is Kind.NOP and not found[-2].falls_through:
                found.pop()
            at += _table_size(units, at)
            continue
        opcode, length, unpack, read_operand = _DECODERS[unit & 255]
        registers, raw = unpack(units, at)
        operand: object = raw
        if read_operand is not None:
            operand = read_operand(dex, raw)
        elif opcode.format == "31t":
            is_switch = opcode.kind is Kind.SWITCH
            operand = _read_switch(units, raw, at) if is_switch else _read_array(dex, start + 2 * raw)
        found.append(Instruction(at, opcode, opcode.kind, registers, operand))
        at += length
    return tuple(found)


def _table_size(units: Sequence[int], at: int) -> int:
    if units[at] == _ARRAY_DATA:
        return 4 + (units[at + 1] * (units[at + 2] | units[at + 3] << 16) + 1) // 2
    return 4 + 2 * units[at + 1] if units[at] == _PACKED_SWITCH else 2 + 4 * units[at + 1]


def _read_switch(units: Sequence[int], at: int, origin: int) -> dict[int, int]:
    count = units[at + 1]
    if units[at] == _PACKED_SWITCH:
        first = _int32(units, at + 2)
        return {first + index: origin + _int32(units, at + 4 + 2 * index) for index in range(count)}
    keys, targets = at + 2, at + 2 + 2 * count
    return {_int32(units, keys + 2 * n): origin + _int32(units, targets + 2 * n) for n in range(count)}


def _read_array(dex: DexFile, offset: int) -> ArrayData:
    width, count = struct.unpack_from("<2xHI", dex.data, offset)
    letter = {1: "b", 2: "h", 4: "i", 8: "q"}[width]
    return ArrayData(width, struct.unpack_from(f"<{count}{letter}", dex.data, offset + 8))
