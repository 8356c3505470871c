"""An app on a device of one API level: the flow of each method, with helpers and fields evaluated."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, reduce

from atuad.apk import Access, FieldRef, Instruction, Kind, Method, MethodRef
from atuad.apk.index import MethodSet, contains
from atuad.apk.keys import as_keys, member_key, type_key
from atuad.checks.flow.method import SDK_INT, MethodFlow
from atuad.checks.flow.values import DEVICE_DEPENDENT, NULL, UNKNOWN, Loaded, Value, either, only
from atuad.diff.version import Version

NEWEST_LEVEL = 10_000
"""That of a device on which every version test passes."""
_SDK_INT_FULL = SDK_INT._replace(name="SDK_INT_FULL")
_FULL_PER_LEVEL = 100_000
_OTHER_WAYS_TO_ASK: tuple[MethodRef | FieldRef, ...] = (
    *(FieldRef(SDK_INT.owner, name, "Ljava/lang/String;") for name in ("SDK", "RELEASE")),
    *map(
        MethodRef.parse,
        (
            "Landroid/os/ext/SdkExtensions;->getExtensionVersion(I)I",
            "Landroid/content/pm/PackageManager;->hasSystemFeature(Ljava/lang/String;)Z",
            "Ljava/lang/Class;->forName(Ljava/lang/String;)Ljava/lang/Class;",
            "Ljava/lang/Class;->getMethod(Ljava/lang/String;[Ljava/lang/Class;)Ljava/lang/reflect/Method;",
        ),
    ),
)
_HELPER_DEPTH = 3
_MAX_HELPER_INSTRUCTIONS = 150
_MAX_FIELD_USERS = 60
_SMALL_TYPES = ("Z", "I")


class Program:
    def __init__(self, version: Version) -> None:
        self.version, self.code, self.index = version, version.app.code, version.app.index
        self.at = cache(lambda level: Device(self, level))

    def mentions(self, named: MethodRef | FieldRef | str) -> Iterator[tuple[Method, int, Instruction]]:
        """The instructions that name a member or a class, with their positions. The app's own come first."""
        users = self.index.users_of_type(named) if isinstance(named, str) else self.index.users(named)
        for user in sorted(users, key=lambda each: not self.version.own.has(each)):
            for index, instruction in enumerate(user.body.instructions):
                if instruction.operand == named and instruction.kind is not Kind.CONST_STRING:
                    yield user, index, instruction

    def asks_for_level(self, method: Method) -> bool:
        """Itself, or through helpers."""
        return member_key(method.ref) in self._askers

    def may_hold_an_answer(self, field: FieldRef) -> bool:
        return member_key(field) in self._named_by_askers

    @cached_property
    def asking(self) -> MethodSet:
        """The methods that ask which Android this is, and the methods that take a yes or no from those."""
        index = self.index
        asking = index.using(
            as_keys([member_key(each) for each in (SDK_INT, _SDK_INT_FULL, *_OTHER_WAYS_TO_ASK)])
        )
        small = as_keys([type_key(each) for each in _SMALL_TYPES])
        answers, small_fields = (
            contains(small, index.returns),
            index.fields[contains(small, index.field_types)],
        )
        for _ in range(_HELPER_DEPTH):
            initialised = index.used_by(asking & (index.access & Access.CONSTRUCTOR != 0))
            flags = small_fields[contains(initialised, small_fields)]
            asking |= index.using(index.methods[asking & answers]) | index.using(flags) & answers
        return asking

    @cached_property
    def _askers(self) -> set[int]:
        return set(self.index.methods[self.asking].tolist())

    @cached_property
    def _named_by_askers(self) -> set[int]:
        return set(self.index.used_by(self.asking).tolist())


