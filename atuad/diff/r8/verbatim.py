"""Finds the methods that R8 has written just as before, so that they need no proof.

Between two builds of one app most methods keep their instructions and their registers, and only the names in
them change. Comparing those as arrays takes a fraction of the time that decoding them does.
"""

from collections.abc import Callable
from functools import cache
from typing import cast

import numpy as np

from atuad.apk import FieldRef, Kind
from atuad.apk.keys import Keys, as_keys, combine
from atuad.diff.r8.pieces import Pieces, lookup
from atuad.diff.r8.tokens import Tokens

_UNCOMPARED = (Kind.FILL_ARRAY_DATA, Kind.INVOKE_DYNAMIC, Kind.CONST_OTHER)
"""What these name is not in the table."""


class Verbatim:
    def __init__(
        self, old: Tokens, new: Tokens, bound: dict[int, int], is_part_of_callers: Callable[[int], bool]
    ) -> None:
        """`is_part_of_callers` says of a new piece that nothing else will compare it."""
        self._old, self._new = old.pieces, new.pieces
        self._is_part_of_callers = cache(is_part_of_callers)
        places = lookup(as_keys([*bound]), self._new.symbols)
        as_in_base = np.append(as_keys([*bound.values()]), np.uint64(0))[places]
        self._codes = _codes(old, self._old.symbols), _codes(new, as_in_base)
        self._rows = [
            {key: row for row, key in reversed([*enumerate(each.index.methods.tolist())])}
            for each in (self._old, self._new)
        ]
        self._known: dict[tuple[int, int], bool] = {}
        self._have_same_value = cache(self._compare_values)

    def holds(self, old: int, new: int) -> bool:
        """Whether these pieces lie at the same place of two methods that are the same."""
        first, second = self._old, self._new
        is_in_place = first.table.address[first.starts[old]] == second.table.address[second.starts[new]]
        return bool(is_in_place) and self._are_same(int(first.row[old]), int(second.row[new]))

    def _are_same(self, old: int, new: int) -> bool:
        if (old, new) not in self._known:
            self._known[old, new] = False  # in case it calls itself
            self._known[old, new] = self._compare(old, new)
        return self._known[old, new]

    def _compare(self, old_row: int, new_row: int) -> bool:
        old, new = self._old.table, self._new.table
        first, second = _span(self._old, old_row), _span(self._new, new_row)
        if old.has_tries[old_row] or new.has_tries[new_row] or old.frames[old_row] != new.frames[new_row]:
            return False
        if not (
            self._codes[0][first].all() and np.array_equal(self._codes[0][first], self._codes[1][second])
        ):
            return False
        shift = first.start - second.start

        def places(kind: Kind) -> list[int]:
            found: list[int] = (second.start + np.flatnonzero(new.are(kind, within=second))).tolist()
            return found

        return (
            all(old.switch_cases(at + shift) == new.switch_cases(at) for at in places(Kind.SWITCH))
            and all(
                self._have_same_value(old.named(at + shift), new.named(at)) for at in places(Kind.STATIC_GET)
            )
            and all(
                self._call_alike(int(old.key[at + shift]), int(new.key[at])) for at in places(Kind.INVOKE)
            )
        )

    def _call_alike(self, old: int, new: int) -> bool:
        old_row, new_row = self._rows[0].get(old), self._rows[1].get(new)
        pieces = () if new_row is None else self._new.of_row(new_row)
        if new_row is None or not pieces or not self._is_part_of_callers(pieces[0]):
            return True
        return old_row is not None and self._are_same(old_row, new_row)

    def _compare_values(self, old: object, new: object) -> bool:
        """A static field may have its value in the dex file, where no instruction stores it."""
        first = self._old.app.code.resolve_field(cast(FieldRef, old))
        second = self._new.app.code.resolve_field(cast(FieldRef, new))
        value = first and first.initial_value
        is_id = isinstance(value, int) and self._old.app.resources.name_of(value) is not None
        return repr(value) == repr(second and second.initial_value) and not is_id


def _codes(tokens: Tokens, symbols: Keys) -> Keys:
    """A number for all of each instruction, with these for the app's symbols. 0 if there is none."""
    table, is_symbol = tokens.pieces.table, tokens.pieces.symbols != 0
    operands = np.where(is_symbol, symbols, tokens.plain_operands())
    is_known = ~table.are(*_UNCOMPARED) & (~is_symbol | (symbols != 0))
    return np.where(is_known, combine(table.shapes(), operands), np.uint64(0))


def _span(pieces: Pieces, row: int) -> slice:
    return slice(*np.searchsorted(pieces.table.row, [row, row + 1]).tolist())
