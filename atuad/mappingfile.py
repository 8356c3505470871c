"""Reads the mapping file that R8 or ProGuard writes. The diff and the stack traces both build on it."""

import json
import re
from dataclasses import dataclass
from functools import cache

from atua_client.mappings import HEADER_BYTES, stated_id

_CLASS_LINE = re.compile(r"\n([^\s#]\S*)[ \t]+->[ \t]+(\S+):[ \t]*(?=\n|\Z)")
_MEMBER_LINE = re.compile(
    r"(?:(?P<start>\d+):(?P<end>\d+):)?(?P<type>\S+)\s+(?P<name>[^\s(]+)"
    r"(?:\((?P<parameters>[^)]*)\)(?::(?P<first>\d+)(?::(?P<last>\d+))?)?)?\s+->\s+(?P<short>\S+)"
)
_RESIDUAL_SIGNATURE = re.compile(r'residualsignature".*"signature":"(\(.*?)"')
_SOURCE_FILE = re.compile(r'^\s*#.*"fileName"\s*:\s*"([^"\n]+)"', re.MULTILINE)


@dataclass(slots=True)
class Member:
    """One line. A method's lines that share a range are a stack of inlined calls, the innermost first."""

    name: str
    """With its class in front, if it was moved or inlined from another."""
    type: str
    parameters: tuple[str, ...] | None
    """None for a field. Types are spelled as in Java."""
    lines: range | None
    """In the obfuscated method. None stands for all of it."""
    first: int | None
    last: int | None
    """These two are lines of the source."""
    residual_prototype: str | None = None
    """The descriptors that it has in the dex file, if R8 changed them."""
    is_synthesized: bool = False
    """R8 made the method, so it is in no source file."""


class MappingFile:
    """Classes have Java's names. Their members are parsed when first asked for: most are of libraries."""

    def __init__(self, content: bytes) -> None:
        # The tools write UTF-8; PowerShell and editors may have saved the file again.
        text = content.decode(json.detect_encoding(content), "replace")
        self._text = "\n" + (re.sub(r"\r\n?", "\n", text) if "\r" in text else text)
        self.is_text = "\N{REPLACEMENT CHARACTER}" not in text
        headers = list(_CLASS_LINE.finditer(self._text))
        ends = [*(header.start() for header in headers[1:]), len(self._text)]
        self.originals = {header[2]: header[1] for header in headers}
        """By the name in the app."""
        self._spans = {header[1]: (header.end(), end) for header, end in zip(headers, ends, strict=False)}
        self.unreadable: tuple[int, str] | None = None
        """The number and the text of the first line so far that made no sense."""
        self.members = cache(self._members)

    @property
    def id(self) -> str | None:
        """R8 writes the same into the app's code."""
        return stated_id(self._text[:HEADER_BYTES].encode(errors="replace"))

    def mentions(self, original: str, word: str) -> bool:
        """A quick test of a class's lines."""
        return self._text.find(word, *self._spans.get(original, (0, 0))) >= 0

    def source_file(self, original: str) -> str | None:
        return (
            found[1]
            if (found := _SOURCE_FILE.search(self._text, *self._spans.get(original, (0, 0))))
            else None
        )

    def _members(self, original: str) -> dict[str, list[Member]]:
        """By the name in the app."""
        members: dict[str, list[Member]] = {}
        start, end = self._spans.get(original, (0, 0))
        last: Member | None = None
        made = set()
        for offset, line in enumerate(map(str.strip, self._text[start:end].split("\n"))):
            if not line or line.startswith("#"):
                if last and (residual := _RESIDUAL_SIGNATURE.search(line)):
                    last.residual_prototype = residual[1]
                elif last and "com.android.tools.r8.synthesized" in line:
                    last.is_synthesized = True
                    made.add((last.name, last.parameters))
            elif found := _MEMBER_LINE.fullmatch(line):
                members.setdefault(found["short"], []).append(last := _read_member(found))
                last.is_synthesized = (last.name, last.parameters) in made
            elif not self.unreadable:
                self.unreadable = self._text.count("\n", 0, start) + offset, line
        return members


def _read_member(line: re.Match[str]) -> Member:
    start, end, type_, name, listed, first, last, _ = line.groups()
    return Member(
        name,
        type_,
        None if listed is None else tuple(listed.replace(",", " ").split()),
        range(int(start), int(end) + 1) if start else None,
        int(first) if first else None,
        int(last) if last else None,
    )
