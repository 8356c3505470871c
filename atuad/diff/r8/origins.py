"""What a mapping says of the source that each piece came from."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

from atuad.apk import Method, java_name
from atuad.apk.lines import line_at
from atuad.diff.mapping import Mapping
from atuad.diff.r8.pieces import Pieces
from atuad.mappingfile import Member

Stack = tuple[Member, ...]
"""Inlined calls, the innermost first."""


class Origins:
    def __init__(self, pieces: Pieces, mapping: Mapping) -> None:
        self._pieces, self._mapping = pieces, mapping
        self._line_at = cache(line_at)
        self._by_line = cache(self._stacks_by_line)

    def classes(self, piece: int) -> set[str]:
        """The original classes whose code is in it, moved or inlined, by their Java names."""
        method = self._pieces.method(piece)
        if method is None:
            return set()
        holder = java_name(self._mapping.type(method.ref.owner))
        stacks = list(self.stacks(piece))
        if not stacks and self._is_whole(piece):
            return set(map(java_name, self._mapping.sources(method.ref)))
        return {class_of(frame, holder) for stack in stacks for frame in _as_written(stack)}

    def name(self, piece: int) -> str | None:
        """The function that most of it was written in, as in `com.x.Main.onCreate`."""
        method = self._pieces.method(piece)
        if method is None:
            return None
        holder = java_name(self._mapping.type(method.ref.owner))
        outermost = (frames[-1] for stack in self.stacks(piece) if (frames := _as_written(stack)))
        names = Counter(f"{class_of(each, holder)}.{each.name.rpartition('.')[2]}" for each in outermost)
        return max(names, key=names.__getitem__, default=None)

    def stacks(self, piece: int) -> Iterator[Stack]:
        """One for each instruction whose line the mapping has."""
        pieces, method = self._pieces, self._pieces.method(piece)
        if method is not None and (by_line := self._by_line(method.ref.owner, method.name)):
            addresses = pieces.table.address[pieces.starts[piece] : pieces.ends[piece]].tolist()
            for stacks in filter(None, map(by_line.get, map(self._line_at(method), addresses))):
                yield _of_this_overload(stacks, method)

    def _is_whole(self, piece: int) -> bool:
        return len(self._pieces.of_row(int(self._pieces.row[piece]))) == 1

    def _stacks_by_line(self, owner: str, name: str) -> dict[int, list[Stack]]:
        """A line has several only where methods of one name count their lines alike."""
        stacks: list[list[Member]] = []
        for member in self._mapping.lines_of(owner).get(name, ()):
            if member.lines and stacks and stacks[-1][-1].lines == member.lines:
                stacks[-1].append(member)
            elif member.lines:
                stacks.append([member])
        found: dict[int, list[Stack]] = {}
        for stack in map(tuple, stacks):
            for line in (stack[0].lines or range(0))[:_MAX_LINES]:
                found.setdefault(line, []).append(stack)
        return found


_MAX_LINES = 65_536


def class_of(frame: Member, holder: str) -> str:
    return frame.name.rpartition(".")[0] or holder


def _as_written(stack: Stack) -> Stack:
    """Without the method that R8 made around the cases, which bears the name of just one of their classes."""
    return stack[:-1] if stack[-1].is_synthesized else stack


def _of_this_overload(stacks: list[Stack], method: Method) -> Stack:
    count = len(method.ref.parameters)
    return min(stacks, key=lambda stack: abs(len(stack[-1].parameters or ()) - count))
