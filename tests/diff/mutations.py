"""Seeds small faults into an app's dex files, by writing over single instructions."""

import itertools
import struct
from collections import defaultdict

from atuad.apk import Access, Kind
from tests.apk.files import rewritten, with_checksum

KINDS = ("constant", "callee", "branch", "arguments")


def mutate(app, classes, rng, path, is_own=lambda method, address: True):
    """Writes an APK with one fault in each top-level class. Gives the kind of fault in each method."""
    families = defaultdict(list)
    for method in app.code.methods(classes):
        if not method.access & Access.SYNTHETIC:
            families[method.ref.owner.partition("$")[0].rstrip(";")].append(method)
    contents, faults = {}, {}
    callees = _callees(method for methods in families.values() for method in methods)
    for methods in families.values():
        kind = rng.choice(KINDS)
        sites = [
            (method, instruction, edits)
            for method in methods
            for instruction in method.body.instructions
            if is_own(method, instruction.address) and (edits := _edits(kind, method, instruction, callees))
        ]
        if sites:
            method, instruction, edits = rng.choice(sites)
            dex = method.owner.dex
            unit, value = rng.choice(edits)
            offset = method.body.file_offset + 2 * (instruction.address + unit)
            struct.pack_into("<H", contents.setdefault(dex, bytearray(dex.data)), offset, value)
            faults[method.descriptor] = kind
    changes = {dex.label.rpartition(" ")[2]: with_checksum(content) for dex, content in contents.items()}
    rewritten(app.path, path, changes)
    return faults


def _unit(method, instruction, index):
    offset = method.body.file_offset + 2 * (instruction.address + index)
    return struct.unpack_from("<H", method.owner.dex.data, offset)[0]


def _call_shape(method, call):
    return (
        method.owner.dex,
        call.opcode.family,
        call.method.owner,
        call.method.parameters,
        call.method.returns,
    )


def _callees(methods):
    """The indexes of the methods that could stand in one another's place."""
    found = defaultdict(dict)
    for method in methods:
        for call in method.body.instructions:
            if call.kind is Kind.INVOKE:
                found[_call_shape(method, call)][_unit(method, call, 1)] = None
    return found


def _edits(kind, method, instruction, callees):
    """Each way to make this kind of fault here: which code unit to write, and its new value."""

    def unit(index):
        return _unit(method, instruction, index)

    if kind == "constant" and instruction.kind is Kind.CONST:
        return [(0, unit(0) ^ 0x1000)] if instruction.opcode.format == "11n" else [(1, unit(1) ^ 1)]
    if kind == "callee" and instruction.kind is Kind.INVOKE:
        return [(1, other) for other in callees[_call_shape(method, instruction)] if other != unit(1)]
    if kind == "branch" and instruction.kind is Kind.IF:
        others = [each.address for each in method.body.instructions if each.kind is Kind.RETURN]
        moved = [
            (1, (each - instruction.address) & 0xFFFF) for each in others if each != instruction.targets[0]
        ]
        return [(0, unit(0) ^ 1), *moved[:1]]
    if kind == "arguments" and instruction.kind is Kind.INVOKE and instruction.opcode.format == "35c":
        return [(2, _swap_nibbles(unit(2), *places)) for places in _swappable(instruction)]
    return []


def _swappable(call):
    parameters, registers = call.method.parameters, call.registers
    if "J" in parameters or "D" in parameters:
        return []
    types = dict(enumerate(parameters, len(registers) - len(parameters)))
    pairs = itertools.combinations([place for place in types if place < 4], 2)
    return [
        (one, other)
        for one, other in pairs
        if types[one] == types[other] and registers[one] != registers[other]
    ]


def _swap_nibbles(unit, one, other):
    difference = (unit >> 4 * one ^ unit >> 4 * other) & 15
    return unit ^ difference << 4 * one ^ difference << 4 * other
