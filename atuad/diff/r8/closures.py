"""Takes the layout of merged classes out of the code that makes and runs lambdas.

When one lambda is added, R8 groups many others anew. Each then has another class, number, constructor and
fields. What lasts is the order in which it first uses the things that it captured.
"""

from collections.abc import Container, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from atuad.apk import Access, Body, FieldRef, Kind, Method
from atuad.apk.keys import as_keys, type_key
from atuad.diff.r8.merged import Case
from atuad.diff.r8.pieces import case_key
from atuad.diff.r8.slices import Slices
from atuad.diff.r8.usage import Usage


class Constant(NamedTuple):
    value: int


class Constructor(NamedTuple):
    """One that only stores its arguments. An argument is given by its place, counting the receiver."""

    stored: dict[FieldRef, int]
    passed_on: tuple[int | Constant, ...]
    """To the superclass."""


class Closures:
    def __init__(self, usage: Usage, slices: Slices, regrouped: Container[str]) -> None:
        self._usage, self._slices, self.regrouped = usage, slices, regrouped
        self.plain_constructor = cache(self._read_constructor)
        self.captures = cache(self._captures)

    def field_order(self, piece: int) -> list[FieldRef]:
        """The instance fields of regrouped classes that a piece uses, those of its own lambda first."""
        method = self._slices.method(piece)
        unit = self._slices.case(piece) or method.ref.owner
        own = self.captures(unit) if method.ref.owner in self.regrouped and not method.is_static else []
        return list(dict.fromkeys([*own, *self._first_uses(self._slices.body(piece))]))

    def _captures(self, unit: Case | str) -> list[FieldRef]:
        usage = self._usage
        owner, key = (unit, type_key(unit)) if isinstance(unit, str) else (unit.owner, case_key(unit))
        if owner not in self.regrouped:
            return usage.fields_in_order(owner)
        pieces = usage.members_of(int(usage.unit(as_keys([key]))[0]))
        if isinstance(unit, Case):  # a method that only one case has needs no switch
            pieces = [*pieces, *usage.shared_pieces(owner)]
        bodies = [self._slices.body(each) for each in pieces if self._slices.method(each).name != "<init>"]
        used = (
            field for body in sorted(bodies, key=_weight, reverse=True) for field in self._first_uses(body)
        )
        return list(dict.fromkeys(each for each in used if each.owner == owner))

    def _first_uses(self, body: Body) -> Iterator[FieldRef]:
        held: dict[int, FieldRef] = {}
        for each in body.instructions:
            if each.kind is Kind.MOVE and each.registers[1] in held:
                held[each.registers[0]] = held[each.registers[1]]
                continue
            if each.kind is not Kind.CHECK_CAST and held:
                yield from _present(held, each.sources)
            if each.kind is Kind.INSTANCE_PUT and each.field.owner in self.regrouped:
                yield each.field
            if each.kind is Kind.INSTANCE_GET and each.field.owner in self.regrouped:
                held[each.registers[0]] = each.field
            elif each.destination is not None and each.kind is not Kind.CHECK_CAST:
                held.pop(each.destination, None)

    def _read_constructor(self, method: Method) -> Constructor | None:
        """None unless it is plain, and of a class whose layout R8 decides."""
        owner, merged = method.ref.owner, self._usage.pieces.merged
        if method.name != "<init>" or not method.has_code or not (owner in merged or owner in self.regrouped):
            return None
        body = method.body
        values: dict[int, int | Constant] = {
            register: at for at, register in enumerate(body.parameter_registers)
        }
        stored, passed_on = {}, None
        for each in body.instructions:
            if each.kind is Kind.CONST:
                values[each.registers[0]] = Constant(each.literal)
            elif each.kind is Kind.MOVE:
                values[each.registers[0]] = values[each.registers[1]]
            elif each.kind is Kind.INSTANCE_PUT and each.field != merged.case_field(owner):
                if isinstance(value := values[each.registers[0]], Constant):
                    return None
                stored[each.field] = value
            elif each.kind is Kind.INVOKE and each.method.name == "<init>" and passed_on is None:
                passed_on = tuple(values[source] for source in each.sources[1:])
            elif each.kind not in (Kind.RETURN, Kind.CHECK_CAST, Kind.INSTANCE_PUT):
                return None
        return Constructor(stored, passed_on or ())


def is_closure_class(usage: Usage, descriptor: str) -> bool:
    """Whether R8 may merge it: a merged class, or one that holds just what a lambda captured."""
    found = usage.pieces.app.code.classes[descriptor]
    fields = [each for each in found.fields if not each.access & Access.STATIC]
    return descriptor in usage.pieces.merged or bool(
        found.access & Access.SYNTHETIC or any(each.access & Access.SYNTHETIC for each in fields)
    )


def _weight(body: Body) -> int:
    return sum(each.kind is Kind.INVOKE for each in body.instructions)


def _present(held: dict[int, FieldRef], registers: Iterable[int]) -> Iterator[FieldRef]:
    return (held[each] for each in registers if each in held)
