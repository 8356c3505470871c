"""Runs one frame: follows a method's instructions with sets of values in its registers."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable

from atuad.analysis.flow import successors
from atuad.analysis.framework import Framework
from atuad.analysis.layouts import Layouts
from atuad.analysis.machine import Arguments, Frame, Machine
from atuad.analysis.outside import Call
from atuad.analysis.program import STRING, Program, Role
from atuad.analysis.values import (
    ANYTHING,
    NOTHING,
    UNKNOWN,
    ClassLiteral,
    Instance,
    Values,
    ViewRef,
    is_resource_id,
    only,
    pick,
)
from atuad.apk import Access, Field, FieldRef, Instruction, Kind, Method

# More receivers than this share a frame, unless they are lambdas, whose whole meaning is in their fields.
_MAX_SEPARATE_RECEIVERS = 6
_SDK_INT = FieldRef("Landroid/os/Build$VERSION;", "SDK_INT", "I")
# Menus and dialogs that an app keeps for releases before Android 5 would be windows that no device shows.
_API_LEVELS: Values = frozenset(range(21, 45))
_WITHOUT_EFFECT = frozenset({Kind.NOP, Kind.MONITOR, Kind.THROW, Kind.GOTO, Kind.SWITCH, Kind.IF})


class Interpreter:
    def __init__(self, program: Program, layouts: Layouts, skip: Callable[[Method], bool], fuel: int) -> None:
        self._program, self._layouts = program, layouts
        self.machine = Machine(program, self._run, skip, fuel)
        self.framework = Framework(self.machine, layouts)

    def _run(self, frame: Frame) -> Values:
        body = frame.method.body
        blocks = self._program.blocks(frame.method)
        # Two more slots hold the last call's result and what the method returns.
        entry = [NOTHING] * (body.register_count + 2)
        for register, argument in zip(body.parameter_registers, frame.arguments, strict=True):
            entry[register] = argument
        states, pending, result = {0: entry}, [0], NOTHING
        while pending:
            address = heapq.heappop(pending)
            block, registers = blocks[address], states[address].copy()
            self.machine.fuel -= len(block.instructions)
            for instruction in block.instructions:
                if instruction.kind not in _WITHOUT_EFFECT:
                    self._step(instruction, registers)
            result |= registers[-1]
            for target in (*successors(block, registers), *block.handlers):
                old = states.get(target)
                new = registers if old is None else list(map(_join, old, registers))
                if new != old:
                    states[target] = new
                    if target not in pending:
                        heapq.heappush(pending, target)
        return result

    def _step(self, instruction: Instruction, registers: list[Values]) -> None:
        kind, operands = instruction.kind, instruction.registers
        if kind is Kind.INVOKE:
            arguments = tuple([registers[source] for source in instruction.sources])
            registers[-2] = self._invoke(instruction, arguments)
        elif kind is Kind.MOVE_RESULT:
            registers[operands[0]], registers[-2] = registers[-2], NOTHING
        elif kind is Kind.CONST or kind is Kind.CONST_STRING:
            registers[operands[0]] = only(instruction.operand)
        elif kind is Kind.INSTANCE_GET:
            registers[operands[0]] = self._get(instruction.field, registers[operands[1]])
        elif kind is Kind.MOVE:
            registers[operands[0]] = registers[operands[1]]
        elif kind is Kind.INSTANCE_PUT:
            self._put(instruction.field, registers[operands[1]], registers[operands[0]])
        elif kind is Kind.RETURN:
            registers[-1] = registers[operands[0]] if operands else NOTHING
        elif kind is Kind.CHECK_CAST:
            registers[operands[0]] = self._cast(registers[operands[0]], instruction.type)
        elif kind is Kind.NEW_INSTANCE:
            self._initialize(instruction.type)
            registers[operands[0]] = self.framework.new(instruction.type, instruction.address)
        elif kind is Kind.STATIC_GET:
            registers[operands[0]] = self._get_static(instruction.field)
        elif kind is Kind.STATIC_PUT:
            if field := self._own_field(instruction.field):
                self.machine.write((None, field), _stored(field, registers[operands[0]]))
        elif kind is Kind.CONST_CLASS:
            registers[operands[0]] = only(ClassLiteral(instruction.type))
        elif not self._step_array(instruction, registers):
            registers[-2 if instruction.destination is None else instruction.destination] = UNKNOWN

    def _step_array(self, instruction: Instruction, registers: list[Values]) -> bool:
        """An array is one cell that holds all its elements. False for any other instruction."""
        kind, operands, machine = instruction.kind, instruction.registers, self.machine
        basics = self.framework.basics
        if kind is Kind.NEW_ARRAY:
            registers[operands[0]] = only(machine.allocate(instruction.type, instruction.address))
        elif kind is Kind.FILLED_NEW_ARRAY:
            registers[-2] = only(machine.allocate(instruction.type, instruction.address))
            basics.store(registers[-2], NOTHING.union(*(registers[each] for each in operands)))
        elif kind is Kind.FILL_ARRAY_DATA:
            basics.store(registers[operands[0]], frozenset(instruction.array_data.values))
        elif kind is Kind.ARRAY_PUT:
            basics.store(registers[operands[1]], registers[operands[0]])
        elif kind is Kind.ARRAY_GET:
            registers[operands[0]] = UNKNOWN | basics.contents(registers[operands[1]])
        else:
            return False
        return True

    def _invoke(self, instruction: Instruction, arguments: Arguments) -> Values:
        ref, family = instruction.method, instruction.opcode.family
        if family in ("invoke-virtual", "invoke-interface"):
            return self._dispatch(instruction, arguments)
        if family == "invoke-static":
            self._initialize(ref.owner)
        if method := self._program.resolve(ref.owner, ref.signature):
            return self.machine.call(method, arguments)
        if family == "invoke-static":
            return self.framework.call(Call(ref, NOTHING, arguments))
        return self.framework.call(Call(ref, arguments[0], arguments[1:], family == "invoke-super"))

    def _dispatch(self, instruction: Instruction, arguments: Arguments) -> Values:
        ref, machine = instruction.method, self.machine
        groups: defaultdict[Method, list[Instance]] = defaultdict(list)
        others: set[Hashable] = {value for value in arguments[0] if type(value) is not Instance}
        for receiver in machine.instances(arguments[0], ref.owner):
            if method := self._program.resolve(receiver.type, ref.signature):
                groups[method].append(receiver)
            else:
                others.add(receiver)
        result = NOTHING
        for method, receivers in groups.items():
            apart = len(receivers) <= _MAX_SEPARATE_RECEIVERS or method.owner.access & Access.SYNTHETIC
            for this in map(only, receivers) if apart else [frozenset(receivers)]:
                result |= machine.call(method, (this, *arguments[1:]))
        if groups and not others:
            return result
        declared = self._program.code.resolve_method(ref)
        if declared and declared.owner.descriptor in self._program.classes:
            return result if groups else UNKNOWN
        return result | self.framework.call(Call(ref, frozenset(others), arguments[1:]))

    def _initialize(self, type_: str) -> None:
        declared = self._program.classes.get(type_)
        if declared is None or declared is self.machine.frame.method.owner:
            return
        if initializer := declared.methods.get("<clinit>()V"):
            self.machine.call(initializer, ())

    def _cast(self, values: Values, type_: str) -> Values:
        if type_ not in self._program.classes:
            return values
        instances = self.machine.instances(values, type_)
        return frozenset([*instances, *pick(values, ViewRef)]) or values & UNKNOWN

    def _own_field(self, ref: FieldRef) -> Field | None:
        field = self._program.code.resolve_field(ref)
        return field if field and field.owner.descriptor in self._program.classes else None

    def _get(self, ref: FieldRef, holders: Values) -> Values:
        if (field := self._own_field(ref)) is None:
            return self.framework.get_field(ref, holders)
        instances = self.machine.instances(holders, ref.owner)
        if not instances:
            return UNKNOWN if holders else NOTHING
        values = NOTHING.union(*(self._load(field, instance) for instance in instances))
        # Data binding and injection by reflection fill a field from the view that has its name.
        is_view = values == UNKNOWN and self._program.role(ref.type) is Role.VIEW
        view_id = self._layouts.id_like(ref.name) if is_view else None
        return only(ViewRef(view_id)) if view_id else values

    def _put(self, ref: FieldRef, holders: Values, values: Values) -> None:
        if (field := self._own_field(ref)) is None:
            self.framework.put_field(ref, holders, values)
            return
        for instance in self.machine.instances(holders, ref.owner):
            self.machine.write((instance, field), _stored(field, values))

    def _get_static(self, ref: FieldRef) -> Values:
        field = self._program.code.resolve_field(ref)
        if field is None:
            return _API_LEVELS if ref == _SDK_INT else UNKNOWN
        # The fields of R are not final in a library module, nor in a recent debug build.
        if ref.type == "I" and is_resource_id(field.initial_value):
            return only(field.initial_value)
        if field.owner.descriptor not in self._program.classes:
            return UNKNOWN
        if isinstance(field.initial_value, str):
            self.machine.write((None, field), only(field.initial_value))
        self._initialize(field.owner.descriptor)
        return self._load(field, None)

    def _load(self, field: Field, holder: Instance | None) -> Values:
        if _may_decide_branches(field) and not field.access & Access.FINAL:
            return UNKNOWN | self.machine.peek((holder, field))  # any code may have changed it
        return self.machine.read((holder, field))


def _may_decide_branches(field: Field) -> bool:
    return len(field.ref.type) == 1 or field.ref.type == STRING


def _stored(field: Field, values: Values) -> Values:
    """What is worth keeping in a field. A null is not, since a test for null always goes both ways."""
    if len(field.ref.type) == 1 and field.access & Access.FINAL:
        return values
    if len(field.ref.type) == 1:
        return frozenset(filter(is_resource_id, values))
    if 0 in values and field.ref.type == STRING:
        return values - {0} | {ANYTHING}
    return values - {0}


def _join(old: Values, new: Values) -> Values:
    return old if old is new or new <= old else old | new
