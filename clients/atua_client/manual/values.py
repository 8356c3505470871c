"""What the inputs and intents files say. Each `source` is a file's name and a line, for reports."""

import re
import unicodedata
from typing import Literal, Self

from msgspec import Struct, field, structs

from atua_client.manual.templates import variable_names


def plain_words(text: str) -> str:
    """Patterns and screens are compared in this form, since these differences cannot be seen."""
    return unicodedata.normalize("NFC", " ".join(text.split())).replace("\u2019", "'")


class _Value(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    pass


class Text(_Value, frozen=True):
    text: str
    has_variables: bool = False
    """If so, `text` is a template for `templates.expand`."""


class Selector(_Value, frozen=True):
    """Regular expressions. A widget is selected when any of them is found in its attribute."""

    resource_ids: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()
    descriptions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for pattern in (*self.resource_ids, *self.hints, *self.texts, *self.descriptions):
            try:
                re.compile(pattern, re.IGNORECASE)
            except (re.error, OverflowError, RecursionError) as error:
                raise ValueError(f"{pattern!r} is not a regular expression: {error}") from error


class Field(_Value, frozen=True):
    name: str
    source: str
    selector: Selector
    secret: bool = False


class Form(_Value, frozen=True):
    """The paper's input pattern."""

    name: str
    source: str
    windows: tuple[str, ...]
    """Activity classes, or the ends of their names. With none, the form may be anywhere."""
    fields: tuple[Field, ...]
    instances: tuple[dict[str, Text], ...]


class Ban(_Value, frozen=True):
    """Never touch the selected widgets, or a window that shows one. No selector means any such window."""

    kind: Literal["widget", "window"]
    name: str
    source: str
    windows: tuple[str, ...] = ()
    selector: Selector | None = None


class Intent(_Value, frozen=True):
    activity: str
    """As a manifest writes it, so it may be relative to the package."""
    source: str
    action: str | None = None
    categories: tuple[str, ...] = ()
    data: Text | None = None
    mime_type: str | None = None


class ManualInputs(_Value, frozen=True):
    forms: tuple[Form, ...] = ()
    bans: tuple[Ban, ...] = ()
    intents: tuple[Intent, ...] = ()
    variables: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        texts = [text for form in self.forms for instance in form.instances for text in instance.values()]
        for text in (*texts, *(intent.data for intent in self.intents if intent.data)):
            for name in variable_names(text.text) if text.has_variables else ():
                if name not in self.variables:
                    raise ValueError(f"the variable {name} is used, but has no value")

    def withheld(self) -> Self:
        """What may be stored. No instance is: only the screen tells which of its values are passwords."""
        forms = tuple(structs.replace(form, instances=()) for form in self.forms)
        return structs.replace(self, forms=forms, variables=dict.fromkeys(self.variables, ""))

    def __rich_repr__(self) -> list[tuple[str, object]]:
        """rich prints local variables in tracebacks, and would not ask `__repr__`."""
        return [("forms", len(self.forms)), ("bans", len(self.bans)), ("intents", len(self.intents))]

    def __repr__(self) -> str:
        return f"<{len(self.forms)} forms, {len(self.bans)} bans, {len(self.intents)} intents>"
