"""Dex descriptors as a developer wrote them: in Java's notation, and with any obfuscation undone."""

from dataclasses import dataclass

from atuad.apk import MethodRef, java_name
from atuad.diff.mapping import PRIMITIVES, Mapping

_KEYWORDS = {descriptor: keyword for keyword, descriptor in PRIMITIVES.items()}


@dataclass(frozen=True, order=True)
class JavaMethod:
    class_name: str
    """With its package, as in `com.x.Outer$Inner`."""
    signature: str
    """As in `save(String, int[])`."""

    def __str__(self) -> str:
        return f"{simple_name(self.class_name)}.{self.signature}"


class Names:
    def __init__(self, mapping: bytes | None) -> None:
        self._mapping = Mapping(mapping, "the run's mapping") if mapping else None

    def method(self, descriptor: str) -> JavaMethod:
        ref = MethodRef.parse(descriptor)
        if self._mapping:
            ref = self._mapping.method(ref)
        class_name = java_name(ref.owner)
        if ref.name == "<clinit>":
            return JavaMethod(class_name, "static { }")
        name = simple_name(class_name).rpartition("$")[2] if ref.name == "<init>" else ref.name
        return JavaMethod(class_name, f"{name}({', '.join(map(_java_type, ref.parameters))})")


def simple_name(class_name: str) -> str:
    return class_name.rpartition(".")[2]


def _java_type(descriptor: str) -> str:
    element = descriptor.lstrip("[")
    name = _KEYWORDS.get(element) or simple_name(java_name(element)).replace("$", ".")
    return name + "[]" * (len(descriptor) - len(element))
