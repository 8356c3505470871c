"""Follows functions, texts and remembered values to the calls that are given them.

Each part is read once, with a cell standing for whatever its parameters and the fields hold. The cells are
filled afterwards, for all callers alike. A library's result is taken to hold all that it was given, which is
what makes `Modifier.clickable(onClick)` a handler and `stringResource(id)` a text.
"""

import heapq
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from atuad.analysis.compose.parts import Part, Parts, Unit
from atuad.analysis.layouts import Layouts
from atuad.analysis.values import is_resource_id
from atuad.apk import Instruction, Kind, MethodRef


class Function(NamedTuple):
    """An object of one of the app's classes. Most are lambdas."""

    unit: Unit


class Text(NamedTuple):
    text: str
    is_class: bool = False


class Remembered(NamedTuple):
    """What one place in a composable keeps, such as the state that says whether a dialog shows."""

    part: Part
    address: int


class Cell(NamedTuple):
    holder: Hashable
    slot: Hashable


Value = Function | Text | Remembered | Cell
Values = frozenset[Value]
_NOTHING: Values = frozenset()
_RESULT = -1
_MAX_VALUES = 24
"""A register or a cell with more says nothing of any of them."""
_NO_LABEL = re.compile(
    r"\s*$|(SELECT|INSERT|UPDATE|DELETE|CREATE) |\$this\$"
    r"|(AutoMirrored\.)?(Filled|Outlined|Rounded|Sharp|TwoTone)\.\w+$|C[C(]|\d+@\d+"
)
"""The names of receivers and icons, SQL, and the compiler's positions in the source."""
_DISPATCHED = ("invoke-virtual", "invoke-interface")


class Call(NamedTuple):
    ref: MethodRef
    arguments: tuple[Values, ...]
    """With the receiver, if there is one."""
    callees: list[Part]


@dataclass
class Facts:
    """What one part does."""

    calls: dict[int, Call] = field(default_factory=dict)
    """By address."""
    made: dict[Unit, None] = field(default_factory=dict)
    """The objects that it makes, or takes from a static field."""
    texts: dict[Text, None] = field(default_factory=dict)
    statics: set[Cell] = field(default_factory=set)
    """The static fields that it reads."""


