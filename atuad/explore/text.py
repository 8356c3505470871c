"""The paper's six ways to fill a text field."""

import re
import string
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

import numpy as np

from atuad.device import Widget

T = TypeVar("T")

MAX_WORD_LETTERS = 10
MAX_NUMBER_DIGITS = 4
NON_ALPHABETIC = string.digits + string.punctuation + " €😀"
NUMBER_KEYS = string.digits + ".-"
_NUMBER = re.compile(r"[0-9.,:/+-]+")
_CLASS_MASK = 0xF
_NUMERIC_CLASSES = (2, 3, 4)  # InputType's number, phone and date-time


def pick(random: np.random.Generator, options: Sequence[T]) -> T:
    return options[int(random.integers(len(options)))]


def _is_numeric(field: Widget) -> bool:
    return (field.input_type or 0) & _CLASS_MASK in _NUMERIC_CLASSES


class TextSource:
    def __init__(self, random: np.random.Generator, literals: Sequence[str]) -> None:
        self._random = random
        self._literals = literals
        self._numeric_literals = list(filter(_NUMBER.fullmatch, literals))
        self._used: list[str] = []
        self._used_in: defaultdict[Hashable, list[str]] = defaultdict(list)

    def text_for(self, identity: Hashable, field: Widget) -> str:
        """Apply one of the strategies, drawn evenly from those that have something to offer."""
        numeric = _is_numeric(field)
        offered = [self._used, self._used_in[identity], self._numeric_literals if numeric else self._literals]
        if numeric:  # its keyboard has no letters, so no user could type them
            offered[0] = [text for text in self._used if _NUMBER.fullmatch(text)]
        pools = [pool for pool in offered if pool]
        strategies: list[Callable[[], str]] = [
            lambda: "",
            lambda: self._word(field),
            lambda: pick(self._random, NUMBER_KEYS if numeric else NON_ALPHABETIC),
        ]
        choice = int(self._random.integers(len(pools) + len(strategies)))
        text = pick(self._random, pools[choice]) if choice < len(pools) else strategies[choice - len(pools)]()
        for history in (self._used, self._used_in[identity]):
            if text and text not in history:
                history.append(text)
        return text

    def _word(self, field: Widget) -> str:
        """Letters, unless the field would throw them away."""
        numeric = _is_numeric(field)
        alphabet, longest = (
            (string.digits, MAX_NUMBER_DIGITS) if numeric else (string.ascii_letters, MAX_WORD_LETTERS)
        )
        length = int(self._random.integers(longest)) + 1
        return "".join(pick(self._random, alphabet) for _ in range(length))[: field.max_length]
