"""Gives a stack trace its original names and lines, from an R8 or ProGuard mapping."""

import json
import re
from functools import cache
from typing import NamedTuple

_CLASS_LINE = re.compile(r"^([^\s#]\S*)[ \t]+->[ \t]+(\S+):[ \t]*$", re.MULTILINE)
_METHOD_LINE = re.compile(
    r"^[ \t]+(?:(\d+):(\d+):)?\S+[ \t]+([^\s(]+)\([^)\n]*\)(?::(\d+)(?::(\d+))?)?[ \t]+->[ \t]+(\S+)[ \t]*$",
    re.MULTILINE,
)
_SOURCE_FILE = re.compile(r'^\s*#.*"fileName"\s*:\s*"([^"\n]+)"', re.MULTILINE)
FRAME = re.compile(r"^(\s*at )(?:\S*/)?([^\s(/]+)\.([^\s(.]+)\(([^():\n]*)(?::(\d{1,9}))?\)")
_EXCEPTION = re.compile(r"^(\s*(?:Caused by: |Suppressed: )?)([\w.$]+)(?=:|$)")


class Frame(NamedTuple):
    class_name: str
    method: str
    file: str | None
    line: int | None


class _Range(NamedTuple):
    lines: range | None
    """In the obfuscated method. None stands for all of it."""
    name: str
    """With its class in front, if it was inlined from another."""
    first: int | None
    last: int | None


class Retracer:
    """A class's lines are parsed when first asked for: most of a mapping is about libraries."""

    def __init__(self, mapping: bytes) -> None:
        self._text = re.sub(r"\r\n?", "\n", mapping.decode(json.detect_encoding(mapping), "replace"))
        headers = list(_CLASS_LINE.finditer(self._text))
        ends = [*(header.start() for header in headers[1:]), len(self._text)]
        self._originals = {header[2]: header[1] for header in headers}
        self._spans = {header[1]: (header.end(), end) for header, end in zip(headers, ends, strict=False)}
        self._methods = cache(self._parse_methods)

    def class_name(self, name: str) -> str:
        return self._originals.get(name, name)

    def frames(self, class_name: str, method: str, line: int | None) -> list[Frame]:
        """Several if calls were inlined, the innermost first. A name that stays ambiguous reads `a|b`."""
        if (owner := self._originals.get(class_name)) is None:
            return [Frame(class_name, method, None, line)]
        entries = self._methods(owner).get(method, [])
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
        stated = (_SOURCE_FILE.search(self._text, *self._spans.get(each, (0, 0))) for each in (owner, outer))
        file = next((found[1] for found in stated if found), f"{outer.rpartition('.')[2]}.java")
        return Frame(owner, method, file, line)

    def _parse_methods(self, owner: str) -> dict[str, list[_Range]]:
        methods: dict[str, list[_Range]] = {}
        for found in _METHOD_LINE.finditer(self._text, *self._spans[owner]):
            start, end, name, first, last, short = found.groups()
            lines = range(int(start), int(end) + 1) if start else None
            entry = _Range(lines, name, int(first) if first else None, int(last) if last else None)
            methods.setdefault(short, []).append(entry)
        return methods


def _original_line(entry: _Range, line: int) -> int | None:
    assert entry.lines is not None
    if entry.first is None:
        return line
    runs_along = entry.last is not None and entry.last - entry.first == len(entry.lines) - 1
    return (entry.first + line - entry.lines.start if runs_along else entry.first) or None
