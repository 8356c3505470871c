"""Which pieces of an R8 build are the app's own code."""

from collections.abc import Callable, Collection
from functools import cached_property
from typing import cast

import numpy as np

from atuad.apk import App, Method, class_descriptor
from atuad.apk.keys import as_keys, type_key
from atuad.apk.scan import Operand
from atuad.coverage import case_name
from atuad.diff.mapping import Mapping
from atuad.diff.naming import Obfuscation
from atuad.diff.r8.closures import is_closure_class
from atuad.diff.r8.guess import guess_own
from atuad.diff.r8.merged import Case
from atuad.diff.r8.origins import Origins
from atuad.diff.r8.pieces import Pieces
from atuad.diff.r8.slices import Slices
from atuad.diff.r8.table import Flags
from atuad.diff.r8.usage import Usage

_READ = "pieces"


def read_r8_build(app: App) -> tuple[Usage, Slices]:
    """Once for each app: the diff and the analysis both need it."""
    if _READ not in app.code.derived:
        pieces = Pieces(app)
        app.code.derived[_READ] = Usage(pieces), Slices(pieces)
    return cast("tuple[Usage, Slices]", app.code.derived[_READ])


class OwnPieces:
    def __init__(self, app: App, mapping: Mapping | None) -> None:
        """One of the `find` methods must follow."""
        self.mapping = mapping
        self.usage, self.slices = read_r8_build(app)
        pieces = self.usage.pieces
        self.origins = Origins(pieces, mapping) if mapping else None
        self.flags: Flags = np.zeros(len(pieces), bool)

    def find_by_mapping(
        self, named: Collection[str], packages: tuple[str, ...], is_own: Callable[[str], bool]
    ) -> None:
        """`is_own` says it of an original class."""
        assert self.mapping
        assert self.origins
        hosts = [
            each for each in self.usage.classes if each in named or self.mapping.mentions(each, packages)
        ]
        for piece in np.flatnonzero(self._in_classes(hosts)).tolist():
            self.flags[piece] = any(is_own(class_descriptor(each)) for each in self.origins.classes(piece))
        self._tidy()

    def find_by_guessing(self, named: Collection[str], obfuscation: Obfuscation | None) -> None:
        self.flags = guess_own(self.usage, named, obfuscation)[: len(self.flags)]
        self._tidy()

    def find_by_class(self, named: Collection[str]) -> None:
        self.flags = self._in_classes(named)
        self._tidy()

    @cached_property
    def numbers(self) -> list[int]:
        numbers: list[int] = np.flatnonzero(self.flags).tolist()
        return numbers

    @cached_property
    def methods(self) -> dict[Method, None]:
        return dict.fromkeys(map(self.slices.method, self.numbers))

    @cached_property
    def cases(self) -> frozenset[Case]:
        return frozenset(filter(None, map(self.slices.case, self.numbers)))

    @cached_property
    def closure_classes(self) -> set[str]:
        """Those that the app's pieces lie in, make or use."""
        usage = self.usage
        pieces, table = usage.pieces, usage.pieces.table
        fields = np.flatnonzero(self.flags[pieces.at] & (table.operand == Operand.FIELD))
        keys = np.concatenate([table.key[self.flags[pieces.at]], table.owners(fields, of_fields=True)])
        nodes = np.unique(np.concatenate([usage.holder[self.flags], usage.unit(np.unique(keys))]))
        names = (
            usage.classes[each - usage.first_class] for each in nodes.tolist() if 0 <= each < usage.first_case
        )
        return {each for each in names if is_closure_class(usage, each)}

    def name(self, piece: int) -> str:
        """As probes and ties have it."""
        descriptor, case = self.slices.method(piece).descriptor, self.slices.case(piece)
        return case_name(descriptor, case.number) if case else descriptor

    def _in_classes(self, classes: Collection[str]) -> Flags:
        return np.isin(self.usage.holder, self.usage.unit(as_keys([*map(type_key, classes)])))

    def _tidy(self) -> None:
        pieces = self.usage.pieces
        self.flags &= ~pieces.is_prologue
        for piece in np.flatnonzero(self.flags).tolist():
            self.flags[piece] = pieces.method(piece) is not None
