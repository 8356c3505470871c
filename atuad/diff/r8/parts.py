"""Says where the app's cases lie in the methods that R8 has merged, so that each can have its own probes."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from atuad.apk import Kind
from atuad.coverage import CasePart, Cases

if TYPE_CHECKING:
    from atuad.diff.r8.own import OwnPieces


def case_parts(own: "OwnPieces", targets: Collection[str], changed: Collection[int] | None) -> Cases:
    """`changed` are pieces. Without them, all of the app's cases in a target count as changed."""
    methods = set(targets)
    wanted = {
        each
        for each in (own.numbers if changed is None else changed)
        if own.slices.method(each).descriptor in methods
    }
    found = defaultdict(list)
    for piece in own.numbers:
        if case := own.slices.case(piece):
            entry, *others = _places(own, piece, with_others=piece in wanted)
            part = CasePart(case.number, entry, tuple(others))
            found[own.slices.method(piece).descriptor].append(part)
    return {method: tuple(parts) for method, parts in found.items()}


def _places(own: "OwnPieces", piece: int, *, with_others: bool) -> Iterator[int]:
    """Its entry, then all that only it and no other case runs."""
    pieces = own.usage.pieces
    first = pieces.starts[pieces.of_row(int(pieces.row[piece]))[0]]
    yield int(pieces.starts[piece] - first)
    if with_others:
        reached = {each.address for each in own.slices.body(piece).instructions if each.kind is not Kind.NOP}
        stretch = range(pieces.starts[piece], pieces.ends[piece])
        yield from (int(at - first) for at in stretch if pieces.table.address[at] in reached)
