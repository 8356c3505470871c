"""The classes that R8 has merged into one.

R8 merges small classes, mostly lambdas, whichever package they came from. The result has a field
that says which of them an instance is: its case. Constructors set the field, and methods switch on it.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice
from typing import NamedTuple

from atuad.apk import Body, Code, FieldRef, Instruction, Kind, Method, MethodRef
from atuad.diff.proof.steps import Step, constant_sources


class Case(NamedTuple):
    owner: str
    number: int


class Creation(NamedTuple):
    case: Case
    argument: int | None
    """Which of the constructor's arguments is the number, counting the receiver; None if it is built in."""


class MergedClasses:
    def __init__(self, code: Code, case_fields: Mapping[str, FieldRef]) -> None:
        self._code, self._case_fields = code, case_fields
        self.dispatches = cache(self._find_dispatches)
        self.creations_in = cache(lambda method: self.creations(method.body))
        self.run_by_case = cache(self._run_by_case)
        self.constructor = cache(self._read_constructor)

    def __contains__(self, descriptor: str) -> bool:
        return descriptor in self._case_fields

    def __iter__(self) -> Iterator[str]:
        return iter(self._case_fields)

    def case_field(self, descriptor: str) -> FieldRef | None:
        return self._case_fields.get(descriptor)

    def _find_dispatches(self, method: Method) -> list[Instruction]:
        """The switches on the case."""
        field = self.case_field(method.ref.owner)
        return [use for use in _uses_of(field, method) if use] if field else []

    def creations(self, body: Body) -> dict[int, Creation]:
        """By the address of the call to the constructor."""
        calls = [
            (index, each, source)
            for index, each in enumerate(body.instructions)
            if each.kind is Kind.INVOKE
            and each.method.name == "<init>"
            and (source := self.constructor(each.method))
        ]
        constants = cache(lambda: constant_sources(_skeleton(body)))
        found = {}
        for index, call, (argument, built_in) in calls:
            number: object = (
                built_in if argument is None else _just_loaded(body, index, call.sources[argument])
            )
            if number is None and argument is not None:
                number = constants()[index][argument]
            if isinstance(number, int):
                found[call.address] = Creation(Case(call.method.owner, number), argument)
        return found

    def _run_by_case(self, method: Method, number: int) -> set[int]:
        """The positions of the instructions."""
        body = method.body
        return {
            body.index_at[each.address]
            for each in instructions_for_case(body, self.dispatches(method), number)
        }

    def _read_constructor(self, ref: MethodRef) -> tuple[int | None, int | None] | None:
        """The argument that gives the number, or else the number itself."""
        field, method = self.case_field(ref.owner), self._code.method(ref.descriptor)
        if field is None or method is None:
            return None
        body = method.body
        for index, instruction in enumerate(body.instructions):
            if instruction.kind is Kind.INSTANCE_PUT and instruction.field == field:
                register, number = instruction.registers[0], constant_sources(_skeleton(body))[index][0]
                if isinstance(number, int):
                    return None, number
                written = any(each.destination == register for each in body.instructions[:index])
                if register in body.parameter_registers and not written:
                    return body.parameter_registers.index(register), None
        return None


def instructions_for_case(body: Body, dispatches: list[Instruction], number: int) -> Iterator[Instruction]:
    """The instructions that an instance of one case can run."""
    seen, pending, places = set(), [0], {each.address for each in dispatches}
    while pending:
        if (index := pending.pop()) in seen or index >= len(body.instructions):
            continue
        seen.add(index)
        instruction = body.instructions[index]
        yield instruction
        targets, onward = instruction.targets, instruction.falls_through
        if instruction.address in places:
            onward = number not in instruction.cases
            targets = () if onward else (instruction.cases[number],)
        for covered in body.tries:
            if covered.start <= instruction.address < covered.end:
                targets += tuple(handler.address for handler in covered.handlers)
        pending += [body.index_at[address] for address in targets] + [index + 1] * onward


def _just_loaded(body: Body, index: int, register: int) -> int | None:
    """The usual case, which spares following constants through the whole method."""
    load = body.instructions[index - 1]
    if (
        load.kind is not Kind.CONST
        or load.destination != register
        or body.instructions[index].address in body.jump_targets
    ):
        return None
    return load.literal


def _skeleton(body: Body) -> list[Step]:
    """Just enough of the code to follow its constants."""
    ops = {
        Kind.CONST: "const",
        Kind.MOVE: "move",
        Kind.GOTO: "goto",
        Kind.RETURN: "return",
        Kind.THROW: "throw",
    }
    steps = []
    for each in body.instructions:
        operand = (each.literal,) if each.kind is Kind.CONST else ()
        targets = tuple(body.index_at[address] for address in each.targets)
        covering = (covered for covered in body.tries if covered.start <= each.address < covered.end)
        handlers = tuple(((), body.index_at[handler.address]) for at in covering for handler in at.handlers)
        steps.append(
            Step(ops.get(each.kind, "other"), each.destination, each.sources, operand, targets, handlers)
        )
    return steps


def _uses_of(field: FieldRef, method: Method) -> Iterator[Instruction | None]:
    """For each load of the field, the first instruction that reads the result."""
    instructions = method.body.instructions
    for index, load in enumerate(instructions):
        if load.kind is Kind.INSTANCE_GET and load.field == field:
            yield next(
                (each for each in islice(instructions, index + 1, None) if load.destination in each.sources),
                None,
            )
