"""Who uses whom in an app that R8 has built, as arrays of edges.

The nodes are the pieces, then the classes, then the cases of merged classes. A class or a case is a *unit*.
"""

from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from atuad.apk import Access, FieldRef, Kind, MethodRef
from atuad.apk.index import contains
from atuad.apk.keys import Keys, Positions, as_keys, member_key, type_key
from atuad.apk.scan import Operand
from atuad.diff.naming import naming_rank
from atuad.diff.r8.compose import Compose
from atuad.diff.r8.pieces import Pieces, case_key, lookup
from atuad.diff.r8.table import Flags

_OBJECT = type_key("Ljava/lang/Object;")


class Edges(NamedTuple):
    sources: Positions
    targets: Positions

    @classmethod
    def of(cls, sources: Positions, targets: Positions) -> "Edges":
        """Each once, without loops and those that have -1 at an end."""
        kept = (sources >= 0) & (targets >= 0) & (sources != targets)
        both = np.unique(sources[kept].astype(np.int64) << 32 | targets[kept])
        return cls(both >> 32, both & 0xFFFFFFFF)

    def where(self, kept: Flags) -> "Edges":
        return Edges(self.sources[kept], self.targets[kept])


class Usage:
    def __init__(self, pieces: Pieces) -> None:
        self.pieces, self._table, self._index = pieces, pieces.table, pieces.index
        self.compose = Compose(pieces)
        self.classes = list(pieces.app.code.classes)
        self.cases = sorted(
            {*pieces.created.values(), *(each for cases in pieces.cases.values() for each in cases)}
        )
        self.first_class, self.first_case = len(pieces), len(pieces) + len(self.classes)
        self.unit_keys: Keys = np.concatenate([self._index.classes, as_keys([*map(case_key, self.cases)])])
        self._unit_order = np.argsort(self.unit_keys, kind="stable")
        self.size = len(pieces) + len(self.unit_keys)
        self.holder = self.unit(self._index.owners[pieces.row])
        """The class of each piece."""
        self.is_merged = np.zeros(self.size, bool)
        self.is_merged[self.unit(as_keys([*map(type_key, pieces.merged)]))] = True
        self.is_static: Flags = self._index.access[pieces.row] & Access.STATIC != 0

    def unit(self, keys: Keys) -> Positions:
        found = lookup(self.unit_keys, keys, self._unit_order)
        return np.where(found >= 0, found + self.first_class, -1)

    def members_of(self, unit: int) -> list[int]:
        first, end = np.searchsorted(self.members.sources, [unit, unit + 1])
        found: list[int] = self.members.targets[first:end].tolist()
        return found

    def shared_pieces(self, merged_class: str) -> list[int]:
        """Its instance methods that do not ask for the case."""
        pieces = self.pieces
        methods = (each for each in pieces.app.code.methods([merged_class]) if not each.is_static)
        return [found[0] for each in methods if len(found := pieces.of_method(each)) == 1]

    def fields_in_order(self, descriptor: str) -> list[FieldRef]:
        """A class's instance fields as R8 named them, without the one that holds the case."""
        found, case_field = (
            self.pieces.app.code.classes.get(descriptor),
            self.pieces.merged.case_field(descriptor),
        )
        refs = (each.ref for each in found.fields if not each.access & Access.STATIC) if found else ()
        return sorted((each for each in refs if each != case_field), key=lambda each: naming_rank(each.name))

    @cached_property
    def callee(self) -> Positions:
        """For each instruction, the first piece of the method that it calls, or -1."""
        table, code = self._table, self.pieces.app.code
        calls = np.flatnonzero((table.operand == Operand.METHOD) & (self.pieces.symbols != 0))
        keys, firsts, back = np.unique(table.key[calls], return_index=True, return_inverse=True)
        for at in np.flatnonzero(~contains(self._index.methods, keys)).tolist():  # named through a subclass
            if declared := code.resolve_method(cast(MethodRef, table.named(calls[firsts[at]]))):
                keys[at] = member_key(declared.ref)
        found = np.full(len(table), -1)
        found[calls] = lookup(self._index.methods[self.pieces.row], keys)[back]
        return found

    @cached_property
    def calls(self) -> Edges:
        """Of static methods and constructors, and the reads of a static field from the piece that sets it."""
        table, at = self._table, self.pieces.at
        bound = np.flatnonzero(table.are("invoke-static", "invoke-direct", "invoke-super"))
        stores = np.flatnonzero(table.are(Kind.STATIC_PUT) & self.pieces.is_initialiser[at])
        reads = np.flatnonzero(table.are(Kind.STATIC_GET))
        store = lookup(table.key[stores], table.key[reads])
        reads, setters = reads[store >= 0], at[stores[store[store >= 0]]]
        return Edges.of(at[np.concatenate([bound, reads])], np.concatenate([self.callee[bound], setters]))

    @cached_property
    def virtual_calls(self) -> Edges:
        """Where one class implements an interface, R8 has a library call the app's method by name."""
        at = np.flatnonzero(self._table.are("invoke-virtual", "invoke-interface"))
        return Edges.of(self.pieces.at[at], self.callee[at])

    @cached_property
    def creations(self) -> Edges:
        """From a piece to the unit of which it makes an instance."""
        at = np.concatenate([np.flatnonzero(self._table.are(Kind.NEW_INSTANCE)), [*self.pieces.created]])
        at = at.astype(np.intp)
        made = Edges.of(self.pieces.at[at], self.unit(self.pieces.symbols[at]))
        return made.where(~self.is_merged[made.targets])

    @cached_property
    def mentions(self) -> Edges:
        """From a piece to a class that it casts to or whose instance fields it uses."""
        table = self._table
        typed = np.flatnonzero(table.are(Kind.CHECK_CAST, Kind.INSTANCE_OF, Kind.CONST_CLASS))
        fields = np.flatnonzero(table.are(Kind.INSTANCE_GET, Kind.INSTANCE_PUT))
        units = self.unit(np.concatenate([table.key[typed], table.owners(fields, of_fields=True)]))
        found = Edges.of(self.pieces.at[np.concatenate([typed, fields])], units)
        return found.where(~self.is_merged[found.targets] & (self.holder[found.sources] != found.targets))

    @cached_property
    def supertypes(self) -> Edges:
        classes = self.pieces.app.code.classes.values()
        below = [node for node, each in enumerate(classes, self.first_class) for _ in each.supertypes]
        above = as_keys([type_key(parent) for each in classes for parent in each.supertypes])
        return Edges.of(np.array(below, np.intp), self.unit(above))

    @cached_property
    def members(self) -> Edges:
        """From a unit to the pieces that run on its instances."""
        plain = np.flatnonzero(~self.is_static & ~self.is_merged[self.holder])
        served = [(piece, case_key(cases[0])) for piece, cases in self.pieces.cases.items()]
        units = np.concatenate([self.holder[plain], self.unit(as_keys([key for _, key in served]))])
        return Edges.of(units, np.concatenate([plain, np.array([piece for piece, _ in served], np.intp)]))

    @cached_property
    def is_blurred(self) -> Flags:
        """The classes that R8 seems to have merged with no case, since they had no method in common.

        Such a class has several constructors, and fields that have lost their types by being shared.
        """
        index, found = self._index, np.zeros(self.size, bool)
        constructors = (index.access & (Access.CONSTRUCTOR | Access.STATIC)) == Access.CONSTRUCTOR
        owners, counts = np.unique(index.owners[constructors], return_counts=True)
        untyped = np.concatenate(
            [file.tables.field_owners[file.tables.field_types == np.uint64(_OBJECT)] for file in index.files]
        )
        found[self.unit(owners[(counts > 1) & contains(untyped, owners)])] = True
        return found & ~self.is_merged

    @cached_property
    def is_lambda(self) -> Flags:
        """The units that are likely a part of what creates them: cases, and classes with one interface."""
        found, classes = np.ones(self.size, bool), self.pieces.app.code.classes.values()
        found[: self.first_class] = False
        found[self.first_class : self.first_case] = [
            bool(each.access & Access.SYNTHETIC or len(each.interfaces) == 1) for each in classes
        ]
        return found & ~self.is_blurred
