"""Finds Jetpack Compose in an app whatever R8 has named it, by the keys that its compiler passes around.

Each group and each composable lambda gets a hash of its place in the source. No other argument is a
different random number at hundreds of calls.
"""

from functools import cached_property
from typing import cast

import numpy as np

from atuad.apk import Kind, MethodRef
from atuad.apk.index import contains
from atuad.apk.keys import Positions, as_keys, type_key
from atuad.apk.names import is_wide
from atuad.apk.scan import Operand
from atuad.diff.r8.pieces import Pieces
from atuad.diff.r8.table import Flags

_MIN_KEYED_CALLS = 8
_MIN_KEYED_SHARE = 0.5
_SMALLEST_HASH = 1 << 17
_MAX_ARGUMENTS = 5


class Compose:
    def __init__(self, pieces: Pieces) -> None:
        self._pieces, self._table = pieces, pieces.table
        self.key_parameters: dict[MethodRef, int] = {}
        """Which argument of a method is such a key, counting the receiver."""
        self._keyed_calls: list[tuple[int, MethodRef]] = []
        calls = np.flatnonzero((self._table.operand == Operand.METHOD) & (pieces.symbols != 0))
        counts = self._table.argument_counts(calls)
        for offset in range(_MAX_ARGUMENTS):
            self._find_keys(calls[(offset < counts) & (counts <= _MAX_ARGUMENTS)], offset)

    @cached_property
    def composer_types(self) -> frozenset[str]:
        """`Composer` and the classes that implement it. Empty if the app has no Compose."""
        on_instances = (each for each in self._keyed_calls if each[1].name != "<init>")
        _, commonest = max(on_instances, default=(0, None))
        code = self._pieces.app.code
        if commonest is None:
            return frozenset()
        above = (each for each in code.ancestors(commonest.owner) if each in code.classes)
        return frozenset([*above, *code.descendants(commonest.owner)])

    @cached_property
    def composes(self) -> Flags:
        """The pieces that use a composer: composable functions and lambdas, and the runtime itself."""
        table, types = self._table, as_keys([*map(type_key, self.composer_types)])
        calls, found = np.flatnonzero(table.operand == Operand.METHOD), np.zeros(len(self._pieces), bool)
        found[self._pieces.at[calls[contains(types, table.owners(calls, of_fields=False))]]] = True
        found[self._pieces.at[contains(types, table.key)]] = True
        return found

    def takes_composer(self, ref: MethodRef) -> bool:
        return not self.composer_types.isdisjoint(ref.parameters)

    @cached_property
    def argument_origins(self) -> Positions:
        """The instructions whose results are passed to a composable function."""
        table, pieces = self._table, self._pieces
        calls = np.flatnonzero(table.are("invoke-static") & self.composes[pieces.at])
        _, firsts, back = np.unique(table.key[calls], return_index=True, return_inverse=True)
        refs = (cast(MethodRef, table.named(at)) for at in calls[firsts].tolist())
        calls = calls[np.array([*map(self.takes_composer, refs)], bool)[back]]
        counts = table.argument_counts(calls)
        each = np.repeat(calls, counts)
        offsets = np.arange(len(each)) - np.repeat(np.cumsum(counts) - counts, counts)
        return pieces.origin(each, table.argument(each, offsets))

    def _find_keys(self, calls: Positions, offset: int) -> None:
        table = self._table
        loads = self._pieces.origin(calls, table.argument(calls, np.full(len(calls), offset)))
        is_hash = (
            (loads >= 0) & table.are(Kind.CONST)[loads] & (np.abs(table.literal[loads]) >= _SMALLEST_HASH)
        )
        callees, sites, numbers = table.key[calls], calls[is_hash], table.literal[loads[is_hash]]
        for key, count in zip(*np.unique(callees[is_hash], return_counts=True), strict=True):
            if count < _MIN_KEYED_CALLS or count < _MIN_KEYED_SHARE * np.count_nonzero(callees == key):
                continue
            here = table.key[sites] == key
            ref = cast(MethodRef, table.named(site := int(sites[here][0])))
            # Resource ids, colours and floats have few different first bytes.
            is_random = len(np.unique(numbers[here] >> 24)) >= min(count, 128) / 2
            receivers = int(not table.are("invoke-static")[site])
            before = ref.parameters[: max(0, offset - receivers) + 1]
            if is_random and before[-1:] == ("I",) and not any(map(is_wide, before)):
                self.key_parameters[ref] = offset
                if receivers:
                    self._keyed_calls.append((int(count), ref))
