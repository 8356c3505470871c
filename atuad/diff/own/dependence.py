"""Finds the app's classes where even the order of R8's names says nothing.

That is so when all classes were moved into one package, or named from a dictionary. What is left is
who uses whom: whatever a library uses is a library, and the rest is taken for the app's. This takes
in the libraries that only the app uses, which costs targets only when they change.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar

import networkx as nx

from atuad.diff.own.usage import Piece, Usage

T = TypeVar("T")

_MAX_OWN_CYCLE = 25
"""A larger tangle of classes that shows no sign of the app is taken for the core of a library."""


def find_dependents(usage: Usage, named: set[str], renamed: set[str]) -> set[str]:
    """`named` are the app's classes that kept their names; `renamed` are all that did not."""
    firm = {each: usage.firm_uses(each) for each in usage.pieces}
    library = firm.keys() - named - renamed
    signs = {
        each
        for each in renamed - usage.blurred
        if any(piece.uses_app_resources for piece in usage.pieces[each])
    }
    signs -= {used for each in library for used in firm[each]}
    graph = nx.DiGraph([(each, used) for each in renamed - signs for used in (firm[each] & renamed) - signs])
    library.update(*(each for each in nx.strongly_connected_components(graph) if len(each) > _MAX_OWN_CYCLE))
    library = _reach(library, lambda each: firm[each] - named - signs)
    onward = _Steps(usage, renamed - library - usage.blurred, library)
    start: set[str | Piece] = {*named, *signs}
    return {each for each in _reach(start, onward) if isinstance(each, str)} - named


class _Steps:
    """Leads from a class to its methods and on to what they use, but not to the rest of a merged class."""

    def __init__(self, usage: Usage, candidates: set[str], library: set[str]) -> None:
        self._usage, self._candidates, self._library = usage, candidates, library

    def __call__(self, node: str | Piece) -> set[str | Piece]:
        usage = self._usage
        if isinstance(node, str):
            return {piece for piece in usage.pieces[node] if not usage.is_movable(piece.method)}
        found: set[str | Piece] = {each for each in node.objects if each in self._candidates}
        for case in node.cases:
            found.update(piece for piece in usage.pieces[case.owner] if piece.case == case)
        for callee in filter(usage.is_movable, node.calls):
            if not any(map(self._is_library, usage.callers[callee])):
                found.update(piece for piece in usage.pieces_of(callee) if piece.case is None)
                found.update({callee.ref.owner} & self._candidates)
        return found

    def _is_library(self, piece: Piece) -> bool:
        owner = piece.method.ref.owner
        return owner in self._library and not self._usage.is_movable(piece.method)


def _reach(start: Iterable[T], onward: Callable[[T], set[T]]) -> set[T]:
    found, pending = set(start), list(start)
    while pending:
        more = onward(pending.pop()) - found
        found |= more
        pending += more
    return found
