"""Printing text that came from an app or a file, so that it stays text."""

import unicodedata

from rich.console import Console

# Controls start escape sequences; format characters can reorder a line; surrogates cannot be encoded.
_UNSAFE_CATEGORIES = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})


def plain(text: object) -> str:
    """The text on one line, with each character that a terminal would obey written as an escape."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNSAFE_CATEGORIES else character
        for character in text
    )


def plain_console(*, stderr: bool = False) -> Console:
    """A console that reads no markup or emoji codes into what it prints, and breaks no lines."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)
