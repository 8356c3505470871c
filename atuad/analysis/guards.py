"""What the branches on the way to a target compare, and who writes the state that they read.

One pass down each method notes where each register's value came from. That ignores jumps, so it is a
hint and no proof; a wrong hint costs the explorer a few actions.
"""

import re
import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from atuad.analysis.layouts import Layouts
from atuad.analysis.program import Program
from atuad.analysis.terms import is_typeable
from atuad.analysis.values import is_resource_id
from atuad.apk import Instruction, Kind, Method, MethodRef
from atuad.model.analysis import Guard

_MAX_ORIGINS = 12  # a value that is made of more is tied to none of them in a useful way
_MAX_CALL_DEPTH = 3
_MAX_NUMBER = 10**7  # larger ones are flags, colours and hashes
_MAX_LENGTH = 300
_MAX_VALUES = 24
_MAX_WRITERS = 12  # state that is written from more places is bookkeeping
_PREFERENCES = "Landroid/content/SharedPreferences;"
_NAME = re.compile(r"[a-z]*(_[a-z]+)+|[a-z]+(\.\w+){2,}")  # of an extra, a column, a permission
_GETS, _PUTS = (Kind.INSTANCE_GET, Kind.STATIC_GET), (Kind.INSTANCE_PUT, Kind.STATIC_PUT)


class _Origin(NamedTuple):
    kind: Literal["text", "number", "field", "length", "platform"]
    value: str = ""


_Origins = frozenset[_Origin]
_NONE: _Origins = frozenset()