class Device:
    def __init__(self, program: Program, level: int) -> None:
        self.program, self.level = program, level
        self.flow = cache(self._flow)
        self.quick_flow = cache(lambda method: MethodFlow(method, self._constants(method, None)))
        """It evaluates no helper and no field. What it rules out, `flow` does too."""
        self._field_values: dict[FieldRef, Value] = {}
        self._call_values: dict[tuple[Method, tuple[Value, ...]], Value] = {}
        self._depth = 0

    def field_value(self, field: FieldRef) -> Value:
        if field in _OTHER_WAYS_TO_ASK:
            return DEVICE_DEPENDENT
        if field not in self._field_values and self._depth <= _HELPER_DEPTH:
            self._field_values[field] = UNKNOWN  # for the case that the field's value depends on itself
            self._depth += 1
            self._field_values[field] = self._evaluate_field(field)
            self._depth -= 1
        return self._field_values.get(field, UNKNOWN)

    def call_value(self, method: MethodRef, arguments: Sequence[Value]) -> Value:
        if method in _OTHER_WAYS_TO_ASK:
            return DEVICE_DEPENDENT
        callee = self.program.code.resolve_method(method)
        if callee is None or not callee.has_code:
            return self._open_call_value(method, callee, arguments)
        numbers = tuple(
            each if all(isinstance(atom, int) for atom in each) else UNKNOWN for each in arguments
        )
        if (callee, numbers) not in self._call_values and self._depth <= _HELPER_DEPTH:
            self._call_values[callee, numbers] = UNKNOWN
            self._depth += 1
            self._call_values[callee, numbers] = self._evaluate_call(callee, numbers)
            self._depth -= 1
        return self._call_values.get((callee, numbers), UNKNOWN)

    def _flow(self, method: Method, case: int | None = None) -> MethodFlow:
        return MethodFlow(method, self._constants(method, case), self)

    def _constants(self, method: Method, case: int | None) -> dict[FieldRef, int]:
        constants = {SDK_INT: self.level, _SDK_INT_FULL: self.level * _FULL_PER_LEVEL}
        if case is not None and (field := self.program.version.own.merged.case_field(method.ref.owner)):
            constants[field] = case
        return constants

    def _open_call_value(self, ref: MethodRef, callee: Method | None, arguments: Sequence[Value]) -> Value:
        """For a call whose code is not known: an interface that tests can fake, or one of Android's."""
        code = self.program.code
        if callee is None:
            is_from_version = any(
                isinstance(atom, Loaded) and atom.field.owner == SDK_INT.owner
                for each in arguments
                for atom in each
            )
            return DEVICE_DEPENDENT if is_from_version else UNKNOWN
        if ref.returns not in _SMALL_TYPES:
            return UNKNOWN
        overrides = (code.classes[each].methods.get(ref.signature) for each in code.descendants(ref.owner))
        return (
            DEVICE_DEPENDENT
            if any(each and self.program.asks_for_level(each) for each in overrides)
            else UNKNOWN
        )

    def _evaluate_call(self, callee: Method, arguments: tuple[Value, ...]) -> Value:
        is_asking, is_small = self.program.asks_for_level(callee), callee.ref.returns in _SMALL_TYPES
        if not is_asking and not (is_small and any(only(self.level) == each for each in arguments)):
            return UNKNOWN
        if len(callee.body.instructions) > _MAX_HELPER_INSTRUCTIONS:
            return DEVICE_DEPENDENT if callee.ref.returns == "Z" else UNKNOWN
        flow = MethodFlow(callee, self._constants(callee, None), self, arguments)
        returned = [flow.evaluated(flow.sources(at)[0]) for at, each in flow if each.kind is Kind.RETURN]
        return self._told_by([flow], returned)

    def _evaluate_field(self, ref: FieldRef) -> Value:
        program = self.program
        field = program.code.resolve_field(ref) if program.may_hold_an_answer(ref) else None
        if field is None or program.index.using(as_keys([member_key(ref)])).sum() > _MAX_FIELD_USERS:
            return UNKNOWN
        writers = [
            each
            for each in program.index.users(ref)
            if any(_writes(at, ref) for at in each.body.instructions)
        ]
        if not any(map(program.asks_for_level, writers)):
            return UNKNOWN
        flows, stored, is_always_set = [self._flow(each) for each in writers], [], False
        for flow in flows:
            for index in (index for index, each in flow if _writes(each, ref)):
                stored.append(flow.evaluated(flow.sources(index)[0]))
                is_always_set |= bool(flow.method.access & Access.CONSTRUCTOR) and flow.always_runs(index)
        if not is_always_set:
            stored.append(only(int(field.initial_value)) if isinstance(field.initial_value, int) else NULL)
        return self._told_by(flows, stored)

    def _told_by(self, flows: list[MethodFlow], values: list[Value]) -> Value:
        """A number if there is just one. Else it matters whether another level would give other values."""
        value = reduce(either, values) if values else UNKNOWN
        if (len(value) == 1 and all(isinstance(each, int) for each in value)) or value == DEVICE_DEPENDENT:
            return value
        newest = self.program.at(NEWEST_LEVEL)
        for flow in flows:
            method = flow.method
            asks_otherwise = any(
                each.operand in _OTHER_WAYS_TO_ASK for _, each in flow if each.kind is Kind.INVOKE
            )
            if flow.has_device_branches or asks_otherwise:
                return DEVICE_DEPENDENT
            if not self.quick_flow(method).runs_like(newest.quick_flow(method)) or not flow.runs_like(
                self.quick_flow(method)
            ):
                return DEVICE_DEPENDENT
        return UNKNOWN


def _writes(instruction: Instruction, field: FieldRef) -> bool:
    return instruction.kind in (Kind.STATIC_PUT, Kind.INSTANCE_PUT) and instruction.field == field
