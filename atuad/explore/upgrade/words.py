"""Guesses from names: what a control does, and what a field will accept.

The words are English. In an app of another language they still match resource ids, which mostly are.
"""

import re
from enum import Enum, auto

from atuad.device import Widget
from atuad.inputs.blanking import is_password

PASSWORD = "Tr4in-yard"
# Unlike anything that an app shows by itself. A migration often trips on quotes and on other alphabets.
NAMES = ("Apricot", "Basalt", "Zoë's kiln", "Dahlia", "Fjord", "Gannet", "Ökonom", "Juniper", "Kestrel")
NUMBERS = ("7", "12", "3", "9", "5", "11")  # small enough for a day, an hour or a month

_CLASS_MASK, _VARIATION_MASK = 0xF, 0xFFF
_NUMBER, _PHONE, _DATE_TIME = 2, 3, 4
_EMAIL_TYPES, _URI_TYPE, _TIME_TYPE = (0x21, 0xD1), 0x11, 0x24


class Purpose(Enum):
    DISCARD = auto()
    SUBMIT = auto()
    ADD = auto()
    SETTINGS = auto()
    MENU = auto()
    UP = auto()
    READ = auto()
    OTHER = auto()


# The first that matches holds.
_WORDS = {
    Purpose.DISCARD: "delete remove clear reset discard erase trash wipe cancel exit quit logout out undo "
    "restore import",
    Purpose.UP: "navigate back",
    Purpose.SUBMIT: "save ok done submit confirm apply accept agree finish continue next skip login",
    Purpose.ADD: "add new create fab plus + compose insert",
    Purpose.SETTINGS: "settings setting preferences prefs",
    Purpose.MENU: "more menu drawer overflow navigation",
    Purpose.READ: "about help license licenses licence changelog donate rate share feedback privacy search",
}
_PURPOSES = {purpose: frozenset(words.split()) for purpose, words in _WORDS.items()}


def purpose_of(widget: Widget) -> Purpose:
    if widget.resource_id == "android:id/button2":  # a dialog's "no", in any language
        return Purpose.DISCARD
    words = _words(widget.label, widget.resource_id)
    found = next((purpose for purpose, known in _PURPOSES.items() if known & words), Purpose.OTHER)
    if widget.checkable and found is not Purpose.DISCARD:
        return Purpose.OTHER
    is_yes = widget.resource_id == "android:id/button1" and found is not Purpose.DISCARD
    return Purpose.SUBMIT if is_yes else found


def is_search(field: Widget) -> bool:
    return bool({"search", "filter", "query"} & _words(field.hint, field.resource_id))


def keyboard_of(field: Widget) -> int:
    return (field.input_type or 0) & _CLASS_MASK


def value_for(field: Widget, turn: int) -> str:
    """Something that a form is likely to accept, and that differs from one turn to the next."""
    kind, words = field.input_type or 0, _words(field.hint, field.resource_id)
    if keyboard_of(field) == _NUMBER:
        text = "1234" if is_password(field) else NUMBERS[turn % len(NUMBERS)]
    elif is_password(field):
        text = PASSWORD
    elif keyboard_of(field) == _PHONE:
        text = f"20255501{turn % 100:02}"  # numbers that are set aside for fiction
    elif keyboard_of(field) == _DATE_TIME:
        text = "10:30" if kind & _VARIATION_MASK == _TIME_TYPE else "2020-03-04"
    elif kind & _VARIATION_MASK in _EMAIL_TYPES or "email" in words:
        text = f"user{turn}@example.com"
    elif kind & _VARIATION_MASK == _URI_TYPE or "url" in words:
        text = f"https://example.invalid/{turn}"
    else:
        rounds, index = divmod(turn, len(NAMES))
        text = f"{NAMES[index]} {rounds + 1}" if rounds else NAMES[index]
    return text[: field.max_length]


def _words(label: str, resource_id: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", f"{label} {resource_id.rpartition('/')[2]}")
    return set(re.findall(r"[a-z]+|\+", spaced.lower()))
