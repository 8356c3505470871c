"""Cuts an app that R8 has built into the pieces of code that were one thing in the source.

A piece is a method, with two exceptions. A method of a merged class has a piece for each case, after a
prologue that they share. A `<clinit>` has a piece for each field that it sets, since R8 joins those of
unrelated classes too. Pieces are stretches of the instruction table, so one that jumps into a tail which
it shares with another lacks that tail. That is good enough to pair them and to see who uses whom.
"""

from collections import defaultdict
from functools import cache, cached_property
from typing import cast

import numpy as np

from atuad.apk import Access, App, FieldRef, Kind, Method, MethodRef
from atuad.apk.index import contains
from atuad.apk.keys import Keys, Positions, as_keys, combine, member_key, signature_key, type_key
from atuad.apk.names import is_wide
from atuad.apk.scan import Operand
from atuad.diff.r8.merged import Case, MergedClasses
from atuad.diff.r8.table import Flags, Table

_INITIALISER = MethodRef("", "<clinit>", (), "V")


def case_key(case: Case) -> int:
    return combine(type_key(case.owner), case.number + 1)


def lookup(known: Keys, keys: Keys, order: Positions | None = None) -> Positions:
    """Where each of `keys` first is among those that are known, or -1. `order` sorts those stably."""
    if not len(known):
        return np.full(len(keys), -1)
    order = np.argsort(known, kind="stable") if order is None else order
    at = order[np.minimum(np.searchsorted(known[order], keys), len(known) - 1)]
    return np.where(known[at] == keys, at, -1)


