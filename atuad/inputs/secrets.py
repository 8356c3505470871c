"""The secret values of a session, and finding them in whatever the app makes of them."""

import base64
import html
import json
import re
import unicodedata
from collections.abc import Iterator, Mapping
from urllib.parse import quote, quote_plus

from atua_client.manual.templates import escape, expand, placeholder
from atuad.device.actions import EnterText

# A shorter value counts only as a word of its own, or the PIN 12 would take a piece out of every number.
MIN_EMBEDDED_CHARACTERS = 4
# A value that is cut off is still found, if half of it and this much is left.
MIN_HEAD_CHARACTERS = 8
_GROUPING = r"[\s().+/-]{0,2}"


class Secrets:
    def __init__(self, values: Mapping[str, str]) -> None:
        self._values = dict(values)
        self._spellings: dict[str, str] = {}
        self._names: list[str] = []
        self._finder: re.Pattern[str] | None = None
        for name, value in values.items():
            self._watch(name, value)

    def __bool__(self) -> bool:
        return bool(self._values)

    def add_unnamed(self, place: str, value: str) -> str:
        """Name a password that came from no variable after its place in the file."""
        name = re.sub(r"[^\w.]", "_", place)
        while name in self._values:
            name += "_"
        self._values[name] = value
        self._watch(name, value)
        return name

    def note_shown(self, template: str, shown: str) -> None:
        """A field may cut or regroup what is typed into it, and the app then goes on with that."""
        kept = _letters_and_digits(shown)
        for name, value in self._values.items():
            typed = placeholder(name) in template
            if typed and len(kept) >= MIN_EMBEDDED_CHARACTERS and kept in _letters_and_digits(value):
                self._watch(name, shown)

    def reveal(self, template: str) -> str:
        return expand(template, self._values)

    def redact(self, text: str) -> str:
        """The text with `${NAME}` in the place of each secret."""
        if not text or not self._spellings:
            return text
        if self._finder is None:
            longest_first = sorted(self._spellings, key=len, reverse=True)
            self._names = [self._spellings[each] for each in longest_first]
            self._finder = re.compile(
                "|".join(f"({_pattern(each)})" for each in longest_first), re.IGNORECASE
            )
        return self._finder.sub(lambda found: placeholder(self._names[(found.lastindex or 1) - 1]), text)

    def concealed(self, action: EnterText) -> EnterText:
        """Plain text can hold a secret too: a string of the app's code, or a name that is the password."""
        if action.secret or self.redact(action.text) == action.text:
            return action
        return EnterText(self.redact(escape(action.text)), action.target, secret=True)

    def _watch(self, name: str, value: str) -> None:
        for spelling in _spellings(value):
            if spelling.strip() and spelling not in self._spellings:
                self._spellings[spelling] = name
                self._finder = None


def _spellings(value: str) -> Iterator[str]:
    """As screens, links and the messages of exceptions write it."""
    value = value.strip()
    yield from (
        value,
        value.upper(),
        unicodedata.normalize("NFC", value),
        unicodedata.normalize("NFD", value),
    )
    yield from (quote(value, safe=""), quote_plus(value), html.escape(value))
    yield from (json.dumps(value, ensure_ascii=ascii_only)[1:-1] for ascii_only in (True, False))
    if len(value) >= MIN_EMBEDDED_CHARACTERS:
        yield base64.b64encode(value.encode()).decode().rstrip("=")
    yield from (line.strip() for line in value.splitlines() if len(line.strip()) >= MIN_HEAD_CHARACTERS)


def _pattern(spelling: str) -> str:
    if len(spelling) < MIN_EMBEDDED_CHARACTERS:
        return rf"(?<![^\W_]){re.escape(spelling)}(?![^\W_])"
    digits = re.sub(r"[\s().+-]", "", spelling)
    if digits.isdecimal() and len(digits) >= MIN_HEAD_CHARACTERS:  # a card or a phone, grouped in any way
        return _GROUPING.join(digits)
    head = max(MIN_HEAD_CHARACTERS, len(spelling) // 2)
    return re.escape(spelling[:head]) + "".join(f"{re.escape(character)}?" for character in spelling[head:])


def _letters_and_digits(text: str) -> str:
    return "".join(filter(str.isalnum, text)).casefold()
