"""What a register can be known to hold."""

from dataclasses import dataclass, field
from typing import TypeAlias

from atuad.apk import FieldRef, MethodRef

MAX_ALTERNATIVES = 6


@dataclass(frozen=True, slots=True)
class Parameter:
    position: int
    """The receiver counts."""
    type: str


@dataclass(frozen=True, slots=True)
class ClassConstant:
    descriptor: str


@dataclass(frozen=True, slots=True)
class Made:
    """An object or an array that this method makes."""

    index: int
    type: str
    length: int | None = None


@dataclass(frozen=True, slots=True)
class Result:
    """What the call at that position returns."""

    index: int
    method: MethodRef = field(compare=False)


@dataclass(frozen=True, slots=True)
class Loaded:
    field: FieldRef


@dataclass(frozen=True, slots=True)
class DeviceDependent:
    """Not known, but it may be how the app tells which Android it runs on."""


Atom: TypeAlias = int | str | Parameter | ClassConstant | Made | Result | Loaded | DeviceDependent
Value: TypeAlias = frozenset[Atom]
"""The alternatives. It is empty if nothing is known."""

UNKNOWN: Value = frozenset()
DEVICE_DEPENDENT: Value = frozenset({DeviceDependent()})
NULL: Value = frozenset({0})


def only(atom: Atom) -> Value:
    return frozenset((atom,))


def single(value: Value) -> Atom | None:
    return next(iter(value)) if len(value) == 1 else None


def depends_on_device(value: Value) -> bool:
    return value >= DEVICE_DEPENDENT


def either(first: Value, second: Value) -> Value:
    if first == second:
        return first
    if depends_on_device(first) or depends_on_device(second):
        return DEVICE_DEPENDENT
    both = first | second
    return both if first and second and len(both) <= MAX_ALTERNATIVES else UNKNOWN


def type_of(atom: Atom) -> str | None:
    """As it is declared. The object may be of a subclass."""
    match atom:
        case str():
            return "Ljava/lang/String;"
        case Parameter() | Made():
            return atom.type
        case Result():
            return atom.method.returns
        case Loaded():
            return atom.field.type
    return None
