"""What a method knows about fields and array elements that it has just read or written.

Newer dexers leave out a load whose value is already in a register. Such a load is no effect here
either. The knowledge is kept among the registers, so that it is generalised with them.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeAlias

from atuad.diff.proof.steps import Step


class Place(NamedTuple):
    holder: Hashable
    """The field, or what is read of an array. A store may change any place with the same holder."""
    objects: tuple[int, ...]
    lasting: bool
    """No call can change it."""


Registers: TypeAlias = dict[int | Place, int]

LOADS = frozenset({"iget", "sget", "aget", "array-length", "check-cast"})
"""A cast is like a load: once it has passed, it does nothing."""
_STORES = frozenset({"iput", "sput", "aput"})
_LEAVE_MEMORY_ALONE = frozenset(
    {
        "null-check",
        "new-instance",
        "new-array",
        "filled-new-array",
        "array-of",
        "div-int",
        "rem-int",
        "div-long",
        "rem-long",
    }
)


def place_of(step: Step, field: Hashable, objects: Sequence[int]) -> Place:
    if step.op in ("array-length", "check-cast"):
        return Place((step.op, field), tuple(objects), lasting=True)
    return Place(field, tuple(objects), lasting=step.sharing == "final")


def record_effect(
    registers: Registers, step: Step, field: Hashable, arguments: list[int], result: int
) -> None:
    if step.op in LOADS and step.sharing != "volatile":
        registers[place_of(step, field, arguments)] = result
    elif step.op in _STORES and step.sharing != "volatile":
        for place in [each for each in registers if isinstance(each, Place) and each.holder == field]:
            del registers[place]
        registers[place_of(step, field, arguments[1:])] = arguments[0]
    elif step.op not in _LEAVE_MEMORY_ALONE:
        forget_what_may_change(registers)


def forget_what_may_change(registers: Registers) -> None:
    for place in [each for each in registers if isinstance(each, Place) and not each.lasting]:
        del registers[place]
