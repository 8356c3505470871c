"""Tells the methods that a new Kotlin compiler has only written differently from those that were edited.

Each release of the compiler moves lambdas between classes and methods, and changes the groups that Compose
starts and the variables that a coroutine saves. The proof cannot see through that. So when two builds have
different compilers, a method is also compared by its *gist*: the calls, constants, tests and arithmetic that
are left without the compiler's bookkeeping. That is no proof, so such methods lead to a tour of all windows.
"""

import re
from collections import Counter
from collections.abc import Hashable

from atuad.apk import Access, App, Instruction, Kind, Method, MethodRef
from atuad.diff.naming import is_numbered_class, is_numbered_method
from atuad.diff.update import MethodChanges
from atuad.diff.version import Version

_METADATA = "Lkotlin/Metadata;"
_COMPOSER = "Landroidx/compose/runtime/Composer;"
_BOOKKEEPING = re.compile(
    r"Landroidx/compose/runtime/(Composer(Kt|\$Companion)?|ScopeUpdateScope|RecomposeScopeImplKt|Updater"
    r"|ComposablesKt|internal/ComposableLambdaKt);|Lkotlin/(ResultKt|coroutines/(intrinsics|jvm)/.*);"
)
_COMPUTING = (Kind.IF, Kind.SWITCH, Kind.UNARY, Kind.BINARY, Kind.BINARY_LITERAL, Kind.INSTANCE_OF)
_COMPARES = ("changed", "changedInstance")
"""What a composable gives to these decides when it runs again."""
_BOOKKEPT = object()
"""Stands for a value that only the compiler's own code uses."""
_UNKNOWN = "?"
_RESULT = -1


def compiler_of(version: Version) -> str | None:
    """The language version in the metadata of the app's classes, such as `2.1`. R8 removes that."""
    classes = map(version.app.code.classes.__getitem__, version.own.classes)
    stated = (found.values.get("mv") for each in classes if (found := each.annotations.get(_METADATA)))
    counts = Counter(".".join(map(str, each[:2])) for each in stated if isinstance(each, tuple))
    return max(counts, key=counts.__getitem__, default=None)


def take_recompiled(old: Version, new: Version, changes: MethodChanges) -> list[str]:
    """Removes from the changes the methods whose gist is that of one in the base, and gives them."""
    partners = {now: before for before, now in changes.partners.items()}
    # A lambda may have been paired with another, so any that has changed or is gone will do, once.
    lambdas = [*changes.removed, *(partners.get(each, each) for each in changes.modified)]
    gists = {each: _gist(old.app, each) for each in lambdas}
    spare = Counter(gist for each, gist in gists.items() if _is_lambda(each))

    def is_recompiled(descriptor: str) -> bool:
        gist = _gist(new.app, descriptor)
        if _is_lambda(descriptor):
            spare[gist] -= 1
            return not gist or spare[gist] >= 0
        return gists.get(partners.get(descriptor, descriptor)) == gist

    found = set(filter(is_recompiled, (*changes.new, *changes.modified)))
    kept = {_gist(new.app, each) for each in found}
    changes.new, changes.modified = (
        [each for each in side if each not in found] for side in (changes.new, changes.modified)
    )
    changes.removed = [
        each for each in changes.removed if not _is_lambda(each) or (gists[each] and gists[each] not in kept)
    ]
    return sorted(each for each in found if (method := new.app.code.method(each)) and method.has_code)


def _is_lambda(descriptor: str) -> bool:
    ref = MethodRef.parse(descriptor)
    return is_numbered_class(ref.owner) or is_numbered_method(ref.name) or "ComposableSingletons" in ref.owner


def _gist(app: App, descriptor: str) -> frozenset[tuple[Hashable, int]]:
    method = app.code.method(descriptor)
    if method is None:
        return frozenset()
    return frozenset(Counter(filter(None, _Reader(app, method).tokens())).items())


