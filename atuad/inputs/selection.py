"""Which widgets and windows the engineer's patterns mean."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum

from atua_client.manual.values import Selector, plain_words
from atuad.device import Widget


class Fit(IntEnum):
    NONE = 0
    PART = 1
    WHOLE = 2


def is_among(activity: str | None, windows: Sequence[str]) -> bool:
    """No windows means any. A name may lack the start of its package, as in the paper's example."""
    return not windows or any(f".{activity}".endswith(f".{name.lstrip('.')}") for name in windows)


def fit(selector: Selector, widget: Widget, texts: Iterable[str]) -> Fit:
    """`texts` are the words that count as the widget's, which is for the caller to say."""
    # The package is left out unless it is asked for, or `mail` would select all of com.x.mail.
    name = widget.resource_id.rpartition(":id/")[2]
    pairs = [(each, widget.resource_id if "id/" in each else name) for each in selector.resource_ids]
    pairs += [(each, widget.hint) for each in selector.hints]
    pairs += [(each, widget.description) for each in selector.descriptions]
    pairs += [(each, text) for text in texts for each in selector.texts]
    return max((text_fit(pattern, text) for pattern, text in pairs if text), default=Fit.NONE)


def text_fit(pattern: str, text: str) -> Fit:
    """A pattern also counts as plain text, since people paste labels such as `Buy (1)` unescaped."""
    text = plain_words(text)
    if pattern.casefold() == text.casefold() or re.fullmatch(pattern, text, re.IGNORECASE):
        return Fit.WHOLE
    found = pattern.casefold() in text.casefold() or re.search(pattern, text, re.IGNORECASE)
    return Fit.PART if found else Fit.NONE
