"""What a button is likely to do, going by the English words in its label and id.

In an app of another language the words still match resource ids, which are mostly English.
"""

import re
from enum import Flag, auto

from atuad.device import Widget
from atuad.model.navigation.keys import texts_of


class Role(Flag):
    NONE = 0
    CREATE = auto()
    REMOVE = auto()
    OVERWRITE = auto()
    """It replaces data, signs out, or changes every label of the app."""
    CONFIRM = auto()
    CONFIRM_FORM = auto()
    """It confirms where there are fields, and may do anything elsewhere."""
    CANCEL = auto()
    CLOSE = auto()
    UP = auto()
    SETTINGS = auto()
    MENU = auto()
    READ = auto()
    """It shows something, and changes no data."""
    DISMISS = CANCEL | CLOSE | UP


_WORDS = {
    Role.CREATE: "add new create fab plus + compose insert",
    Role.REMOVE: "delete remove clear reset discard erase trash wipe logout exit quit",
    Role.OVERWRITE: "undo restore import out language locale",
    Role.CONFIRM: "save ok done apply submit confirm send login register continue yes update "
    "calculate accept agree",
    Role.CONFIRM_FORM: "add create set next go search sign check enter finish start skip",
    Role.CANCEL: "cancel",
    Role.CLOSE: "close dismiss no later",
    Role.UP: "navigate back up",
    Role.SETTINGS: "settings setting preferences prefs",
    Role.MENU: "more menu drawer overflow navigation",
    Role.READ: "about help license licenses licence changelog donate rate share feedback privacy search",
}
_VOCABULARY = {role: frozenset(words.split()) for role, words in _WORDS.items()}
POSITIVE_BUTTON = "android:id/button1"
_DIALOG_BUTTONS = {POSITIVE_BUTTON: Role.CONFIRM, "android:id/button2": Role.CANCEL}  # in any language


def words_of(text: str) -> list[str]:
    """`btnSave_all` and "Btn save all" have the same words."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|^\+(?!\S)", text)]


def names_of(widget: Widget) -> frozenset[str]:
    """The words of its label, hint and id."""
    label = next(iter(texts_of(widget)), "")
    return frozenset(words_of(f"{label} {widget.hint} {widget.resource_id.partition('/')[2]}"))


def role_of(widget: Widget) -> Role:
    return _role(names_of(widget)) | _DIALOG_BUTTONS.get(widget.resource_id, Role.NONE)


def role_of_text(text: str) -> Role:
    return _role(frozenset(words_of(text)))


def _role(words: frozenset[str]) -> Role:
    return Role(sum(role.value for role, known in _VOCABULARY.items() if known & words))
