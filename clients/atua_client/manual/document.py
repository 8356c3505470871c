"""Reads JSON as people write and save it: with comments and trailing commas, in UTF-8, -16 or -32.

A general JSON5 library would lose two things that matter here: the line of each value, and the spelling of
a number, since the ISBN 0387284540 and the price 1.50 are to be typed as they stand. No message quotes a
value, which may be a password.
"""

import difflib
import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from atua_client.files import read_limited

MAX_FILE_BYTES = 4 * 2**20
MAX_DEPTH = 20

_BLANK = re.compile(r"(?:[\s\ufeff\u200b\x1a]|(?://|#)[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*+"')
_BARE = re.compile(r"(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|true|false|null)(?![\w.@-])")
_CLOSERS = {"{": "}", "[": "]"}


@dataclass(frozen=True, repr=False)
class Node:
    value: "dict[str, Node] | list[Node] | str | None"
    """Numbers and booleans are strings, as they were spelled."""
    path: Path
    line: int

    @property
    def source(self) -> str:
        return f"{self.path.name.encode(errors='replace').decode()}:{self.line}"

    def mistake(self, cause: str) -> ValueError:
        return _mistake(self.path, self.line, cause)

    def text(self, what: str) -> str:
        if not isinstance(self.value, str):
            raise self.mistake(f"{what} must be a string, not {self._kind}")
        return self.value

    def items(self) -> "list[Node]":
        """A lone value counts as a list of one."""
        if self.value is None:
            return []
        return self.value if isinstance(self.value, list) else [self]

    def entries(self, what: str) -> "dict[str, Node]":
        """An object whose keys the user chooses."""
        if not isinstance(self.value, dict):
            raise self.mistake(f"{what} must be an object in {{ }}, not {self._kind}")
        return {key: node for key, node in self.value.items() if not _is_remark(key)}

    def members(
        self, what: str, *, required: Sequence[str] = (), optional: Sequence[str] = ()
    ) -> "dict[str, Node]":
        """An object with known keys, however their case and hyphens are written. Absent ones are null."""
        known = {plain_key(key): key for key in (*required, *optional)}
        found: dict[str, Node] = {}
        for key, node in self.entries(what).items():
            if (name := known.get(plain_key(key))) is None:
                close = [known[each] for each in difflib.get_close_matches(plain_key(key), known, n=1)]
                advice = f"did you mean {close[0]!r}?" if close else f"it takes {', '.join(known.values())}"
                raise node.mistake(f"{what} has the unknown key {key!r}; {advice}")
            if found.setdefault(name, node) is not node:
                raise node.mistake(f"{what} has {name!r} twice")
        for name in required:
            if name not in found or not found[name].items():
                raise found.get(name, self).mistake(f"{what} has no {name}")
        return dict.fromkeys(optional, Node(None, self.path, self.line)) | found

    @property
    def _kind(self) -> str:
        kinds: dict[type, str] = {dict: "an object", list: "a list", str: "a single value"}
        return kinds.get(type(self.value), "null")


def plain_key(key: str) -> str:
    return re.sub(r"[\s_-]", "", key).lower()


def _is_remark(key: str) -> bool:
    """The keys that stand in for comments where JSON is strict."""
    return key.startswith("//") or key in ("$schema", "$comment", "_comment")


def _mistake(path: Path, line: int, cause: str) -> ValueError:
    return ValueError(f"{str(path)!r}, line {line}: {cause}")


def read_document(path: Path) -> Node:
    data = read_limited(path, MAX_FILE_BYTES, repr(str(path)))
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(encoding, errors="replace").count("\n") + 1
        cause = f"this is not {encoding.upper().removesuffix('-SIG')} text; save the file as UTF-8"
        raise _mistake(path, line, cause) from None
    return _Parser(re.sub(r"\r+\n|\r", "\n", text), path).document()


class _Parser:
    def __init__(self, text: str, path: Path) -> None:
        self._text = text
        self._path = path
        self._at = 0
        self._line = 1

    def document(self) -> Node:
        if not self._peek():
            raise self._mistake("the file is empty")
        root = self._value(0)
        if self._peek():
            raise self._mistake(f"more follows the value that starts on line {root.line}; check the brackets")
        return root

    def _value(self, depth: int) -> Node:
        first, line = self._peek(), self._line
        if depth > MAX_DEPTH:
            raise self._mistake("the brackets are nested too deeply")
        value: dict[str, Node] | list[Node] | str | None
        if first == "{":
            value = self._object(depth)
        elif first == "[":
            value = [self._value(depth + 1) for _ in self._elements()]
        elif bare := self._take(_BARE):
            value = None if bare == "null" else bare
        else:
            value = self._string("a value")
        return Node(value, self._path, line)

    def _object(self, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for _ in self._elements():
            line = self._line
            key = unicodedata.normalize("NFC", self._string("a key").strip())
            if self._peek() != ":":
                raise _mistake(self._path, line, "a key needs a colon and a value after it")
            if key in entries and not _is_remark(key):
                raise self._mistake(f"the key {key!r} is already on line {entries[key].line}")
            self._at += 1
            entries[key] = self._value(depth + 1)
        return entries

    def _elements(self) -> Iterator[None]:
        """Stops at the start of each element between the bracket here and its partner."""
        opener, opened = self._peek(), self._line
        self._at += 1
        separated, ended = True, opened
        while (coming := self._peek()) != _CLOSERS[opener]:
            if coming in ("", *_CLOSERS.values()):
                raise self._mistake(f"the {opener} of line {opened} is not closed")
            if not separated:
                raise _mistake(
                    self._path, ended, 'a comma is missing, or a " in a string lacks its backslash'
                )
            yield
            ended = self._line
            separated = self._peek() == ","
            self._at += separated
        self._at += 1

    def _string(self, what: str) -> str:
        first = self._peek()
        if not first:
            raise self._mistake(f"the file ends where {what} should be")
        if first in "“”„‘’'":  # noqa: RUF001
            raise self._mistake(f'{first} cannot start a string; use the straight double quote "')
        if first != '"':
            raise self._mistake(f"{what} should be here, with double quotes around any text")
        if not (quoted := self._take(_STRING)):
            raise self._mistake("a string is not closed on its line")
        try:
            text: str = json.loads(quoted, strict=False)
            text.encode()
        except ValueError:
            raise self._mistake(r"a string has a bad escape; a backslash itself is written \\") from None
        return text

    def _peek(self) -> str:
        """The next character that counts, or nothing at the end."""
        self._line += self._take(_BLANK).count("\n")
        if self._text.startswith("/*", self._at):
            raise self._mistake("a /* comment is not closed")
        return self._text[self._at : self._at + 1]

    def _take(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self._text, self._at)
        self._at = found.end() if found else self._at
        return found[0] if found else ""

    def _mistake(self, cause: str) -> ValueError:
        return _mistake(self._path, self._line, cause)
