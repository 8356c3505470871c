"""The constants that static fields start with.

A constant may stand in the class's table of initial values or be stored by `<clinit>`; D8 moves it
from one to the other. Both are read into one form, so a move is no change and a new value always is.
"""

import struct
from collections import Counter

from atuad.apk import Class, Field
from atuad.diff.proof.lowering import string_atom
from atuad.diff.proof.steps import ENDS, NOP, Step, constant_sources, jump_targets
from atuad.diff.symbols import Atom, Atoms, Symbols

_BITS = {"F": ("<f", "<i"), "D": ("<d", "<q")}
_PLATFORM = ("Ljava/", "Landroid/", "[")


def stated_value(field: Field, symbols: Symbols) -> Atom:
    """The value in the table, as a `const` step would give it."""
    value = field.initial_value
    if isinstance(value, float) and field.ref.type in _BITS:
        as_float, as_bits = _BITS[field.ref.type]
        value = struct.unpack(as_bits, struct.pack(as_float, value))[0]
    if isinstance(value, str):
        return string_atom(value)
    if value is None or isinstance(value, int):
        return symbols.number(int(value or 0))
    return repr(value)


def take_stored_values(steps: list[Step], owner: Class, symbols: Symbols) -> dict[Atoms, Atom]:
    """Removes from `<clinit>` the stores of constants that come before any code could read the field."""
    declared = {symbols.field(field.ref) for field in owner.fields}
    uses = Counter(step.operand for step in steps if step.op == "sput")
    constants, joins = constant_sources(steps), jump_targets(steps)
    stored: dict[Atoms, Atom] = {}
    for index, step in enumerate(steps):
        if index in joins or step.targets or step.op in ENDS or _may_run_app_code(step):
            break
        if step.op == "sget":
            declared.discard(step.operand)
        is_only_store = step.op == "sput" and step.operand in declared and uses[step.operand] == 1
        if is_only_store and (value := constants[index][0]) is not None:
            stored[step.operand], steps[index] = value, NOP
    return stored


def _may_run_app_code(step: Step) -> bool:
    first = step.operand[0] if step.operand else None
    return step.op == "call" and not (isinstance(first, str) and first.startswith(_PLATFORM))
