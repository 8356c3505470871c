"""Classes and their members. Each is one object for the life of its `Code`, so it can be a key."""

import struct
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Final

from atuad.apk.bytecode import Body, decode_body
from atuad.apk.constants import Annotation, Constant, read_annotations, read_array
from atuad.apk.dexfile import NO_INDEX, Cursor, DexFile
from atuad.apk.names import FieldRef


class Access:
    """The bits of `access`. Plain integers, since `IntFlag` arithmetic is slow."""

    PUBLIC: Final = 0x1
    PRIVATE: Final = 0x2
    PROTECTED: Final = 0x4
    STATIC: Final = 0x8
    FINAL: Final = 0x10
    BRIDGE: Final = 0x40
    VOLATILE: Final = 0x40
    NATIVE: Final = 0x100
    INTERFACE: Final = 0x200
    ABSTRACT: Final = 0x400
    SYNTHETIC: Final = 0x1000
    ENUM: Final = 0x4000
    CONSTRUCTOR: Final = 0x10000


@dataclass(frozen=True, slots=True, eq=False)
class Field:
    owner: "Class"
    ref: FieldRef
    access: int
    initial_value: Constant
    """What a static field holds before `<clinit>` runs. None also stands for an unstated zero."""
    _index: int

    @property
    def annotations(self) -> Mapping[str, Annotation]:
        return self.owner.member_annotations("field", self._index)


class Method:
    __slots__ = ("_body", "_code_offset", "_index", "access", "descriptor", "owner", "ref")

    def __init__(self, owner: "Class", index: int, access: int, code_offset: int) -> None:
        self.owner: Final = owner
        self.ref: Final = owner.dex.method(index)
        self.descriptor: Final = self.ref.descriptor
        self.access: Final = access
        self._index, self._code_offset = index, code_offset
        self._body: Body | None = None

    def __repr__(self) -> str:
        return f"<Method {self.descriptor}>"

    @property
    def name(self) -> str:
        return self.ref.name

    @property
    def is_static(self) -> bool:
        return bool(self.access & Access.STATIC)

    @property
    def has_code(self) -> bool:
        """False for abstract and native methods."""
        return self._code_offset != 0

    @property
    def body(self) -> Body:
        """Decoded once and kept. A method without code has no instructions."""
        if self._body is None:
            self._body = self.decode()
        return self._body

    def decode(self) -> Body:
        """Like `body`, but not kept: for one pass over many methods."""
        if self._body is not None:
            return self._body
        if not self.has_code:
            return Body(0, (), (), (), 0)
        dex = self.owner.dex
        with dex.reading(self.descriptor):
            return decode_body(dex, self._code_offset, self.ref.parameters, receiver=not self.is_static)

    @property
    def annotations(self) -> Mapping[str, Annotation]:
        """By type descriptor."""
        return self.owner.member_annotations("method", self._index)


class Class:
    def __init__(self, dex: DexFile, definition: tuple[int, ...]) -> None:
        type_, access, superclass, interfaces, source, annotations, members, static_values = definition
        self.dex: Final = dex
        self.descriptor: Final = dex.type(type_)
        self.access: Final = access
        self.superclass: Final = None if superclass == NO_INDEX else dex.type(superclass)
        self.interfaces: Final = dex.type_list(interfaces)
        self.source_file: Final = None if source == NO_INDEX else dex.string(source)
        self._annotations_offset, self._members_offset = annotations, members
        self._static_values_offset = static_values

    def __repr__(self) -> str:
        return f"<Class {self.descriptor}>"

    @property
    def supertypes(self) -> tuple[str, ...]:
        """The direct ones, the superclass first."""
        return (self.superclass, *self.interfaces) if self.superclass else self.interfaces

    @property
    def fields(self) -> tuple[Field, ...]:
        return self._members[0]

    @property
    def methods(self) -> Mapping[str, Method]:
        """By signature: `onClick(Landroid/view/View;)V`."""
        return self._members[1]

    @cached_property
    def annotations(self) -> Mapping[str, Annotation]:
        """By type descriptor. System ones, such as `Ldalvik/annotation/EnclosingMethod;`, are included."""
        if not self._annotations_offset:
            return {}
        with self.dex.reading(self.descriptor):
            return read_annotations(self.dex, self.dex.word(self._annotations_offset))

    def member_annotations(self, kind: str, index: int) -> Mapping[str, Annotation]:
        with self.dex.reading(self.descriptor):
            return read_annotations(self.dex, self._annotated_members.get((kind, index), 0))

    @cached_property
    def _annotated_members(self) -> dict[tuple[str, int], int]:
        if not self._annotations_offset:
            return {}
        fields, methods = struct.unpack_from("<4xII", self.dex.data, self._annotations_offset)
        words = struct.unpack_from(
            f"<{2 * (fields + methods)}I", self.dex.data, self._annotations_offset + 16
        )
        return {
            ("field" if n < fields else "method", words[2 * n]): words[2 * n + 1]
            for n in range(fields + methods)
        }

    @cached_property
    def _members(self) -> tuple[tuple[Field, ...], dict[str, Method]]:
        if not self._members_offset:
            return (), {}
        dex = self.dex
        with dex.reading(self.descriptor):
            cursor = Cursor(dex.data, self._members_offset)
            static, instance, direct, virtual = (cursor.unsigned() for _ in range(4))
            offset = self._static_values_offset
            values = read_array(dex, Cursor(dex.data, offset)) if offset else ()
            fields = self._read_fields(cursor, static, values) + self._read_fields(cursor, instance, ())
            methods = self._read_methods(cursor, direct) + self._read_methods(cursor, virtual)
            if any(member.ref.owner != self.descriptor for member in fields + methods):
                raise ValueError("a member belongs to another class")
        return tuple(fields), {method.ref.signature: method for method in methods}

    def _read_fields(self, cursor: Cursor, count: int, values: tuple[Constant, ...]) -> list[Field]:
        fields, index = [], 0
        for position in range(count):
            index += cursor.unsigned()
            value = values[position] if position < len(values) else None
            fields.append(Field(self, self.dex.field(index), cursor.unsigned(), value, index))
        return fields

    def _read_methods(self, cursor: Cursor, count: int) -> list[Method]:
        methods, index = [], 0
        for _ in range(count):
            index += cursor.unsigned()
            methods.append(Method(self, index, cursor.unsigned(), cursor.unsigned()))
        return methods
