"""Turns a method's instructions into steps, with accessors inlined and resource ids named."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cache

from atuad.apk import (
    Access,
    App,
    Body,
    CallSite,
    FieldRef,
    Instruction,
    Kind,
    Method,
    MethodHandle,
    MethodRef,
    Opcode,
)
from atuad.apk.opcodes import OPCODES
from atuad.diff.proof import kotlin
from atuad.diff.proof.glue import is_inlined, is_lambda_singleton
from atuad.diff.proof.steps import CAUGHT, Step
from atuad.diff.resourceclasses import ResourceClasses
from atuad.diff.symbols import Atoms, Symbols

_MAX_INLINING_DEPTH = 4
_RETURN_THEIR_RECEIVER = ("Ljava/lang/StringBuilder;", "Ljava/lang/StringBuffer;")
_NULL_CHECKS = (
    MethodRef("Ljava/lang/Object;", "getClass", (), "Ljava/lang/Class;"),
    MethodRef("Ljava/util/Objects;", "requireNonNull", ("Ljava/lang/Object;",), "Ljava/lang/Object;"),
)
_IS_NAN = MethodRef("Ljava/lang/Double;", "isNaN", ("D",), "Z")
IGNORED = Step("nop")
"""Marks where an argument was left out, whose constant is still loaded."""
_API_LEVEL = FieldRef("Landroid/os/Build$VERSION;", "SDK_INT", "I")
_PRIMITIVE_CLASSES = {
    f"Ljava/lang/{box};": primitive
    for box, primitive in zip(
        ("Boolean", "Byte", "Character", "Short", "Integer", "Long", "Float", "Double"),
        "ZBCSIJFD",
        strict=True,
    )
}
_UNTYPED = {
    Kind.MOVE, Kind.RETURN, Kind.ARRAY_GET, Kind.ARRAY_PUT,
    Kind.INSTANCE_GET, Kind.INSTANCE_PUT, Kind.STATIC_GET, Kind.STATIC_PUT,
}  # fmt: skip
_NAME_A_TYPE = {
    Kind.CONST_CLASS, Kind.CHECK_CAST, Kind.INSTANCE_OF,
    Kind.NEW_INSTANCE, Kind.NEW_ARRAY, Kind.FILLED_NEW_ARRAY,
}  # fmt: skip
_NAME_A_FIELD = {Kind.INSTANCE_GET, Kind.INSTANCE_PUT, Kind.STATIC_GET, Kind.STATIC_PUT}


def _op(opcode: Opcode) -> str:
    if opcode.kind in (Kind.CONST, Kind.CONST_STRING):
        return "const"
    if opcode.kind is Kind.SWITCH:
        return "switch"
    if opcode.kind is Kind.IF:
        return opcode.family.removesuffix("z")
    return opcode.family.partition("-")[0] if opcode.kind in _UNTYPED else opcode.family


_OPS = {opcode: _op(opcode) for opcode in OPCODES.values()}


def string_atom(text: str) -> str:
    """Marked, so that it cannot be taken for a resource's name."""
    return f'"{text}'


