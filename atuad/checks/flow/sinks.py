"""The calls of certain framework methods that a method makes, itself or through wrappers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from atuad.apk import Kind, Method, MethodRef, class_descriptor
from atuad.checks.flow.method import MethodFlow
from atuad.checks.flow.program import Device
from atuad.checks.flow.values import ClassConstant, Made, Parameter, Result, Value, single

_MAX_WRAPPERS = 2
_MAX_WRAPPER_INSTRUCTIONS = 120


@dataclass(frozen=True)
class Argument:
    """A value, with the method in which it can be looked into."""

    flow: MethodFlow
    value: Value
    outer: "tuple[Argument, ...]" = ()
    """The arguments of the call to that method, if it is a wrapper."""

    def resolved(self) -> "Argument":
        atom = single(self.value)
        return self.outer[atom.position].resolved() if isinstance(atom, Parameter) and self.outer else self

    def producer(self) -> "tuple[MethodRef, list[Argument]] | None":
        """The call that returned it."""
        own = self.resolved()
        if not isinstance(atom := single(own.value), Result):
            return None
        return atom.method, [Argument(own.flow, each, own.outer) for each in own.flow.sources(atom.index)]

    def elements(self) -> "list[Argument] | None":
        """Of an array whose length is known. Null counts as an empty array, as it does for varargs."""
        own = self.resolved()
        if (atom := single(own.value)) == 0:
            return []
        if not isinstance(atom, Made) or atom.length is None or not 0 <= atom.length <= 255:
            return None
        stored = own.flow.elements(atom) or {}
        return [Argument(own.flow, stored.get(at, frozenset()), own.outer) for at in range(atom.length)]

    def text(self) -> str | None:
        return atom if isinstance(atom := single(self.resolved().value), str) else None

    def class_named(self) -> str | None:
        """The class that a `Class` object stands for."""
        if isinstance(atom := single(self.resolved().value), ClassConstant):
            return atom.descriptor
        ref, arguments = self.producer() or (None, [])
        name = arguments[0].text() if ref and ref[:2] == ("Ljava/lang/Class;", "forName") else None
        return class_descriptor(name) if name else None


@dataclass(frozen=True)
class Call:
    index: int
    """The position, in the outermost method, of the call that leads to it."""
    sink: MethodRef
    arguments: list[Argument]
    """With the receiver."""
    inner: tuple[tuple[MethodFlow, int], ...]
    """The wrappers on the way, each with the position of its call."""

    def is_caught_inside(self, exception: tuple[str, ...]) -> bool:
        return any(flow.survives(index, exception) for flow, index in self.inner)


IsWanted: TypeAlias = Callable[[MethodRef], bool]


def calls_of(device: Device, method: Method, is_sink: IsWanted, may_wrap: IsWanted) -> Iterator[Call]:
    def search(flow: MethodFlow, outer: tuple[Argument, ...], depth: int) -> Iterator[Call]:
        for index, instruction in flow:
            if instruction.kind is not Kind.INVOKE:
                continue
            ref = instruction.method
            if not (is_sink(ref) or (depth < _MAX_WRAPPERS and may_wrap(ref))):
                continue
            arguments = [Argument(flow, each, outer) for each in flow.sources(index)]
            callee = device.program.code.resolve_method(ref)
            if is_sink(ref):
                yield Call(index, ref, arguments, ())
            elif callee and len(callee.body.instructions) <= _MAX_WRAPPER_INSTRUCTIONS:
                inner = device.quick_flow(callee)
                for call in search(inner, tuple(arguments), depth + 1):
                    yield Call(index, call.sink, call.arguments, ((inner, call.index), *call.inner))

    return search(device.quick_flow(method), (), 0)
