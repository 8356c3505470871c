"""What a piece of code mentions."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from atuad.apk import Class, FieldRef, Instruction, Kind, MethodRef

FIRST_APP_RESOURCE_ID = 0x02000000


@dataclass(slots=True)
class References:
    objects: set[str] = field(default_factory=set)
    """The classes whose instances it makes or uses."""
    statics: set[str] = field(default_factory=set)
    """The classes whose static members it uses. R8 moves those freely, so they say less."""
    calls: set[MethodRef] = field(default_factory=set)
    static_reads: set[FieldRef] = field(default_factory=set)
    numbers: set[int] = field(default_factory=set)
    """The constants that may be resource ids."""

    @property
    def classes(self) -> set[str]:
        return self.objects | self.statics


def references_in(instructions: Iterable[Instruction]) -> References:
    found = References()
    for instruction in instructions:
        kind, operand = instruction.kind, instruction.operand
        if isinstance(operand, MethodRef):
            found.calls.add(operand)
            (found.statics if instruction.opcode.family == "invoke-static" else found.objects).add(
                operand.owner
            )
        elif isinstance(operand, FieldRef):
            if kind is Kind.STATIC_GET:
                found.static_reads.add(operand)
            is_static = kind is Kind.STATIC_GET or kind is Kind.STATIC_PUT
            (found.statics if is_static and operand.type != operand.owner else found.objects).add(
                operand.owner
            )
        elif kind is Kind.CONST:
            if instruction.literal >= FIRST_APP_RESOURCE_ID:
                found.numbers.add(instruction.literal)
        elif kind is Kind.FILL_ARRAY_DATA:
            found.numbers.update(
                each for each in instruction.array_data.values if each >= FIRST_APP_RESOURCE_ID
            )
        elif isinstance(operand, str) and kind is not Kind.CONST_STRING:
            found.objects.add(operand.lstrip("["))
    return found


def referenced_classes(found: Class) -> set[str]:
    instructions = (each for method in found.methods.values() for each in method.decode().instructions)
    return {*found.supertypes, *references_in(instructions).classes}
