"""Cross-references for all of an app's code, libraries included, without decoding any of it."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from atuad.apk.classes import Method
from atuad.apk.code import Code
from atuad.apk.dexfile import DexFile
from atuad.apk.keys import Keys, KeyTables, Positions, as_keys, member_key, string_key, type_key
from atuad.apk.names import FieldRef, MethodRef
from atuad.apk.scan import Instructions, Members, Operand, read_members, scan_instructions

MethodSet: TypeAlias = NDArray[np.bool_]
"""A flag for each method of the app, in the order of `CodeIndex.methods`."""


@dataclass(frozen=True)
class ScannedDex:
    dex: DexFile
    tables: KeyTables
    members: Members
    instructions: Instructions
    first_row: int
    """Where its methods begin among those of the whole app."""


class CodeIndex:
    def __init__(self, code: Code) -> None:
        self._code = code
        self.files: list[ScannedDex] = []
        rows = 0
        for dex in code.files:
            with dex.reading("its code"):
                tables, members = KeyTables(dex), read_members(dex)
                instructions = scan_instructions(dex, members, tables)
                if len(tables.methods) <= members.methods.max(initial=-1):
                    raise ValueError("a class declares a method that the file does not list")
                if len(tables.fields) <= members.fields.max(initial=-1):
                    raise ValueError("a class declares a field that the file does not list")
            self.files.append(ScannedDex(dex, tables, members, instructions, rows))
            rows += len(members.methods)
        self.methods = _joined(each.tables.methods[each.members.methods] for each in self.files)
        """The key of each method that the app declares. A method's position here is its *row*."""
        self.owners = _joined(each.tables.method_owners[each.members.methods] for each in self.files)
        self.signatures = _joined(each.tables.signatures[each.members.methods] for each in self.files)
        self.returns = _joined(each.tables.method_returns[each.members.methods] for each in self.files)
        self.access = np.concatenate([np.zeros(0, np.intp), *(each.members.access for each in self.files)])
        self.fields = _joined(each.tables.fields[each.members.fields] for each in self.files)
        self.field_types = _joined(each.tables.field_types[each.members.fields] for each in self.files)
        self.classes = as_keys([type_key(each) for each in code.classes])

    @property
    def has_code(self) -> bool:
        return any(len(each.instructions.start) for each in self.files)

    def method_at(self, row: int) -> Method | None:
        """None for a method that only a second, unused definition of its class has."""
        file = next(each for each in reversed(self.files) if each.first_row <= row)
        return self._code.method(file.dex.method(int(file.members.methods[row - file.first_row])).descriptor)

    def methods_in(self, chosen: MethodSet) -> list[Method]:
        return list(dict.fromkeys(filter(None, map(self.method_at, np.flatnonzero(chosen).tolist()))))

    def set_of(self, methods: Iterable[Method]) -> MethodSet:
        return contains(as_keys([member_key(each.ref) for each in methods]), self.methods)

    def users(self, member: MethodRef | FieldRef) -> list[Method]:
        """The methods that name it in just this way. A call may also name a subclass."""
        return self._users(member_key(member))

    def users_of_type(self, descriptor: str) -> list[Method]:
        """Those that make an instance or an array of it, cast to it, or load its `Class`."""
        return self._users(type_key(descriptor))

    def users_of_string(self, text: str) -> list[Method]:
        return self._users(string_key(text))

    def users_of_number(self, number: int) -> list[Method]:
        """For a number that needs more than 16 bits."""
        return self._users(number & 0xFFFFFFFF)

    def using(self, keys: Keys) -> MethodSet:
        """The methods that name any of these."""
        used, rows = self._uses
        found = np.zeros(len(self.methods), bool)
        starts, ends = np.searchsorted(used, keys), np.searchsorted(used, keys, "right")
        sizes = ends - starts
        found[rows[np.repeat(ends - np.cumsum(sizes), sizes) + np.arange(sizes.sum())]] = True
        return found

    def used_by(self, chosen: MethodSet) -> Keys:
        used, rows = self._uses
        return used[chosen[rows]]

    def is_used(self, member: MethodRef | FieldRef) -> bool:
        used, wanted = self._uses[0], np.uint64(member_key(member))
        return bool(used.searchsorted(wanted) != used.searchsorted(wanted, "right"))

    def undeclared(self, keys: Keys) -> Keys:
        """Each once, without those of the app's own classes, methods and fields."""
        keys = distinct(keys)
        return keys[~contains(np.concatenate([self.classes, self.methods, self.fields]), keys)]

    def members_of(self, owner: str, names: Container[str]) -> Keys:
        """The methods with these names that the app's code calls on this class."""
        key = np.uint64(type_key(owner))
        return as_keys(
            [
                int(file.tables.methods[at])
                for file in self.files
                for at in np.flatnonzero(file.tables.method_owners == key).tolist()
                if file.dex.method(at).name in names
            ]
        )

    def members_among(self, keys: Keys) -> Iterator[MethodRef | FieldRef]:
        """The methods and fields that have these keys. One that several dex files name comes once."""
        left = distinct(keys)
        for file in self.files:
            for table, decode in (
                (file.tables.methods, file.dex.method),
                (file.tables.fields, file.dex.field),
            ):
                found = np.flatnonzero(contains(left, table))
                with file.dex.reading("its tables"):
                    yield from [decode(each) for each in found.tolist()]
                left = left[~contains(table[found], left)]

    def types_among(self, keys: Keys) -> list[str]:
        found = ((each, np.flatnonzero(contains(keys, each.tables.types))) for each in self.files)
        return list(dict.fromkeys(each.dex.type(at) for each, places in found for at in places.tolist()))

    def _users(self, key: int) -> list[Method]:
        used, rows = self._uses
        wanted = np.uint64(key)
        found = rows[used.searchsorted(wanted) : used.searchsorted(wanted, "right")]
        return list(dict.fromkeys(filter(None, map(self.method_at, sorted(set(found.tolist()))))))

    @cached_property
    def _uses(self) -> tuple[Keys, Positions]:
        """Each key that an instruction names, in order, and the row of that instruction's method."""
        keys, rows = [], [np.zeros(0, np.intp)]
        for file in self.files:
            naming = file.instructions.operand != Operand.NONE
            keys.append(file.instructions.key[naming])
            rows.append(file.instructions.method[naming].astype(np.intp) + file.first_row)
        order = np.argsort(used := _joined(keys))
        return used[order], np.concatenate(rows)[order]


def contains(known: Keys, keys: Keys) -> NDArray[np.bool_]:
    """For each of `keys`, whether it is known. Several times as fast as `np.isin` on such keys."""
    if not len(known):
        return np.zeros(len(keys), bool)
    ordered = np.sort(known)
    found: NDArray[np.bool_] = ordered[np.searchsorted(ordered[:-1], keys)] == keys
    return found


def distinct(keys: Keys) -> Keys:
    ordered = np.sort(keys)
    firsts: Keys = ordered[np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]]
    return firsts


def _joined(parts: Iterable[Keys]) -> Keys:
    return np.concatenate([np.zeros(0, np.uint64), *parts])
