"""The parts of a code item that atuad's dex reader does not hand out."""

import struct

from atuad.apk import Kind
from atuad.apk.dexfile import Cursor

_NEVER_THROW = {
    Kind.NOP, Kind.MOVE, Kind.MOVE_RESULT, Kind.MOVE_EXCEPTION, Kind.RETURN, Kind.CONST, Kind.GOTO,
    Kind.SWITCH, Kind.IF, Kind.UNARY, Kind.BINARY, Kind.BINARY_LITERAL,
}  # fmt: skip
_DIVISIONS = {"div-int", "rem-int", "div-long", "rem-long"}
# How many LEB128 operands each debug opcode has, for those that move neither the address nor the line.
_DEBUG_OPERANDS = {3: 3, 4: 4, 5: 1, 6: 1, 7: 0, 8: 0, 9: 1}


def can_throw(instruction):
    """As the verifier sees it, which is why monitor-exit cannot."""
    family = instruction.opcode.family
    return family in _DIVISIONS or (instruction.kind not in _NEVER_THROW and family != "monitor-exit")


def end_of(instruction):
    return instruction.address + int(instruction.opcode.format[0])


def handlers_by_index(body):
    """The handlers of each instruction."""
    found = [()] * len(body.instructions)
    for try_range in body.tries:
        index = body.index_at[try_range.start]
        while index < len(found) and body.instructions[index].address < try_range.end:
            found[index] = try_range.handlers
            index += 1
    return found


class CodeItem:
    def __init__(self, method, body):
        self._data, self._start = method.owner.dex.data, body.file_offset
        self.ins, self.outs, self._debug, self.units = struct.unpack_from(
            "<HH2xII", self._data, self._start - 14
        )

    def unit(self, address):
        return struct.unpack_from("<H", self._data, self._start + 2 * address)[0]

    def table_address(self, instruction):
        offset = struct.unpack_from("<i", self._data, self._start + 2 * instruction.address + 2)[0]
        return instruction.address + offset

    def lines(self):
        """(address, line) for each entry of the line table."""
        if not self._debug:
            return []
        cursor = Cursor(self._data, self._debug)
        entries, address, line = [], 0, cursor.unsigned()
        for _ in range(cursor.unsigned()):
            cursor.unsigned()
        while address < self.units and (opcode := cursor.byte()):  # R8 shares one long table
            if opcode == 1:
                address += cursor.unsigned()
            elif opcode == 2:
                line += cursor.signed()
            elif opcode in _DEBUG_OPERANDS:
                for _ in range(_DEBUG_OPERANDS[opcode]):
                    cursor.unsigned()
            else:
                address, line = address + (opcode - 10) // 15, line + (opcode - 10) % 15 - 4
                entries.append((address, line))
        return entries
