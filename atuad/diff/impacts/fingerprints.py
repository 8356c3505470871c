"""A number for each method that stays the same while its code does, computed for all methods at once.

It leaves out what a build changes by itself: registers, jump distances, the encoding of an instruction, and
the numbers of resources. It is no proof. The app's own methods get one, in `atuad.diff.proof`.
"""

import numpy as np

from atuad.apk import App, Kind
from atuad.apk.index import ScannedDex, contains
from atuad.apk.keys import Keys, as_keys, combine, string_key
from atuad.apk.opcodes import OPCODES
from atuad.apk.scan import Operand, code_units

_PLUMBING = (Kind.NOP, Kind.MOVE, Kind.MOVE_RESULT, Kind.GOTO)


def _by_opcode(values: dict[int, int]) -> Keys:
    return as_keys([values.get(value, 0) for value in range(256)])


_FAMILIES = _by_opcode(
    {value: string_key(each.family) for value, each in OPCODES.items() if each.kind not in _PLUMBING}
)
_LITERAL_MASKS = {"11n": (0xF000, 0), "21s": (0, 0xFFFF), "22s": (0, 0xFFFF), "22b": (0, 0xFF00)}
_FIRST_MASKS, _SECOND_MASKS = (
    _by_opcode({value: _LITERAL_MASKS.get(each.format, (0, 0))[unit] for value, each in OPCODES.items()})
    for unit in (0, 1)
)


def fingerprints(app: App, *, with_names: bool) -> Keys:
    """In the order of the index. Without names, R8's names and its order of blocks do not count."""
    ids = np.array(sorted(app.resources.by_id), np.uint64)
    names = as_keys([string_key(app.resources.by_id[each].name) for each in ids.tolist()])
    parts = [np.zeros(0, np.uint64)]
    for file in app.index.files:
        code = file.instructions
        keys = code.key.copy() if with_names else _without_app_names(file, app.index.classes)
        numbers = np.flatnonzero(code.operand == Operand.NUMBER)
        numbers = numbers[contains(ids, keys[numbers])]
        keys[numbers] = names[np.searchsorted(ids, keys[numbers])]
        units = code_units(file.dex)
        first, second = units[code.start].astype(np.uint64), units[code.start + 1].astype(np.uint64)
        opcodes = first & np.uint64(0xFF)
        literals = (first & _FIRST_MASKS[opcodes]) << np.uint64(16) | second & _SECOND_MASKS[opcodes]
        kept = _FAMILIES[opcodes] != 0
        tokens, methods = combine(_FAMILIES[opcodes], keys + literals)[kept], code.method[kept]
        if with_names:  # each token is tied to the one before it, so that their order counts
            before = np.where(methods == np.roll(methods, 1), np.roll(tokens, 1), np.uint64(0))
            tokens = combine(before, tokens)
        sums = np.zeros(len(file.members.methods), np.uint64)
        np.add.at(sums, methods, tokens)
        parts.append(sums)
    return np.concatenate(parts)


def _without_app_names(file: ScannedDex, classes: Keys) -> Keys:
    code, tables = file.instructions, file.tables
    keys = code.key.copy()
    for operand, owners in ((Operand.FIELD, tables.field_owners), (Operand.METHOD, tables.method_owners)):
        chosen = np.flatnonzero(code.operand == operand)
        keys[chosen[contains(classes, owners)[code.index[chosen]]]] = 0
    keys[code.operand == Operand.TYPE] = 0  # arrays of the app's classes bear their names too
    return keys