class _Reader:
    """Knows of each register the constant, call or field that it holds on all paths."""

    def __init__(self, app: App, method: Method) -> None:
        self._code, self._resources, self._body = app.code, app.resources, method.body
        types, registers = method.ref.parameters, method.body.parameter_registers
        flags = len(types) - types.index(_COMPOSER) if _COMPOSER in types else 0
        self._values: dict[int, Hashable] = dict.fromkeys(registers[len(registers) - flags :], _BOOKKEPT)

    def tokens(self) -> list[Hashable]:
        body, found = self._body, {}
        handlers = [body.index_at[each.address] for covered in body.tries for each in covered.handlers]
        states: dict[int, dict[int, Hashable]] = {0: self._values} | {each: {} for each in handlers}
        pending = set(states) if body.instructions else set()
        while pending:
            pending.remove(index := min(pending))
            instruction, self._values = body.instructions[index], dict(states[index])
            found[index] = self._read(instruction)
            onward = [body.index_at[each] for each in instruction.targets] + [
                index + 1
            ] * instruction.falls_through
            for target in onward:
                known = states.get(target, self._values)
                merged = {at: _either(value, self._values.get(at)) for at, value in known.items()}
                if merged != states.get(target):
                    states[target] = merged
                    pending.add(target)
        return list(found.values())

    def _read(self, instruction: Instruction) -> Hashable:
        """What it adds to the gist, or None."""
        kind, value, token = instruction.kind, None, None
        sources = [self._values.get(each, _UNKNOWN) for each in instruction.sources]
        if kind is Kind.INVOKE:
            token, self._values[_RESULT] = self._call(instruction.method, sources)
        elif kind is Kind.MOVE_RESULT:
            value = self._values.get(_RESULT)
        elif kind is Kind.MOVE:
            value = sources[0]
        elif kind is Kind.CONST:
            value = ("const", self._resources.name_of(instruction.literal) or instruction.literal)
        elif kind in (Kind.CONST_STRING, Kind.CONST_CLASS):
            value = ("const", instruction.operand)
        elif kind in (Kind.INSTANCE_GET, Kind.INSTANCE_PUT, Kind.STATIC_GET, Kind.STATIC_PUT):
            token, value = self._field(instruction, sources)
        elif _BOOKKEPT in sources:
            value = _BOOKKEPT
        elif kind in _COMPUTING and not all(
            isinstance(each, tuple) and each[0] == "const" for each in sources
        ):
            operand = instruction.operand if kind in (Kind.BINARY_LITERAL, Kind.INSTANCE_OF) else None
            token = (instruction.opcode.family, operand, *sources)
        elif kind is Kind.RETURN and sources and sources[0] != _UNKNOWN:
            token = ("return", sources[0])
        if instruction.destination is not None:
            self._values[instruction.destination] = value or _UNKNOWN
        return token

    def _call(self, ref: MethodRef, sources: list[Hashable]) -> tuple[Hashable, Hashable]:
        if _BOOKKEEPING.fullmatch(ref.owner) or ref.name.startswith("checkNotNull"):
            is_key = ref.name in _COMPARES and sources[-1] != _UNKNOWN and sources[-1] is not _BOOKKEPT
            return (("key", sources[-1]) if is_key else None), _BOOKKEPT
        if ref.owner in self._code.classes and (_is_lambda(ref.descriptor) or "$p" in ref.name):
            constants = [each for each in sources if isinstance(each, tuple) and each[0] == "const"]
            return (("lambda", *constants) if constants and ref.name != "<init>" else None), _UNKNOWN
        if ref.name in ("<init>", "valueOf", "intValue") and ref.owner.startswith(
            ("Lkotlin/jvm/", "Ljava/lang/")
        ):
            return None, sources[-1]
        if _COMPOSER in ref.parameters:  # the flags that follow it say what has changed
            sources = sources[: len(sources) - len(ref.parameters) + ref.parameters.index(_COMPOSER)]
        name = ref.name.removeprefix("access$")
        return (ref.owner, name, *(_UNKNOWN if each is _BOOKKEPT else each for each in sources)), (
            "result",
            name,
        )

    def _field(self, instruction: Instruction, sources: list[Hashable]) -> tuple[Hashable, Hashable]:
        ref, declared = instruction.field, self._code.resolve_field(instruction.field)
        if _BOOKKEEPING.fullmatch(ref.owner) or (ref.name == "label" and is_numbered_class(ref.owner)):
            return None, _BOOKKEPT
        is_capture = is_numbered_class(ref.owner) or (declared and declared.access & Access.SYNTHETIC)
        if is_capture or "ComposableSingletons" in ref.owner or ref.owner == "Lkotlin/Unit;":
            return None, _UNKNOWN
        return (instruction.kind, ref, *sources), ("field", ref.name)


def _either(first: Hashable, second: Hashable) -> Hashable:
    return first if first == second else _BOOKKEPT if _BOOKKEPT in (first, second) else _UNKNOWN
