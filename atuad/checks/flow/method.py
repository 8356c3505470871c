"""Follows constants through one method, and leaves out the branches that they rule out."""

import heapq
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Protocol

from atuad.apk import FieldRef, Instruction, Kind, Method, MethodRef
from atuad.checks.flow.values import (
    DEVICE_DEPENDENT,
    NULL,
    UNKNOWN,
    ClassConstant,
    Loaded,
    Made,
    Parameter,
    Result,
    Value,
    depends_on_device,
    either,
    only,
    single,
)

SDK_INT = FieldRef("Landroid/os/Build$VERSION;", "SDK_INT", "I")
_COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    name: getattr(operator, name) for name in ("eq", "ne", "lt", "ge", "gt", "le")
}
_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "xor-int": operator.xor,
    "and-int": operator.and_,
    "or-int": operator.or_,
    "add-int": operator.add,
}
_NEVER_THROW = frozenset(
    {Kind.NOP, Kind.MOVE, Kind.MOVE_RESULT, Kind.CONST, Kind.GOTO, Kind.IF, Kind.SWITCH, Kind.RETURN}
)


class Surroundings(Protocol):
    """What lies outside the method. It is asked only for values that a branch depends on."""

    def field_value(self, field: FieldRef) -> Value: ...
    def call_value(self, method: MethodRef, arguments: Sequence[Value]) -> Value: ...


