"""Follows the app's code into the library classes that R8 has merged it with, and back."""

from collections.abc import Collection

from atuad.apk import Access, Method
from atuad.diff.own.merged import Case
from atuad.diff.own.usage import Piece, Usage
from atuad.diff.symbols import is_virtual


def trace_own_pieces(usage: Usage, core: Collection[str], certain: Collection[Method]) -> set[Piece]:
    """`core` are the classes in the app's packages. A mapping shows the `certain` methods to be own."""
    tracer = _Tracer(usage, core)
    for descriptor, pieces in usage.pieces.items():
        for piece in pieces:
            if piece.case is not None:
                if tracer.mentions_core(piece):
                    tracer.add_case(piece.case)
            elif piece.method in certain or (descriptor in core and not tracer.serves_a_library(piece)):
                tracer.add(piece)
    tracer.follow()
    traced = {piece.method for piece in tracer.own}
    for method in certain:
        if method not in traced:
            tracer.own.update(usage.pieces_of(method))
    return tracer.own


class _Tracer:
    def __init__(self, usage: Usage, core: Collection[str]) -> None:
        self._usage, self._core = usage, core
        self._unmixed = {each for each in core if each not in usage.blurred}
        self.own: set[Piece] = set()
        self._cases: set[Case] = set()
        self._pending: list[Piece] = []

    def mentions_core(self, piece: Piece) -> bool:
        owner = piece.method.ref.owner
        return any(each in self._unmixed for each in piece.objects) or any(
            case.owner in self._core and case.owner != owner and len(self._usage.creators[case]) == 1
            for case in (piece.cases if piece.case is None else ())
        )

    def serves_a_library(self, piece: Piece) -> bool:
        method, usage = piece.method, self._usage
        if not usage.is_movable(method) or self.mentions_core(piece):
            return False
        callers = (caller.method for caller in usage.callers.get(method, ()))
        return any(each.ref.owner not in self._core and not usage.is_movable(each) for each in callers)

    def add(self, piece: Piece) -> None:
        if piece not in self.own:
            self.own.add(piece)
            self._pending.append(piece)

    def add_case(self, case: Case) -> None:
        if case not in self._cases:
            self._cases.add(case)
            pieces = self._usage.pieces[case.owner]
            created = {piece.case for piece in pieces if piece.case and self._usage.creators.get(piece.case)}
            shares_all = created <= self._cases or pieces[0].method.owner.access & Access.SYNTHETIC
            for piece in pieces:
                is_shared = piece.case is None and is_virtual(piece.method)
                if piece.case == case or (is_shared and shares_all):
                    self.add(piece)

    def follow(self) -> None:
        usage = self._usage
        while self._pending:
            piece = self._pending.pop()
            for case in piece.cases:
                if self.own.issuperset(usage.creators[case]):
                    self.add_case(case)
            for callee in filter(usage.is_movable, piece.calls):
                for called in usage.pieces_of(callee):
                    if called.case is None and self.mentions_core(called):
                        self.add(called)
