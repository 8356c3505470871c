"""Reads the annotations of the methods in a JVM class file."""

import struct
from collections.abc import Iterator
from typing import TypeAlias

from atuad.apk import Annotation
from atuad.apk.constants import Constant

_UTF8, _LONG, _DOUBLE = 1, 5, 6
_CONSTANT_BYTES = {3: 4, 4: 4, 5: 8, 6: 8, 7: 2, 8: 2, 9: 4, 10: 4, 11: 4, 12: 4, 15: 3, 16: 2, 17: 4, 18: 4}
_ANNOTATIONS = ("RuntimeVisibleAnnotations", "RuntimeInvisibleAnnotations")

_Annotated: TypeAlias = tuple[str, Annotation]


class ClassFile:
    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 8
        self._pool: dict[int, str | int] = {}
        count, index = self._number(), 1
        while index < count:
            tag = self._take(1)[0]
            raw = self._take(self._number() if tag == _UTF8 else _CONSTANT_BYTES[tag])
            self._pool[index] = raw.decode(errors="replace") if tag == _UTF8 else int.from_bytes(raw, "big")
            index += 2 if tag in (_LONG, _DOUBLE) else 1

    def method_annotations(self) -> list[_Annotated]:
        """Each with the signature of its method. It can be called once."""
        self._take(6)  # the access flags, the class and its superclass
        self._take(2 * self._number())  # the interfaces
        list(self._members())  # the fields
        return list(self._members())

    def _members(self) -> Iterator[_Annotated]:
        for _ in range(self._number()):
            self._take(2)
            signature = f"{self._constant()}{self._constant()}"
            for _ in range(self._number()):
                name, (size,) = self._constant(), struct.unpack(">I", self._take(4))
                end = self._at + size
                if name in _ANNOTATIONS:
                    yield from [(signature, self._annotation()) for _ in range(self._number())]
                self._at = end

    def _annotation(self) -> Annotation:
        type_ = str(self._constant())
        return Annotation(type_, {str(self._constant()): self._value() for _ in range(self._number())})

    def _value(self) -> Constant:
        match self._take(1):
            case b"@":
                return self._annotation()
            case b"[":
                return tuple(self._value() for _ in range(self._number()))
            case b"e":
                return f"{self._constant()}->{self._constant()}"
        return self._constant()

    def _constant(self) -> str | int:
        return self._pool[self._number()]

    def _number(self) -> int:
        return int.from_bytes(self._take(2), "big")

    def _take(self, size: int) -> bytes:
        self._at += size
        return self._data[self._at - size : self._at]
