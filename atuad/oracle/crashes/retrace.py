"""Gives a stack trace its original names and lines, from an R8 or ProGuard mapping."""

import re
from typing import NamedTuple

from atuad.mappingfile import MappingFile, Member

FRAME = re.compile(r"^(\s*at )(?:\S*/)?([^\s(/]+)\.([^\s(.]+)\(([^():\n]*)(?::(\d{1,9}))?\)")
_EXCEPTION = re.compile(r"^(\s*(?:Caused by: |Suppressed: )?)([\w.$]+)(?=:|$)")


class Frame(NamedTuple):
    class_name: str
    method: str
    file: str | None
    line: int | None


class Retracer:
    def __init__(self, mapping: bytes | MappingFile) -> None:
        self._file = MappingFile(mapping) if isinstance(mapping, bytes) else mapping
        self._originals = self._file.originals

    def class_name(self, name: str) -> str:
        return self._originals.get(name, name)

    def frames(self, class_name: str, method: str, line: int | None) -> list[Frame]:
        """Several if calls were inlined, the innermost first. A name that stays ambiguous reads `a|b`."""
        if (owner := self._originals.get(class_name)) is None:
            return [Frame(class_name, method, None, line)]
        entries = [each for each in self._file.members(owner).get(method, ()) if each.parameters is not None]
        stack = [each for each in entries if each.lines and line is not None and line in each.lines]
        if stack and line is not None:
            return [self._frame(owner, each.name, _original_line(each, line)) for each in stack]
        whole = [each for each in entries if each.lines is None]
        outermost = {each.lines: each for each in entries}.values()
        names = list(dict.fromkeys(each.name for each in whole or outermost)) or [method]
        if len(names) > 1:
            names = ["|".join(name.rpartition(".")[2] for name in names)]
        return [self._frame(owner, names[0], line if whole or not entries else None)]

    def retrace(self, log: str) -> str:
        return "\n".join(each for line in log.split("\n") for each in self._retrace_line(line))

    def _retrace_line(self, line: str) -> list[str]:
        frame = FRAME.match(line)
        if frame is None:
            return [_EXCEPTION.sub(lambda found: found[1] + self.class_name(found[2]), line)]
        if frame[2] not in self._originals:
            return [line]
        return [
            f"{frame[1]}{each.class_name}.{each.method}({each.file}{f':{each.line}' if each.line else ''})"
            for each in self.frames(frame[2], frame[3], int(frame[5]) if frame[5] else None)
        ]

    def _frame(self, owner: str, name: str, line: int | None) -> Frame:
        inlined_from, _, method = name.rpartition(".")
        owner = inlined_from or owner
        outer = owner.partition("$")[0]
        file = self._file.source_file(owner) or self._file.source_file(outer)
        return Frame(owner, method, file or f"{outer.rpartition('.')[2]}.java", line)


def _original_line(entry: Member, line: int) -> int | None:
    assert entry.lines is not None
    if entry.first is None:
        return line
    runs_along = entry.last is not None and entry.last - entry.first == len(entry.lines) - 1
    return (entry.first + line - entry.lines.start if runs_along else entry.first) or None
