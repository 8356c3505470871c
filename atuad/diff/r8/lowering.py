"""Turns a piece into steps in which the app's symbols are spelled as the base has them."""

from collections.abc import Callable
from functools import cache

from atuad.apk import Access, FieldRef, Instruction, Kind, Method, MethodRef
from atuad.apk.keys import member_key, type_key
from atuad.diff.proof.arrays import fold_array_literals
from atuad.diff.proof.equivalence import Program
from atuad.diff.proof.lowering import IGNORED, Lowering
from atuad.diff.proof.statics import stated_value
from atuad.diff.proof.steps import NOP, Step
from atuad.diff.r8.closures import Closures, Constant
from atuad.diff.r8.pieces import case_key
from atuad.diff.r8.slices import Slices
from atuad.diff.r8.usage import Usage
from atuad.diff.symbols import Atom, Atoms, Naming, Symbols


class BoundSymbols(Symbols):
    def __init__(self, usage: Usage, naming: Naming, spell: Callable[[int], Atom]) -> None:
        super().__init__(usage.pieces.app, naming)
        self.spell = spell

    def _type(self, descriptor: str) -> Atoms:
        if descriptor.startswith("["):
            return ("[", *self.type(descriptor[1:]))
        return (self.spell(type_key(descriptor)),) if descriptor in self._code.classes else (descriptor,)

    def _field(self, ref: FieldRef) -> Atoms:
        if self._code.resolve_field(ref) is None:
            return super()._field(ref)
        return (self.spell(member_key(ref)), "Z") if ref.type == "Z" else (self.spell(member_key(ref)),)

    def _callee(self, ref: MethodRef, dispatched: bool) -> Atoms:
        declared = self._code.resolve_method(ref)
        if declared is None or (ref.name == "<init>" and declared.ref != ref):
            return super()._callee(ref, dispatched)
        return (self.spell(member_key(ref)), "Z") if ref.returns == "Z" else (self.spell(member_key(ref)),)

    def declaration(self, method: Method) -> Atoms:
        return self.callee(method.ref, False)


class PieceLowering(Lowering):
    """Casts are left out, since R8 adds and drops them as it merges classes."""

    def __init__(
        self, usage: Usage, slices: Slices, closures: Closures, symbols: BoundSymbols, min_sdk: int
    ) -> None:
        super().__init__(usage.pieces.app, symbols, min_sdk, usage.compose.key_parameters)
        self._slices, self._closures, self._spell = slices, closures, symbols.spell
        self._merged = usage.pieces.merged
        self._field_numbers: dict[FieldRef, int] = {}
        self.program = cache(self._program)

    def _program(self, piece: int) -> Program:
        self._method, body = self._slices.method(piece), self._slices.body(piece)
        self._field_numbers = {field: at for at, field in enumerate(self._closures.field_order(piece))}
        steps, _ = self.lower(self._method, body)
        read = {source for step in steps for source in step.sources}
        steps = [NOP if step.op in ("iget", "sget") and step.result not in read else step for step in steps]
        fold_array_literals(steps)
        return Program(steps, body.parameter_registers, self._symbols.parameter_types(self._method), True)

    def _step(self, instruction: Instruction, result: int | None) -> Step:
        if instruction.kind is Kind.CHECK_CAST:
            return NOP
        if instruction.kind is Kind.NEW_INSTANCE and self._has_any_layout(instruction.type):
            return Step("new-instance", result, (), ("closure",))
        return super()._step(instruction, result)

    def _has_any_layout(self, descriptor: str) -> bool:
        return descriptor in self._merged or descriptor in self._closures.regrouped

    def _field_step(self, instruction: Instruction, result: int | None) -> Step:
        step, field = super()._field_step(instruction, result), instruction.field
        if field == self._merged.case_field(field.owner):
            return NOP if result is None else Step("const", result, (), ("case",))
        if step.op in ("iget", "iput") and field.owner in self._closures.regrouped:
            step = step._replace(operand=("captured", self._field_numbers.get(field, -1)))
        declared = self._code.resolve_field(field)
        if step.op == "sget" and declared and (value := stated_value(declared, self._symbols)):
            step = step._replace(operand=(value, *step.operand))
        is_being_set = self._method.access & Access.CONSTRUCTOR and self._method.ref.owner == field.owner
        # R8 moves these reads to where several cases can share them.
        if step.sharing == "final" and step.op in ("iget", "sget") and not is_being_set:
            return step._replace(op="final")
        return step

    def _static_get(self, instruction: Instruction) -> list[Step]:
        case = self._slices.created(self._method).get(instruction.address)
        if case and case.owner == instruction.field.owner:
            return [
                Step("final", instruction.registers[0], (), (self._spell(case_key(case)),), sharing="final")
            ]
        steps = super()._static_get(instruction)
        return steps if len(steps) == 1 else [self._step(instruction, instruction.registers[0])]

    def _emit_call(
        self, caller: Method, call: Instruction, result: int | None, steps: list[Step], free: int, depth: int
    ) -> None:
        ref, sources = call.method, call.sources
        constructor = self._code.method(ref.descriptor) if ref.name == "<init>" else None
        if constructor is None or not self._has_any_layout(ref.owner):
            super()._emit_call(caller, call, result, steps, free, depth)
            return
        case = self._slices.created(caller).get(call.address)
        made = ("new", self._spell(case_key(case) if case else member_key(ref)))
        if (plain := self._closures.plain_constructor(constructor)) is None:
            number = (self._merged.constructor(ref) or (None,))[0] if case else None
            kept = [at for at in range(len(sources)) if at != number]
            types = tuple(self._types(ref)[at] for at in kept)
            steps += [
                IGNORED,
                Step("call", None, tuple(sources[at] for at in kept), made, parameter_types=types),
            ]
            return
        fields = self._closures.captures(case or ref.owner)
        arguments = [sources[0], *(sources[plain.stored[each]] for each in fields if each in plain.stored)]
        for spare, value in enumerate(plain.passed_on, free):
            if isinstance(value, Constant):
                steps.append(Step("const", spare, (), (self._symbols.number(value.value),)))
            arguments.append(spare if isinstance(value, Constant) else sources[value])
        steps.append(Step("call", None, tuple(arguments), made))