class Guards:
    def __init__(self, program: Program, layouts: Layouts, preference_keys: Iterable[str]) -> None:
        self._program, self._layouts = program, layouts
        self._returned: dict[Method, _Origins] = {}
        self._writers: defaultdict[str, dict[str, None]] = defaultdict(dict, {k: {} for k in preference_keys})
        self._fed_by: defaultdict[str, set[str]] = defaultdict(set)
        """The strings that a field's value is looked up by, as when it holds a preference."""
        self._storing = {
            method
            for method in program.methods()
            if any(each.kind is Kind.INVOKE and _stores(each.method) for each in method.body.instructions)
        }
        self._keys_read: set[str] = set()
        self._writers_of_any: dict[str, None] = {}
        """Those that are handed their key, as one listener for all of a screen's switches is."""
        for method in program.methods():
            self._note_writes(method)
        for key in self._keys_read - self._writers.keys():
            self._writers[key] = self._writers_of_any

    def of(self, method: Method) -> tuple[Guard, ...]:
        """Its branches that have something to type or some state to set."""
        instructions = method.body.instructions
        counted = (each.address for each in instructions if each.kind is not Kind.NOP)
        positions = {address: position for position, address in enumerate(counted)}
        guards = []
        for branch, operands in self._trace(method, 0):
            if branch.kind in (Kind.IF, Kind.SWITCH):
                origins = _NONE.union(*operands)
                values, state = tuple(self._values(branch, origins))[:_MAX_VALUES], self._state(origins)
                position = positions[branch.address]
                ways = (position + 1, *(positions[each] for each in branch.targets if each in positions))
                if values or state:
                    guards.append(Guard(position, ways, values, state))
        return tuple(guards)

    def writers(self, state: str) -> tuple[str, ...]:
        return tuple(self._writers[state])

    def _state(self, origins: _Origins) -> tuple[str, ...]:
        names = {each.value for each in origins if each.kind in ("text", "field")}
        if keys := {key for name in names for key in self._fed_by.get(name, ()) if key in self._writers}:
            names = keys  # the field only holds a copy
        known = (name for name in names if name in self._writers)
        return tuple(sorted(name for name in known if len(self._writers[name]) <= _MAX_WRITERS))

    def _values(self, branch: Instruction, origins: _Origins) -> Iterator[str]:
        """The strings, and the numbers on either side of each bound."""
        if _Origin("platform") in origins:  # such as the API level
            return
        numbers = [float(each.value) for each in sorted(origins) if each.kind == "number"]
        if branch.kind is Kind.SWITCH:
            numbers = [key for key in branch.cases if abs(key) < _MAX_NUMBER]
        elif len(branch.registers) == 1 and all(abs(each) <= 1 for each in numbers):
            numbers = []  # flags and defaults
        texts = (each.value for each in sorted(origins) if each.kind == "text")
        yield from (text for text in texts if is_typeable(text) and not self._is_name(text))
        steps = (
            (0,) if branch.kind is Kind.SWITCH or branch.opcode.family in ("if-eq", "if-ne") else (1, -1, 0)
        )
        for number in (each + step for each in numbers for step in steps):
            if _Origin("length") not in origins:
                yield f"{number:.10g}"
            elif 0 < number <= _MAX_LENGTH:
                yield "1" * int(number)  # any field takes digits

    def _is_name(self, text: str) -> bool:
        return text in self._writers or bool(_NAME.fullmatch(text))

    def _note_writes(self, method: Method) -> None:
        for instruction, operands in self._trace(method, 0):
            if instruction.kind in _PUTS and (field := self._field(instruction)):
                self._fed_by[field].update(each.value for each in operands[0] if each.kind == "text")
                if not method.name.startswith("<"):
                    self._writers[field][method.descriptor] = None
            elif instruction.kind is Kind.INVOKE and (
                _stores(instruction.method) or self._callee(instruction) in self._storing
            ):
                arguments = operands if instruction.opcode.family == "invoke-static" else operands[1:]
                texts = ([each.value for each in origins if each.kind == "text"] for origins in arguments)
                if key := next((each[0] for each in texts if len(each) == 1), None):
                    self._writers[key][method.descriptor] = None
                elif _stores(instruction.method):
                    self._writers_of_any[method.descriptor] = None
            elif instruction.kind is Kind.INVOKE and instruction.method.owner == _PREFERENCES:
                keys = (each for origins in operands[1:2] for each in origins)
                self._keys_read.update(each.value for each in keys if each.kind == "text")

    def _trace(self, method: Method, depth: int) -> Iterator[tuple[Instruction, list[_Origins]]]:
        """Each instruction, with the origins of what it reads."""
        held: dict[int, _Origins] = {}
        result = _NONE
        for instruction in method.body.instructions:
            operands = [held.get(each, _NONE) for each in instruction.sources]
            yield instruction, operands
            if instruction.kind is not Kind.MOVE_RESULT:
                result = self._result(instruction, operands, depth)
            if instruction.destination is not None:
                held[instruction.destination] = result if len(result) <= _MAX_ORIGINS else _NONE

    def _result(self, instruction: Instruction, operands: list[_Origins], depth: int) -> _Origins:
        match instruction.kind:
            case Kind.CONST_STRING:
                return frozenset([_Origin("text", instruction.string)])
            case Kind.CONST:
                return self._constant(instruction)
            case Kind.STATIC_GET if instruction.field.owner.startswith("Landroid/"):
                return frozenset([_Origin("platform")])
            case kind if kind in _GETS:
                field = self._field(instruction)
                return frozenset([_Origin("field", field)]) if field else _NONE
            case Kind.INVOKE if instruction.method.returns != "V":
                passed = frozenset(each for origins in operands for each in origins if each.kind != "number")
                if instruction.method.name == "length":
                    return passed | {_Origin("length")}
                callee = self._callee(instruction)
                return passed | self._returned_by(callee, depth + 1) if callee else passed
            case Kind.MOVE | Kind.CHECK_CAST | Kind.UNARY | Kind.BINARY | Kind.BINARY_LITERAL:
                return _NONE.union(*operands)
        return _NONE

    def _constant(self, instruction: Instruction) -> _Origins:
        bits = instruction.literal
        if is_resource_id(bits) and self._layouts.type_of(bits):
            text = self._layouts.string(bits)
            return frozenset([_Origin("text", text)]) if text else _NONE
        number: float = bits
        if abs(bits) >= _MAX_NUMBER:  # the bits of a float or a double, if anything
            wide = "wide" in instruction.opcode.name
            (number,) = struct.unpack(
                "<d" if wide else "<f", bits.to_bytes(8 if wide else 4, signed=True)[::-1]
            )
            if not 1 / _MAX_NUMBER < abs(number) < _MAX_NUMBER:
                return _NONE
        return frozenset([_Origin("number", f"{number:.7g}")])

    def _returned_by(self, method: Method, depth: int) -> _Origins:
        if method not in self._returned and depth <= _MAX_CALL_DEPTH:
            self._returned[method] = _NONE  # for calls to itself
            returns = (operands for each, operands in self._trace(method, depth) if each.kind is Kind.RETURN)
            origins = (each for operands in returns for origins in operands for each in origins)
            self._returned[method] = frozenset(each for each in origins if each.kind in ("text", "field"))
        return self._returned.get(method, _NONE)

    def _callee(self, call: Instruction) -> Method | None:
        ref = call.method
        return self._program.resolve(ref.owner, ref.signature) if ref.owner in self._program.classes else None

    def _field(self, access: Instruction) -> str | None:
        """A field of the app's own that holds plain state, and no view or helper."""
        ref = access.field
        is_plain = not ref.type.startswith(("L", "[")) or ref.type.startswith("Ljava/")
        field = (
            self._program.code.resolve_field(ref) if is_plain and ref.owner in self._program.classes else None
        )
        return f"{field.ref.owner}->{field.ref.name}" if field and "$" not in ref.name else None


def _stores(ref: MethodRef) -> bool:
    """Whether it writes the preference or the table that its first string names."""
    if ref.owner == "Landroid/content/SharedPreferences$Editor;":
        return ref.name.startswith("put")
    return ref.owner.endswith("SQLiteDatabase;") and ref.name.startswith(("insert", "update", "replace"))
