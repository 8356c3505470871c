"""The line numbers in a method's debug information."""

from bisect import bisect_right
from collections.abc import Callable

from atuad.apk.classes import Method
from atuad.apk.dexfile import Cursor

_END, _ADVANCE_ADDRESS, _ADVANCE_LINE, _FIRST_SPECIAL = 0, 1, 2, 10
_ARGUMENT_COUNTS = {3: 3, 4: 4, 5: 1, 6: 1, 7: 0, 8: 0, 9: 1}  # of the opcodes about variables and files
_LINE_BASE, _LINE_RANGE = -4, 15
_OFFSET_BEFORE_CODE = 8


def line_at(method: Method) -> Callable[[int], int]:
    """The line of each address. Without debug information, Android reports the address itself."""
    dex = method.owner.dex
    with dex.reading(method.descriptor):
        offset = dex.word(method.body.file_offset - _OFFSET_BEFORE_CODE) if method.has_code else 0
        if not offset:
            return lambda address: address
        cursor, address = Cursor(dex.data, offset), 0
        line = cursor.unsigned()
        for _ in range(cursor.unsigned()):  # the names of the parameters
            cursor.unsigned()
        addresses, lines = [-1], [0]
        while (opcode := cursor.byte()) != _END:
            if opcode >= _FIRST_SPECIAL:
                steps, change = divmod(opcode - _FIRST_SPECIAL, _LINE_RANGE)
                address, line = address + steps, line + _LINE_BASE + change
                addresses.append(address)
                lines.append(line)
            elif opcode == _ADVANCE_ADDRESS:
                address += cursor.unsigned()
            elif opcode == _ADVANCE_LINE:
                line += cursor.signed()
            else:
                for _ in range(_ARGUMENT_COUNTS[opcode]):
                    cursor.unsigned()
    return lambda address: lines[bisect_right(addresses, address) - 1]
