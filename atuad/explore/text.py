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
_CLASS_MASK = 0xF
# What the keyboards of InputType's number, phone and date-time classes can type.
_NUMERIC_KEYBOARDS = {2: re.compile(r"[0-9.-]+"), 3: re.compile(r"[0-9.,/+-]+"), 4: re.compile(r"[0-9.:/-]+")}


def pick(random: np.random.Generator, options: Sequence[T]) -> T:
    return options[int(random.integers(len(options)))]


def numeric_keyboard(field: Widget) -> re.Pattern[str] | None:
    return _NUMERIC_KEYBOARDS.get((field.input_type or 0) & _CLASS_MASK)


class TextSource:
    def __init__(self, random: np.random.Generator, literals: Sequence[str]) -> None:
        self._random = random
        self._literals = literals
        self._used: list[str] = []
        self._used_in: defaultdict[Hashable, list[str]] = defaultdict(list)

    def text_for(self, identity: Hashable, field: Widget) -> str:
        """Apply one of the strategies, drawn evenly from those that have something to offer."""
        numeric = numeric_keyboard(field)
        offered = [self._used, self._used_in[identity], self._literals]
        if numeric:  # a crash on text that no user could type would be a false finding
            offered = [list(filter(numeric.fullmatch, pool)) for pool in offered]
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
        numeric = numeric_keyboard(field)
        alphabet, longest = (
            (string.digits, MAX_NUMBER_DIGITS) if numeric else (string.ascii_letters, MAX_WORD_LETTERS)
        )
        length = int(self._random.integers(longest)) + 1
        return "".join(pick(self._random, alphabet) for _ in range(length))[: field.max_length]
