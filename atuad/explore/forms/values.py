"""What a person would type into a field, going by its input type, hint, id and caption."""

import numpy as np

from atuad.device import Screen, Widget
from atuad.device.screen import WidgetPath
from atuad.explore.forms.roles import names_of, words_of
from atuad.explore.text import numeric_keyboard, pick
from atuad.inputs.blanking import is_password

# Addresses and numbers are from the ranges that are set aside for examples, so nobody is ever contacted.
_EMAILS = ("ada@example.com", "bo@example.org")
_PASSWORDS = ("Str0ng-pass1",)  # one, so that "repeat the password" agrees
_PHONES = ("2025550123", "2025550188")
_LINKS = ("https://example.com", "https://example.org/a?b=1")
_HOSTS = ("example.com", "192.0.2.1")
_DATES = ("2020-02-29", "12/11/1990", "01.02.2031")
_TIMES = ("09:30", "23:59")
_NUMBERS = ("7", "12", "3", "5", "2", "1", "25")
_PINS = ("1234",)
_DECIMALS = ("2", "4.5", "12.75", "150")
_NOUNS = ("Apple", "Bicycle", "Garden", "Lamp", "Music", "River", "Tea", "Window", "Zebra")
_TRAITS = ("blue", "early", "fresh", "large", "old", "quiet", "round", "spare")
# Unlike anything that an app shows by itself. A migration often trips on quotes and on other alphabets.
_RECORD_NAMES = (
    "Apricot",
    "Basalt",
    "Zoë's kiln",
    "Dahlia",
    "Fjord",
    "Gannet",
    "Ökonom",
    "Juniper",
    "Kestrel",
)
_MAX_CAPTION_CHARACTERS = 30  # a longer text is a paragraph that happens to stand above the field
_EDGE_NUMBERS = ("0", "-1", "0.001", "100", "1000", "99999999999")
_EDGE_TEXTS = (" ", "a", 'Zoë\'s "50%" <b>&/..', "Long text " * 30, "two\nlines", "42")
UNUSUAL = frozenset(("", *_EDGE_NUMBERS, *_EDGE_TEXTS))

_BY_WORD = {
    "email mail": _EMAILS,
    "password passphrase pwd": _PASSWORDS,
    "pin otp": _PINS,
    "phone mobile tel": _PHONES,
    "url uri link website": _LINKS,
    "port": ("8080", "443"),
    "ip host hostname server domain": (*_HOSTS, _LINKS[0]),
    "hex color colour": ("3366CC", "FF9800"),
    "year": ("1990", "2020"),
    "month day hour minute minutes": ("1", "6", "11"),
    "date birthday dob": _DATES,
    "time": _TIMES,
    "zip postcode postal": ("12345",),
    "age weight height": ("30", "70"),
    "amount price cost total balance rate": _DECIMALS,
    "count quantity qty number size value page pages length": _NUMBERS,
}
# InputType's class and variation.
_BY_TYPE = {
    0x21: _EMAILS,
    0xD1: _EMAILS,
    0x11: (*_LINKS, *_HOSTS),
    0x03: _PHONES,
    0x04: _DATES,
    0x14: _DATES,
    0x24: _TIMES,
}
_TYPE_MASK, _SIGNED, _DECIMAL, _NUMBER_CLASS = 0xFFF, 0x1000, 0x2000, 2
_SEARCHING = frozenset(("search", "filter", "query", "find"))


def is_search(field: Widget) -> bool:
    return bool(_names(field) & _SEARCHING)


def can_type(text: str, field: Widget) -> bool:
    """A crash on text that no user could type would be a false finding."""
    keyboard, flags = numeric_keyboard(field), field.input_type or 0
    if field.max_length is not None and len(text) > field.max_length:
        return False
    if flags & 0xF == _NUMBER_CLASS and (
        ("-" in text and not flags & _SIGNED) or ("." in text and not flags & _DECIMAL)
    ):
        return False
    return not (text and keyboard) or bool(keyboard and keyboard.fullmatch(text))


def sensible(screen: Screen, path: WidgetPath, field: Widget, random: np.random.Generator) -> str:
    if is_search(field):  # a letter that most records have
        return pick(random, "aei")
    return pick(random, _fitting(screen, path, field, f"{pick(random, _NOUNS)} {pick(random, _TRAITS)}"))


def recognizable(screen: Screen, path: WidgetPath, field: Widget, turn: int) -> str:
    """A sensible value that differs from one turn to the next, so that a record can be known again by it."""
    rounds, index = divmod(turn, len(_RECORD_NAMES))
    values = _fitting(screen, path, field, _RECORD_NAMES[index] + f" {rounds + 1}" * bool(rounds))
    return values[turn % len(values)]


def _fitting(screen: Screen, path: WidgetPath, field: Widget, free_text: str) -> list[str]:
    """The values that the most specific clue suggests, of those that the field's keyboard can type."""
    by_type = _BY_TYPE.get((field.input_type or 0) & _TYPE_MASK, ())
    pools = [_PASSWORDS, _PINS] if is_password(field) else [by_type]
    for names in (_names(field), frozenset(words_of(_caption(screen, path)))):
        pools += [values for words, values in _BY_WORD.items() if names.intersection(words.split())]
    pools += [(free_text[: field.max_length],), _NUMBERS]
    typable = ([each for each in pool if can_type(each, field)] for pool in pools)
    return next(filter(None, typable), [""])


def unusual(field: Widget, random: np.random.Generator) -> str:
    pool = _EDGE_NUMBERS if numeric_keyboard(field) else _EDGE_TEXTS
    return pick(random, ["", "", *(each for each in pool if can_type(each, field))])


def _names(field: Widget) -> frozenset[str]:
    """Its own text is what was typed. Compose draws the hint as text inside the field."""
    inside = (word for child in field.children for word in names_of(child))
    own = words_of(f"{field.hint} {field.description} {field.resource_id.partition('/')[2]}")
    return frozenset((*own, *inside))


def _caption(screen: Screen, path: WidgetPath) -> str:
    """The words just before the field."""
    caption = ""
    for place, widget in screen.widgets():
        if place == path:
            break
        caption = "" if widget.editable else widget.text or caption
    return caption if len(caption) < _MAX_CAPTION_CHARACTERS else ""