class Lowering:
    def __init__(
        self, app: App, symbols: Symbols, min_sdk: int, key_parameters: Mapping[MethodRef, int]
    ) -> None:
        """`min_sdk` is the new version's: what either version does on older devices no longer matters.

        `key_parameters` are the arguments that hold Compose's keys, where names do not show them.
        """
        self._code, self._symbols, self._min_sdk = app.code, symbols, min_sdk
        self._key_parameters = key_parameters
        self._resource_classes = ResourceClasses(app)
        self._types = cache(self._parameter_types)
        self._inlined_callee = cache(self._find_inlined_callee)

    def lower(self, method: Method, body: Body) -> tuple[list[Step], bool]:
        """The steps, and whether they load constants that were taken out of use."""
        steps: list[Step] = []
        starts = self._emit(method, body, steps, depth=0)
        with method.owner.dex.reading(method.descriptor):
            for index, step in enumerate(steps):
                if step.targets:
                    steps[index] = step._replace(targets=tuple(starts[address] for address in step.targets))
            addresses, positions = [*starts], [*starts.values(), len(steps)]
            for covered in body.tries:
                first, end = (
                    positions[bisect_left(addresses, each)] for each in (covered.start, covered.end)
                )
                handlers = tuple(
                    (self._symbols.type(each.exception or "Ljava/lang/Throwable;"), starts[each.address])
                    for each in (covered.handlers if first < end else ())
                )
                for index in range(first, end):
                    if steps[index].op != "monitor-exit":  # it cannot fail in verified code
                        steps[index] = steps[index]._replace(handlers=handlers)
            return steps, any(step.op == "nop" for step in steps)

    def _emit(self, method: Method, body: Body, steps: list[Step], depth: int) -> dict[int, int]:
        """Appends the steps, whose targets are still addresses. Gives the position of each address."""
        starts = {}
        instructions = body.instructions
        for index, instruction in enumerate(instructions):
            starts[instruction.address] = len(steps)
            kind = instruction.kind
            if kind is Kind.MOVE_RESULT or kind is Kind.NOP:
                continue
            result = instruction.destination
            if index + 1 < len(instructions) and instructions[index + 1].kind is Kind.MOVE_RESULT:
                result = instructions[index + 1].registers[0]
            if kind is Kind.INVOKE:
                self._emit_call(method, instruction, result, steps, body.register_count, depth)
            elif kind is Kind.STATIC_GET:
                steps += self._static_get(instruction)
            else:
                steps.append(self._step(instruction, result))
        return starts

    def _step(self, instruction: Instruction, result: int | None) -> Step:
        kind, symbols = instruction.kind, self._symbols
        operand: Atoms = ()
        if kind is Kind.CONST:
            operand = (symbols.number(instruction.literal),)
        elif kind in _NAME_A_FIELD:
            return self._field_step(instruction, result)
        elif kind in _NAME_A_TYPE:
            operand = symbols.type(instruction.type)
        elif kind is Kind.CONST_STRING:
            if named := symbols.class_named(instruction.string):
                return Step("class-name", result, (), named)
            operand = (string_atom(instruction.string),)
        elif kind is Kind.BINARY_LITERAL:
            operand = (instruction.literal,)
        elif kind is Kind.IF and len(instruction.registers) == 1:
            operand = (0,)
        elif kind is Kind.SWITCH:
            operand = tuple(map(symbols.number, instruction.cases))
        elif kind is Kind.FILL_ARRAY_DATA:
            operand = tuple(map(symbols.number, instruction.array_data.values))
        elif kind is Kind.MOVE_EXCEPTION:
            return Step("move", result, (CAUGHT,))
        elif kind is Kind.INVOKE_DYNAMIC or kind is Kind.CONST_OTHER:
            operand = self._constant(instruction.operand)
        return Step(_OPS[instruction.opcode], result, instruction.sources, operand, instruction.targets)

    def _constant(self, value: object) -> Atoms:
        """A call site names its lambda's method, which has to be paired like any callee."""
        if isinstance(value, CallSite):
            return self._constant(value.arguments)
        if isinstance(value, MethodHandle):
            return (value.kind, *self._constant(value.member))
        if isinstance(value, MethodRef):
            return self._symbols.callee(value, False)
        if isinstance(value, FieldRef):
            return self._symbols.field(value)
        if isinstance(value, tuple):
            return tuple(atom for each in value for atom in self._constant(each))
        return (repr(value),)

    def _field_step(self, instruction: Instruction, result: int | None) -> Step:
        step = Step(
            _OPS[instruction.opcode], result, instruction.sources, self._symbols.field(instruction.field)
        )
        declared = self._code.resolve_field(instruction.field)
        if declared and declared.access & (Access.FINAL | Access.VOLATILE):
            return step._replace(sharing="final" if declared.access & Access.FINAL else "volatile")
        return step

    def _static_get(self, instruction: Instruction) -> list[Step]:
        field, result = instruction.field, instruction.registers[0]
        if (id_ := self._resource_classes.id_in(field)) is not None:
            return [Step("const", result, (), (self._symbols.number(id_),))]
        if field == _API_LEVEL:
            return [Step("api-level", result, (), (self._min_sdk,))]
        if field.name == "TYPE" and field.owner in _PRIMITIVE_CLASSES:
            return [Step("const-class", result, (), (_PRIMITIVE_CLASSES[field.owner],))]
        owner = self._code.classes.get(field.owner)
        if owner and field.type == field.owner and is_lambda_singleton(owner):
            constructor = self._symbols.declaration(owner.methods["<init>()V"])
            made = Step("new-instance", result, (), self._symbols.type(field.owner))
            return [made, Step("call", None, (result,), constructor)]
        return [self._step(instruction, result)]

    def _emit_call(
        self, caller: Method, call: Instruction, result: int | None, steps: list[Step], free: int, depth: int
    ) -> None:
        """`free` is the first register that the caller does not use."""
        ref, sources, family = call.method, call.sources, call.opcode.family
        if depth < _MAX_INLINING_DEPTH and (callee := self._inlined_callee(ref)):
            steps += self._inline(callee, sources, result, free, depth + 1)
        elif (special := self._special_call(ref, sources, result)) is not None:
            steps += special
        elif family == "invoke-super":
            named = self._code.classes.get(ref.owner)
            through = ref.owner if named and named.access & Access.INTERFACE else caller.owner.superclass
            operand = self._symbols.type(through or ref.owner) + self._symbols.callee(ref, True)
            steps.append(Step("call-super", result, sources, operand, parameter_types=self._types(ref)))
        else:
            operand = self._symbols.callee(ref, family in ("invoke-virtual", "invoke-interface"))
            steps.append(Step("call", result, sources, operand, parameter_types=self._types(ref)))

    def _special_call(
        self, ref: MethodRef, sources: tuple[int, ...], result: int | None
    ) -> list[Step] | None:
        """The calls whose meaning we know, and which compilers add or write in several ways."""
        if ref.owner.startswith("Ljava/"):
            return self._java_call(ref, sources, result)
        if (at := self._key_parameters.get(ref)) is not None:
            return [
                IGNORED,
                Step("call", result, sources[:at] + sources[at + 1 :], self._symbols.callee(ref, True)),
            ]
        original = self._symbols.original_method(ref)
        if kotlin.is_null_check(original):
            return [IGNORED, Step("null-check", None, sources[:1])]
        if kotlin.is_tracing(original):
            return [IGNORED]
        if (key := kotlin.position_parameter(original)) is not None:
            others = sources[:key] + sources[len(sources) + key + 1 :]
            return [IGNORED, Step("call", result, others, (original.name,))]
        return None

    def _java_call(self, ref: MethodRef, sources: tuple[int, ...], result: int | None) -> list[Step] | None:
        if ref.name == "valueOf" and ref.parameters == (_PRIMITIVE_CLASSES.get(ref.owner),):
            return [] if result is None else [Step("box", result, sources, (ref.owner,))]
        if result is not None:
            if ref.name == "append" and ref.owner in _RETURN_THEIR_RECEIVER:
                return [
                    Step("call", None, sources, self._symbols.callee(ref, True)),
                    Step("move", result, sources[:1]),
                ]
        elif ref in _NULL_CHECKS:
            return [Step("null-check", None, sources)]
        elif ref == _IS_NAN:
            return []  # D8 adds this to work around a bug in old runtimes
        return None

    def _parameter_types(self, ref: MethodRef) -> tuple[Atoms, ...]:
        callee = self._code.resolve_method(ref)
        return self._symbols.parameter_types(callee) if callee else ()

    def _find_inlined_callee(self, ref: MethodRef) -> Method | None:
        callee = self._code.resolve_method(ref)
        return callee if callee and is_inlined(callee, self._symbols.original_name(callee)) else None

    def _inline(
        self, callee: Method, arguments: tuple[int, ...], result: int | None, offset: int, depth: int
    ) -> list[Step]:
        inner: list[Step] = []
        self._emit(callee, callee.body, inner, depth)
        returned = inner.pop().sources
        parameters = zip(callee.body.parameter_registers, arguments, strict=False)
        steps = [Step("move", register + offset, (argument,)) for register, argument in parameters]
        for step in inner:
            moved = None if step.result is None else step.result + offset
            steps.append(
                step._replace(result=moved, sources=tuple(source + offset for source in step.sources))
            )
        if result is not None and returned:
            steps.append(Step("move", result, (returned[0] + offset,)))
        return steps