class Pieces:
    """A piece is known by its number. They are in the order of the table."""

    def __init__(self, app: App) -> None:
        self.app, self.index = app, app.index
        self._method_at = cache(self.index.method_at)
        self.table = table = Table(app)
        self._entries = np.flatnonzero(np.diff(table.row, prepend=-1))
        fields, switches = self._find_dispatches()
        self.merged = MergedClasses(app.code, fields)
        entries_of = {at: self._case_entries(at) for at in switches}
        cuts = [self._entries, self._after_static_stores(), np.array(switches, np.intp) + 1]
        cuts += [np.fromiter(each.values(), np.intp) for each in entries_of.values()]
        self.starts: Positions = np.unique(np.concatenate(cuts))
        self.ends: Positions = np.append(self.starts[1:], len(table))[: len(self.starts)]
        self.at: Positions = np.repeat(np.arange(len(self.starts)), self.ends - self.starts)
        """The piece of each instruction."""
        self.row: Positions = table.row[self.starts]
        self.is_prologue: Flags = np.zeros(len(self), bool)
        self.is_prologue[self.at[switches]] = True
        self._prologue_ends = np.full(len(self.index.methods), len(table))
        self._prologue_ends[table.row[switches]] = switches
        self.created: dict[int, Case] = self._find_creations()
        """By position: the case that a constructor's call makes, or whose only instance is read."""
        self.cases: dict[int, list[Case]] = self._assign_cases(entries_of)
        """For each piece of a case. A switch's default may serve several."""

    def __len__(self) -> int:
        return len(self.starts)

    def method(self, piece: int) -> Method | None:
        return self._method_at(int(self.row[piece]))

    def of_row(self, row: int) -> range:
        return range(*np.searchsorted(self.row, [row, row + 1]).tolist())

    def of_method(self, method: Method) -> range:
        first = self._first_pieces.get(member_key(method.ref))
        return range(0) if first is None else self.of_row(int(self.row[first]))

    @cached_property
    def _first_pieces(self) -> dict[int, int]:
        return dict(
            zip(self.index.methods[self.row[::-1]].tolist(), range(len(self) - 1, -1, -1), strict=True)
        )

    def origin(self, positions: Positions, registers: Positions) -> Positions:
        """The instruction that most likely gave each register its value at that position, or -1."""
        return self.table.origin(positions, registers, *self._bounds)

    @cached_property
    def _bounds(self) -> tuple[Positions, Positions]:
        return self.starts[self.at], self._prologue_ends[self.table.row]

    @cached_property
    def is_initialiser(self) -> Flags:
        found: Flags = self.index.signatures[self.row] == np.uint64(signature_key(_INITIALISER))
        return found

    @cached_property
    def symbols(self) -> Keys:
        """For each instruction, the key of the app's class, member or case that it names. Else 0."""
        table, classes = self.table, self.index.classes
        found = np.zeros(len(table), np.uint64)
        for operand in (Operand.FIELD, Operand.METHOD):
            at = np.flatnonzero(table.operand == operand)
            at = at[contains(classes, table.owners(at, of_fields=operand == Operand.FIELD))]
            found[at] = table.key[at]
        at = np.flatnonzero(table.operand == Operand.TYPE)
        arrays = as_keys([type_key(f"[{each}") for each in self.app.code.classes])
        at = at[contains(np.concatenate([classes, arrays]), table.key[at])]
        found[at] = table.key[at]
        found[list(self.created)] = as_keys([case_key(each) for each in self.created.values()])
        return found

    def _find_dispatches(self) -> tuple[dict[str, FieldRef], list[int]]:
        """The field that holds the case of each merged class, and the first switch on it in each method."""
        table = self.table
        switches = np.flatnonzero(table.are(Kind.SWITCH))
        loads = table.last_write(switches, table.register[switches])
        is_load = (loads >= 0) & table.are(Kind.INSTANCE_GET)[loads]
        switches, loads = switches[is_load], loads[is_load]
        all_loads = np.sort(table.key[table.are(Kind.INSTANCE_GET)])
        fields, found = {}, np.zeros(len(loads), bool)
        for key, first, count in zip(
            *np.unique(table.key[loads], return_index=True, return_counts=True), strict=True
        ):
            ref = cast(FieldRef, table.named(loads[first]))
            declared = self.app.code.resolve_field(ref)
            is_only_switched_on = all_loads.searchsorted(key, "right") - all_loads.searchsorted(key) <= count
            if declared and declared.access & Access.SYNTHETIC and is_only_switched_on:
                fields[ref.owner] = ref
                is_in_class = self.index.owners[table.row[loads]] == np.uint64(type_key(ref.owner))
                found |= (table.key[loads] == key) & is_in_class
        switches = switches[found & (self.index.access[table.row[switches]] & Access.STATIC == 0)]
        return fields, switches[np.unique(table.row[switches], return_index=True)[1]].tolist()

    def _case_entries(self, switch: int) -> dict[int, int]:
        """The position at which each case begins."""
        table = self.table
        first, end = np.searchsorted(table.row, [table.row[switch], table.row[switch] + 1])
        addresses = table.switch_cases(switch)
        found = first + np.searchsorted(table.address[first:end], list(addresses.values()))
        return {number: at for number, at in zip(addresses, found.tolist(), strict=True) if switch < at < end}

    def _after_static_stores(self) -> Positions:
        """Only in straight code, where each instruction runs once and in order."""
        table = self.table
        inside = self.index.signatures[table.row] == np.uint64(signature_key(_INITIALISER))
        inside &= ~table.has_tries[table.row]
        jumps = np.cumsum(table.are(Kind.IF, Kind.GOTO, Kind.SWITCH))
        ends = np.searchsorted(table.row, table.row[inside], "right") - 1
        at = np.flatnonzero(inside)
        is_straight = jumps[ends] == jumps[np.searchsorted(table.row, table.row[at])]
        after: Positions = at[is_straight & table.are(Kind.STATIC_PUT)[at] & (at + 1 < ends)] + 1
        return after

    def _find_creations(self) -> dict[int, Case]:
        table = self.table
        calls = np.flatnonzero(table.are("invoke-direct"))
        calls = calls[contains(as_keys([*map(type_key, self.merged)]), table.owners(calls, of_fields=False))]
        found, passed = {}, []
        for at in calls.tolist():
            ref = cast(MethodRef, table.named(at))
            if ref.name == "<init>" and (source := self.merged.constructor(ref)):
                argument, built_in = source
                if built_in is not None:
                    found[at] = Case(ref.owner, built_in)
                elif argument is not None:
                    passed.append(
                        (at, ref.owner, argument + sum(map(is_wide, ref.parameters[: argument - 1])))
                    )
        sites, offsets = (np.array([each[column] for each in passed], np.intp) for column in (0, 2))
        loads = self.origin(sites, table.argument(sites, offsets))
        is_constant = (loads >= 0) & table.are(Kind.CONST)[loads]
        self.case_loads: Positions = np.unique(loads[is_constant])
        for (at, owner, _), number, is_known in zip(
            passed, table.literal[loads].tolist(), is_constant, strict=True
        ):
            if is_known:
                found[at] = Case(owner, number)
        return found | self._singleton_reads(found)

    def _singleton_reads(self, creations: dict[int, Case]) -> dict[int, Case]:
        """A lambda that captures nothing is made once, by the merged class's `<clinit>`."""
        table = self.table
        stores = np.flatnonzero(table.are(Kind.STATIC_PUT) & self.is_initialiser[self.at])
        held = {
            int(table.key[at]): case
            for at in stores.tolist()
            if (case := creations.get(at - 1)) and cast(FieldRef, table.named(at))[::2] == (case.owner,) * 2
        }
        reads = np.flatnonzero(table.are(Kind.STATIC_GET) & contains(as_keys([*held]), table.key))
        return {at: held[key] for at, key in zip(reads.tolist(), table.key[reads].tolist(), strict=True)}

    def _assign_cases(self, entries_of: dict[int, dict[int, int]]) -> dict[int, list[Case]]:
        made = defaultdict(set)
        for case in self.created.values():
            made[case.owner].add(case.number)
        found = defaultdict(list)
        for switch, entries in entries_of.items():
            if method := self.method(int(self.at[switch])):
                owner = method.ref.owner
                # R8 numbers the cases from zero, and leaves the last to the default.
                rest = sorted(made[owner] - entries.keys(), key=lambda each: each < max(entries, default=0))
                defaults = dict.fromkeys(rest or [max(entries, default=0) + 1], switch + 1)
                for number, at in (defaults | entries).items():
                    found[int(self.at[at])].append(Case(owner, number))
        return dict(found)