class Flow:
    def __init__(self, parts: Parts, layouts: Layouts) -> None:
        self._parts, self._layouts = parts, layouts
        self._sources: defaultdict[Cell, set[Value]] = defaultdict(set)
        self._contents: dict[Cell, list[Value]] = {}
        self._captured: defaultdict[Unit, set[Cell]] = defaultdict(set)
        self.facts = {part: self._read(part) for each in parts.all.values() for part in each}

    def resolve(self, values: Iterable[Value]) -> list[Value]:
        """With each cell replaced by what it may hold, in an order that is the same in every run."""
        found = {
            inner for each in values for inner in (self._content(each) if type(each) is Cell else (each,))
        }
        return sorted(found, key=_order)

    def captured(self, unit: Unit) -> list[Value]:
        return self.resolve(self._captured[unit])

    def _content(self, cell: Cell) -> list[Value]:
        if cell not in self._contents:
            cells, seen, found = [cell], {cell}, set()
            for each in cells:
                for value in self._sources.get(each, ()):
                    if type(value) is not Cell:
                        found.add(value)
                    elif value not in seen:
                        seen.add(value)
                        cells.append(value)
                if len(found) > 4 * _MAX_VALUES or len(cells) > 20 * _MAX_VALUES:
                    found.clear()
                    break
            self._contents[cell] = list(found)
        return self._contents[cell]

    def _read(self, part: Part) -> Facts:
        body, facts = part.body, Facts()
        instructions, positions, joins = body.instructions, body.index_at, body.jump_targets
        entry: dict[int, Values] = {
            register: frozenset([Cell(part, at)]) for at, register in enumerate(body.parameter_registers)
        }
        states: dict[int, dict[int, Values]] = {0: entry}
        handlers = [
            positions[each.address]
            for covered in body.tries
            for each in covered.handlers
            if each.address in positions
        ]
        states |= {each: dict(entry) for each in handlers}
        pending = sorted(states)

        def flow(target: int, registers: dict[int, Values]) -> None:
            known = states.get(target)
            more = (
                {
                    at: values | known.get(at, _NOTHING)
                    for at, values in registers.items()
                    if not values <= known.get(at, _NOTHING)
                }
                if known is not None
                else registers
            )
            if known is None or more:
                states[target] = (known or {}) | more
                if target not in pending:
                    heapq.heappush(pending, target)

        while pending:
            start = heapq.heappop(pending)
            registers = dict(states[start])
            for index in range(start, len(instructions)):
                instruction = instructions[index]
                if index != start and instruction.address in joins:
                    flow(index, registers)
                    break
                if instruction.kind in _JUMPS:
                    for address in instruction.targets:
                        flow(positions[address], registers)
                else:
                    self._step(part, facts, instruction, registers)
                if instruction.kind in _ENDS:
                    break
        return facts

    def _step(self, part: Part, facts: Facts, instruction: Instruction, registers: dict[int, Values]) -> None:
        kind, operands, values = instruction.kind, instruction.registers, _NOTHING
        if kind is Kind.INVOKE:
            registers[_RESULT] = self._call(part, facts, instruction, registers)
            return
        if kind is Kind.MOVE_RESULT:
            values = registers.pop(_RESULT, _NOTHING)
        elif kind is Kind.MOVE:
            values = registers.get(operands[1], _NOTHING)
        elif kind is Kind.CONST or kind is Kind.CONST_STRING or kind is Kind.CONST_CLASS:
            if text := self._text(instruction):
                facts.texts[text], values = None, frozenset([text])
        elif kind is Kind.NEW_INSTANCE:
            values = frozenset([Cell(part, -1 - instruction.address)])
        elif kind is Kind.INSTANCE_GET and len(instruction.field.type) > 1:
            values = frozenset([_field_cell(part.unit, instruction)])
        elif kind is Kind.STATIC_GET and len(instruction.field.type) > 1:
            values = self._static(part, facts, instruction)
        elif kind is Kind.INSTANCE_PUT or kind is Kind.STATIC_PUT:
            self._sources[_field_cell(part.unit, instruction)] |= registers.get(operands[0], _NOTHING)
        elif kind is Kind.RETURN and operands:
            self._sources[Cell(part, None)] |= registers.get(operands[0], _NOTHING)
        if (register := instruction.destination) is not None:
            if values:
                registers[register] = values
            else:
                registers.pop(register, None)

    def _text(self, instruction: Instruction) -> Text | None:
        if instruction.kind is Kind.CONST_CLASS:
            return Text(instruction.type, is_class=True)
        if instruction.kind is Kind.CONST_STRING:
            return Text(instruction.string) if _NO_LABEL.match(instruction.string) is None else None
        text = self._layouts.string(instruction.literal) if is_resource_id(instruction.literal) else None
        return Text(text) if text else None

    def _static(self, part: Part, facts: Facts, instruction: Instruction) -> Values:
        if unit := self._parts.created(part, instruction):
            facts.made[unit] = None
            return frozenset([Function(unit)])
        facts.statics.add(cell := Cell(instruction.field, None))
        return frozenset([cell])

    def _call(
        self, part: Part, facts: Facts, instruction: Instruction, registers: dict[int, Values]
    ) -> Values:
        parts, ref = self._parts, instruction.method
        if ref.owner in parts.composer_types or ref.name.startswith(_BOOKKEEPING):
            is_remembered = ref.returns == "Ljava/lang/Object;" and not ref.parameters
            return frozenset([Remembered(part, instruction.address)]) if is_remembered else _NOTHING
        arguments = tuple([registers.get(each, _NOTHING) for each in instruction.sources])
        callees = parts.callees(ref, instruction.opcode.family in _DISPATCHED)
        facts.calls[instruction.address] = Call(ref, arguments, callees)
        if ref.name == "<init>":
            self._construct(part, facts, instruction, arguments)
            return _NOTHING
        for callee in callees:
            for at, values in enumerate(arguments):
                if values:
                    self._sources[Cell(callee, at)] |= values
        if len(ref.returns) == 1:
            return _NOTHING
        is_composable = parts.takes_composer(ref)
        if callees and not is_composable:
            return frozenset([Cell(each, None) for each in callees])
        given = _NOTHING.union(*arguments)
        if ref.owner.startswith("Ljava/") or not (is_composable or parts.composes(part)):
            given = frozenset(each for each in given if type(each) is not Text)  # it is data, and no label
        if is_composable and any(map(self._is_made_here, given)):  # such as rememberSaveable
            given |= {Remembered(part, instruction.address)}
        return given if len(given) <= _MAX_VALUES else _NOTHING

    def _is_made_here(self, value: Value) -> bool:
        return type(value) is Function or (
            type(value) is Cell and isinstance(value.slot, int) and value.slot < 0
        )

    def _construct(self, part: Part, facts: Facts, call: Instruction, arguments: tuple[Values, ...]) -> None:
        fresh = [each for each in arguments[0] if type(each) is Cell and self._is_made_here(each)]
        unit = self._parts.created(part, call) if fresh else None
        for cell in fresh:
            self._sources[cell] |= {Function(unit)} if unit else _NOTHING.union(*arguments[1:])
        if unit:
            facts.made[unit] = None
        for at, stored in self._parts.stores_of(call.method):
            cell = Cell(stored, None if unit is None or isinstance(unit, str) else unit.number)
            if unit or facts.calls[call.address].callees:
                self._sources[cell] |= arguments[at]
            if unit:
                self._captured[unit].add(cell)


_JUMPS = (Kind.IF, Kind.GOTO, Kind.SWITCH)
_ENDS = (Kind.GOTO, Kind.RETURN, Kind.THROW)
_BOOKKEEPING = ("sourceInformation", "traceEvent", "checkNotNull")


def _field_cell(unit: Unit, instruction: Instruction) -> Cell:
    """The cases of a merged class share its fields, and mean other things by them."""
    ref = instruction.field
    is_of_case = (
        not isinstance(unit, str) and unit.owner == ref.owner and instruction.kind is not Kind.STATIC_PUT
    )
    return Cell(ref, unit.number if is_of_case and not isinstance(unit, str) else None)


def _order(value: Value) -> tuple[str, str, int]:
    if type(value) is Remembered:
        return "remembered", value.part.name, value.address
    return type(value).__name__, str(value), 0
