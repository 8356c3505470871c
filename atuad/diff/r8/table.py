"""All instructions of an app as columns of numbers, with just enough data flow to follow a constant."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from atuad.apk import App, Kind
from atuad.apk.keys import Keys, Positions, combine
from atuad.apk.opcodes import OPCODES
from atuad.apk.scan import LENGTHS, Operand, code_units

Flags = NDArray[np.bool_]

_CODE_HEADER_UNITS, _TRIES_UNIT = 8, 3
_FOUR_BIT_FORMATS = ("12x", "11n", "22s", "22c", "22t")
_MAX_HOPS = 6
_ALL = slice(None)


@cache
def opcodes_of(*wanted: Kind | str) -> Flags:
    """A flag for each opcode: whether it is of one of these kinds, families or formats."""
    found = (OPCODES.get(value) for value in range(256))
    return np.array(
        [each is not None and bool({each.kind, each.family, each.format} & {*wanted}) for each in found]
    )


_IS_RANGE = opcodes_of("3rc")
_WRITES = np.array([value in OPCODES and OPCODES[value].roles[:1] in tuple("wWxX") for value in range(256)])


class Table:
    """A position is an index into its columns. Switch tables, array data and `nop` are left out."""

    def __init__(self, app: App) -> None:
        self._files = app.index.files
        self._units = [code_units(file.dex) for file in self._files]
        columns = []
        for number, (file, units) in enumerate(zip(self._files, self._units, strict=True)):
            code = file.instructions
            kept = units[code.start] & 0xFF != 0
            start, method = code.start[kept].astype(np.intp), code.method[kept].astype(np.intp)
            address = start - file.members.code_offsets[method] // 2 - _CODE_HEADER_UNITS
            words = [units[start + offset].astype(np.intp) for offset in range(3)]
            places = (np.full(len(start), number, np.uint8), start, method + file.first_row, address)
            columns.append((*places, *words, code.operand[kept], code.index[kept], code.key[kept]))
        joined = [np.concatenate(each) for each in zip(*columns, strict=True)]
        self._file, self._start = joined[:2]
        self.row: Positions = joined[2]
        """Of its method, in the app's index."""
        self.address: Positions = joined[3]
        self._first, self._second, self._third = joined[4:7]
        self.operand: NDArray[np.uint8] = joined[7]
        self._index = joined[8]
        self.key: Keys = joined[9]
        self.opcode: Positions = self._first & 0xFF
        self.register: Positions = np.where(
            self.are(*_FOUR_BIT_FORMATS), self._first >> 8 & 15, self._first >> 8
        )
        """The first that it names. For a call, see `argument`."""
        self.register[self.are("32x")] = self._second[self.are("32x")]
        self.literal = self._literals()
        writes = np.flatnonzero(_WRITES[self.opcode])
        self._writes = np.sort(self._write_key(writes, self.register[writes]))
        self.has_tries: Flags = np.concatenate(
            [
                (units[file.members.code_offsets // 2 + _TRIES_UNIT] != 0) & (file.members.code_offsets != 0)
                for file, units in zip(self._files, self._units, strict=True)
            ]
        )
        """For each method of the index."""
        self.frames: Positions = np.concatenate(
            [
                units[file.members.code_offsets // 2].astype(np.intp) << 16
                | units[file.members.code_offsets // 2 + 1]
                for file, units in zip(self._files, self._units, strict=True)
            ]
        )
        """For each method, its numbers of registers and of parameters as one number."""

    def __len__(self) -> int:
        return len(self.row)

    def are(self, *wanted: Kind | str, within: slice = _ALL) -> Flags:
        found: Flags = opcodes_of(*wanted)[self.opcode[within]]
        return found

    def shapes(self) -> Keys:
        """A number for each instruction's address, opcode, registers and literal, without what it names."""
        lengths, names = LENGTHS[self.opcode], self.operand != Operand.NONE
        is_switch = self.are(Kind.SWITCH)  # its operand is the offset of its table
        second = self._second * ((lengths > 1) & ~names & ~is_switch)
        third = self._third * (
            (lengths > 2)
            & ~is_switch
            & (~names | (self.operand == Operand.METHOD) | self.are(Kind.FILLED_NEW_ARRAY))
        )
        found = combine(
            self.address.astype(np.uint64), (self._first | second << 16 | third << 32).astype(np.uint64)
        )
        for number, units in enumerate(self._units):
            at = np.flatnonzero((self._file == number) & self.are("51l"))
            upper = units[self._start[at] + 3].astype(np.uint64) | units[self._start[at] + 4].astype(
                np.uint64
            ) << np.uint64(16)
            found[at] = combine(found[at], upper)
        return found

    def named(self, position: int) -> object:
        """The `MethodRef`, `FieldRef`, type or string that an instruction names."""
        dex, index = self._files[self._file[position]].dex, int(self._index[position])
        return (str, dex.string, dex.type, dex.field, dex.method)[self.operand[position]](index)

    def owners(self, positions: Positions, *, of_fields: bool) -> Keys:
        """The classes of the members that these instructions name."""
        found = np.zeros(len(positions), np.uint64)
        for number, file in enumerate(self._files):
            here = self._file[positions] == number
            table = file.tables.field_owners if of_fields else file.tables.method_owners
            found[here] = table[self._index[positions[here]]]
        return found

    def result_types(self, positions: Positions) -> Keys:
        """The type of the field, or what the method returns."""
        found = np.zeros(len(positions), np.uint64)
        for number, file in enumerate(self._files):
            for operand, table in (
                (Operand.FIELD, file.tables.field_types),
                (Operand.METHOD, file.tables.method_returns),
            ):
                here = (self._file[positions] == number) & (self.operand[positions] == operand)
                found[here] = table[self._index[positions[here]]]
        return found

    def switch_cases(self, position: int) -> dict[int, int]:
        """The address for each key."""
        units, origin = self._units[self._file[position]], int(self.address[position])
        at = int(
            self._start[position]
            + np.int64(self._second[position] | self._third[position] << 16).astype(np.int32)
        )
        count = int(units[at + 1])
        if OPCODES[int(self.opcode[position])].name == "packed-switch":
            first, *jumps = units[at + 2 : at + 4 + 2 * count].copy().view("<i4").tolist()
            return {first + offset: origin + jump for offset, jump in enumerate(jumps)}
        numbers = units[at + 2 : at + 2 + 4 * count].copy().view("<i4").tolist()
        return {key: origin + jump for key, jump in zip(numbers[:count], numbers[count:], strict=True)}

    def argument(self, calls: Positions, offsets: Positions) -> Positions:
        """The register at an offset in each call's list, where a long or a double takes two places."""
        listed = np.where(offsets < 4, self._third[calls] >> 4 * offsets & 15, self._first[calls] >> 8 & 15)
        found: Positions = np.where(_IS_RANGE[self.opcode[calls]], self._third[calls] + offsets, listed)
        return found

    def argument_counts(self, calls: Positions) -> Positions:
        counts: Positions = self._first[calls] >> np.where(_IS_RANGE[self.opcode[calls]], 8, 12)
        return counts

    def last_write(self, positions: Positions, registers: Positions) -> Positions:
        """The nearest instruction above each, in its method, that writes the register. Else -1."""
        wanted = self._write_key(positions, registers)
        at = np.searchsorted(self._writes, wanted) - 1
        found = self._writes[at] if len(self._writes) else wanted
        is_same = (at >= 0) & (found // len(self) == wanted // len(self))
        return np.where(is_same, found % len(self), -1)

    def origin(
        self, positions: Positions, registers: Positions, floors: Positions, resumes: Positions
    ) -> Positions:
        """Like `last_write`, but through moves.

        A search that passes above an instruction's entry in `floors` goes on above its entry in `resumes`.
        That skips the other cases of a switch.
        """
        found, waiting = np.full(len(positions), -1), np.arange(len(positions))
        at, registers = positions.copy(), registers.copy()
        for _ in range(_MAX_HOPS):
            write = self.last_write(at[waiting], registers[waiting])
            strayed = np.flatnonzero((write < floors[at[waiting]]) & (write > resumes[at[waiting]]))
            write[strayed] = self.last_write(resumes[at[waiting[strayed]]], registers[waiting[strayed]])
            found[waiting] = write
            waiting = waiting[(write >= 0) & opcodes_of(Kind.MOVE)[self.opcode[write]]]
            at[waiting] = moves = found[waiting]
            far = np.where(opcodes_of("32x")[self.opcode[moves]], self._third[moves], self._second[moves])
            registers[waiting] = np.where(
                opcodes_of("12x")[self.opcode[moves]], self._first[moves] >> 12, far
            )
        return found

    def _write_key(self, positions: Positions, registers: Positions) -> Positions:
        keys: Positions = ((self.row[positions] << 16) + registers) * len(self) + positions
        return keys

    def _literals(self) -> Positions:
        """Of a 64-bit constant, only some bits."""
        short, wide = self._second.astype(np.int16), (self._second | self._third << 16).astype(np.int32)
        forms = {
            "11n": self._first.astype(np.int16) >> 12,
            "21s": short,
            "22s": short,
            "22b": short >> 8,
            "21h": short.astype(np.intp) << 16,
            "21H": short.astype(np.intp) << 48,
            "31i": wide,
            "51l": wide,
        }
        found = np.zeros(len(self.row), np.intp)
        for form, values in forms.items():
            np.copyto(found, values, where=self.are(form))
        return found
