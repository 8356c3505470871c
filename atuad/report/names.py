"""Dex descriptors as a developer wrote them: in Java's notation, and with any obfuscation undone."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from atuad.apk import MethodRef, java_name
from atuad.diff.mapping import PRIMITIVES, Mapping
from atuad.oracle.crashes.retrace import Frame, Retracer

_KEYWORDS = {descriptor: keyword for keyword, descriptor in PRIMITIVES.items()}


@dataclass(frozen=True, order=True)
class JavaMethod:
    class_name: str
    """With its package, as in `com.x.Outer$Inner`."""
    signature: str
    """As in `save(String, int[])`."""

    @property
    def outer_class(self) -> str:
        package, dot, name = self.class_name.rpartition(".")
        is_inner = name[:1].isalpha()  # D8 starts the name of a lambda's class with `-$$`
        return package + dot + (name.partition("$")[0] if is_inner else name)

    @property
    def within_outer_class(self) -> str:
        """As in `Inner.run()`; a class with no name of its own keeps its dollar, as in `$1.run()`."""
        inner = re.sub(r"^\$(?=[A-Za-z])", "", self.class_name.removeprefix(self.outer_class))
        return f"{inner}.{self.signature}" if inner else self.signature

    def __str__(self) -> str:
        return f"{simple_name(self.class_name)}.{self.signature}"


class Names:
    def __init__(self, mapping: bytes | None) -> None:
        self._mapping = Mapping(mapping, "the run's mapping") if mapping else None
        self._retracer = Retracer(self._mapping.file) if self._mapping else None

    def method(self, descriptor: str) -> JavaMethod:
        ref = self._original(descriptor)
        class_name = java_name(ref.owner)
        if ref.name == "<clinit>":
            return JavaMethod(class_name, "static { }")
        inner = simple_name(class_name).rpartition("$")[2]
        name = ref.name if ref.name != "<init>" else inner if inner.isidentifier() else "new"
        return JavaMethod(class_name, f"{name}({', '.join(map(_java_type, ref.parameters))})")

    def in_stack(self, descriptor: str) -> set[str]:
        """As a stack trace writes the method, before and after the mapping is applied."""
        refs = (MethodRef.parse(descriptor), self._original(descriptor))
        return {f"{java_name(ref.owner)}.{ref.name}" for ref in refs}

    def frames(self, descriptor: str, line: int) -> list[Frame]:
        """The places in the source that a line of the dex file stands for, the method's own last."""
        ref = MethodRef.parse(descriptor)
        if self._retracer:
            return self._retracer.frames(java_name(ref.owner), ref.name, line)
        return [Frame(java_name(ref.owner), ref.name, None, line)]

    def own_lines(self, descriptor: str, lines: Iterable[int]) -> set[int]:
        return {frame.line for line in lines for frame in self.frames(descriptor, line)[-1:] if frame.line}

    def _original(self, descriptor: str) -> MethodRef:
        ref = MethodRef.parse(descriptor)
        return self._mapping.method(ref) if self._mapping else ref


def simple_name(class_name: str) -> str:
    return class_name.rpartition(".")[2]


def _java_type(descriptor: str) -> str:
    element = descriptor.lstrip("[")
    name = _KEYWORDS.get(element) or simple_name(java_name(element)).replace("$", ".")
    return name + "[]" * (len(descriptor) - len(element))