class MethodFlow:
    def __init__(
        self,
        method: Method,
        fields: Mapping[FieldRef, int],
        surroundings: Surroundings | None = None,
        arguments: Sequence[Value] = (),
    ) -> None:
        """`fields` are taken as constants: the API level, and which class a merged class stands for."""
        self.method, self.instructions = method, method.body.instructions
        self._fields, self._surroundings = fields, surroundings
        self._before: dict[int, dict[int, Value]] = {}
        self._next: dict[int, set[int]] = defaultdict(set)
        self._device_branches: set[int] = set()
        types = (method.ref.owner,) * (not method.is_static) + method.ref.parameters
        given = [*arguments, *[UNKNOWN] * len(types)]
        registers = method.body.parameter_registers
        if self.instructions:
            self._solve({at: given[n] or only(Parameter(n, types[n])) for n, at in enumerate(registers)})

    def __contains__(self, index: int) -> bool:
        """Whether the instruction at this position can run."""
        return index in self._before

    def __iter__(self) -> Iterator[tuple[int, Instruction]]:
        return ((index, self.instructions[index]) for index in sorted(self._before))

    def sources(self, index: int) -> list[Value]:
        """For a call: the receiver, if any, then the arguments."""
        return [self._before[index].get(each, UNKNOWN) for each in self.instructions[index].sources]

    def evaluated(self, value: Value) -> Value:
        """With the fields and calls in it looked up. One that tells nothing stays as it is."""
        found = [self._looked_up(atom) or only(atom) for atom in value] if self._surroundings else [value]
        while len(found) > 1:
            found.append(either(found.pop(), found.pop()))
        return found[0] if found else UNKNOWN

    def elements(self, array: Made) -> dict[int, Value] | None:
        """What the method stores in an array of its own; None if it computes a position."""
        if self.instructions[array.index].kind is Kind.FILLED_NEW_ARRAY:
            return dict(enumerate(self.sources(array.index)))
        found: dict[int, Value] = {}
        for index, instruction in self:
            if instruction.kind is Kind.ARRAY_PUT and array in (stored := self.sources(index))[1]:
                if not isinstance(position := single(stored[2]), int):
                    return None
                found[position] = either(found.get(position, stored[0]), stored[0])
        return found

    def may_be_guarded(self, index: int) -> bool:
        """Whether only one outcome of a test that may tell the device's version leads there."""
        edges = ((branch, target) for branch in self._device_branches for target in self._next[branch])
        return any(index not in self._reached([0], edge.__ne__) for edge in edges)

    def always_runs(self, index: int) -> bool:
        """Whether the method cannot return without passing it."""
        others = self._reached([0], lambda edge: edge[0] != index and not self._is_handler(edge[1]))
        return not any(self.instructions[each].kind is Kind.RETURN for each in others)

    def survives(self, index: int, exception: Iterable[str]) -> bool:
        """Whether it catches what is thrown there, given with its superclasses, and can go on to return."""
        body, address, types = self.method.body, self.instructions[index].address, {None, *exception}
        handlers = (each for at in body.tries if at.start <= address < at.end for each in at.handlers)
        first = next((body.index_at[each.address] for each in handlers if each.exception in types), None)
        after = self._reached([] if first is None else [first], lambda edge: True)
        return any(self.instructions[each].kind is Kind.RETURN for each in after)

    @property
    def has_device_branches(self) -> bool:
        return bool(self._device_branches)

    def runs_like(self, other: "MethodFlow") -> bool:
        return self._before.keys() == other._before.keys()

    def _reached(self, starts: list[int], may_take: Callable[[tuple[int, int]], bool]) -> set[int]:
        seen, pending = set(starts), list(starts)
        while pending:
            index = pending.pop()
            fresh = [
                each for each in self._next.get(index, ()) if each not in seen and may_take((index, each))
            ]
            seen.update(fresh)
            pending += fresh
        return seen

    def _is_handler(self, index: int) -> bool:
        return index in self._handler_starts

    @cached_property
    def _handler_starts(self) -> set[int]:
        return {each for handlers in self._handlers.values() for each in handlers}

    @cached_property
    def _handlers(self) -> dict[int, list[int]]:
        """For each instruction that can throw inside a try block."""
        body, found = self.method.body, {}
        for covered in body.tries:
            targets = [body.index_at[each.address] for each in covered.handlers]
            for address in range(covered.start, covered.end):
                index = body.index_at.get(address)
                if index is not None and self.instructions[index].kind not in _NEVER_THROW:
                    found[index] = targets
        return found

    def _solve(self, entry: dict[int, Value]) -> None:
        """Values only ever grow less exact where paths meet, so this ends."""
        body, pending = self.method.body, [0]
        self._before[0] = entry
        while pending:
            index = heapq.heappop(pending)
            while pending and pending[0] == index:
                heapq.heappop(pending)
            instruction, before = self.instructions[index], self._before[index]
            after = before
            if (destination := instruction.destination) is not None:
                after = {**before, destination: self._written(index, instruction)}
            outcomes = [(each, before) for each in self._handlers.get(index, ())]
            outcomes += [(each, after) for each in self._successors(index, instruction)]
            for target, state in outcomes:
                self._next[index].add(target)
                known, merged = self._before.get(target), state
                if known is not None and (
                    target == 0 or self.instructions[target].address in body.jump_targets
                ):
                    merged = {at: either(value, state.get(at, UNKNOWN)) for at, value in known.items()}
                if merged != known or self.instructions[target].kind is Kind.MOVE_RESULT:
                    self._before[target] = merged
                    heapq.heappush(pending, target)

    def _successors(self, index: int, instruction: Instruction) -> list[int]:
        index_at, kind = self.method.body.index_at, instruction.kind
        onward = [index + 1] if instruction.falls_through and index + 1 < len(self.instructions) else []
        if kind is not Kind.IF and kind is not Kind.SWITCH:
            return [index_at[instruction.literal]] if kind is Kind.GOTO else onward
        first, second, *_ = [*map(self.evaluated, self.sources(index)), NULL]
        if depends_on_device(first) or depends_on_device(second):
            self._device_branches.add(index)
        lefts, rights = _numbers(first, may_be_object=second == NULL), _numbers(second, may_be_object=False)
        if lefts is None or rights is None:
            if self._is_the_level(first) or self._is_the_level(second):  # against a number that is not known
                self._device_branches.add(index)
            return [*(index_at[each] for each in instruction.targets), *onward]
        if kind is Kind.SWITCH:
            cases = instruction.cases
            return [at for each in lefts for at in ([index_at[cases[each]]] if each in cases else onward)]
        holds = _COMPARISONS[instruction.opcode.family[3:5]]
        taken = [index_at[instruction.literal]]
        return [at for left in lefts for right in rights for at in (taken if holds(left, right) else onward)]

    def _is_the_level(self, value: Value) -> bool:
        return value == only(self._fields[SDK_INT]) and any(
            each.operand == SDK_INT for each in self.instructions
        )

    def _written(self, index: int, instruction: Instruction) -> Value:
        match instruction.kind:
            case Kind.CONST:
                return only(instruction.literal)
            case Kind.CONST_STRING:
                return only(instruction.string)
            case Kind.CONST_CLASS:
                return only(ClassConstant(instruction.type))
            case Kind.MOVE:
                return self.sources(index)[0]
            case Kind.NEW_INSTANCE:
                return only(Made(index, instruction.type))
            case Kind.NEW_ARRAY:
                length = single(self.sources(index)[0])
                return only(Made(index, instruction.type, length if isinstance(length, int) else None))
            case Kind.STATIC_GET | Kind.INSTANCE_GET:
                field = instruction.field
                return only(self._fields[field] if field in self._fields else Loaded(field))
            case Kind.MOVE_RESULT:
                return self._result(index - 1)
            case Kind.BINARY | Kind.BINARY_LITERAL:
                return self._computed(index, instruction)
        return UNKNOWN

    def _result(self, index: int) -> Value:
        call = self.instructions[index]
        if call.kind is Kind.FILLED_NEW_ARRAY:
            return only(Made(index, call.type, len(call.registers)))
        if call.kind is not Kind.INVOKE:
            return UNKNOWN
        if call.method[:2] == ("Ljava/util/Arrays;", "copyOf"):  # how Kotlin passes on its varargs
            return self.sources(index)[0]
        return only(Result(index, call.method))

    def _computed(self, index: int, instruction: Instruction) -> Value:
        """Just what a version test is made of: a negation, or two tests joined."""
        compute = _ARITHMETIC.get(instruction.opcode.family)
        if compute is None:
            return UNKNOWN
        values = [self.evaluated(each) for each in self.sources(index)]
        first, second = map(single, [*values, only(instruction.literal)][:2])
        if isinstance(first, int) and isinstance(second, int):
            return only(compute(first, second))
        return DEVICE_DEPENDENT if any(map(depends_on_device, values)) else UNKNOWN

    def _looked_up(self, atom: object) -> Value:
        assert self._surroundings is not None
        if isinstance(atom, Loaded):
            return self._surroundings.field_value(atom.field)
        if isinstance(atom, Result):
            return self._surroundings.call_value(atom.method, self.sources(atom.index))
        return UNKNOWN


def _numbers(value: Value, *, may_be_object: bool) -> list[int] | None:
    """In a test against null, an object that is known to exist counts as 1."""
    exists = (str, Made, ClassConstant) if may_be_object else ()
    numbers = [each if isinstance(each, int) else 1 for each in value if isinstance(each, (int, *exists))]
    return numbers if numbers and len(numbers) == len(value) else None
