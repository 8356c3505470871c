"""How two texts differ, word by word, and which texts a run typed itself."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from typing import NamedTuple

from atuad.device.actions import Action, EnterText

# A time, a date or an amount is one token: its parts change together.
NUMBER = r"\d+(?:[:./,-]\d+)*"
_TOKEN = re.compile(rf"{NUMBER}|[^\W\d]+|\s+|.", re.DOTALL)
_MIN_TYPED_CHARACTERS = 3  # shorter ones are part of any text
_MAX_ALIGNED_TOKENS = 400  # aligning takes quadratic time


class Edit(NamedTuple):
    old: str
    new: str

    @property
    def is_numeric(self) -> bool:
        return all(re.fullmatch(rf"[-+]?{NUMBER}", each) for each in self)


class Typed:
    """A text that holds some of these is the user's data, and no wording of the app."""

    def __init__(self, actions: Iterable[Action]) -> None:
        self._texts = {each.text.strip() for each in actions if isinstance(each, EnterText)} - {""}
        self._parts = [each for each in self._texts if len(each) >= _MIN_TYPED_CHARACTERS]

    def is_in(self, text: str) -> bool:
        return self.tells_apart(text, "")

    def tells_apart(self, one: str, other: str) -> bool:
        is_whole = not self._texts.isdisjoint((one.strip(), other.strip()))
        return is_whole or any((each in one) != (each in other) for each in self._parts)


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(text)


def without_numbers(text: str) -> str:
    return re.sub(NUMBER, "#", text)


def common_ends(one: list[str], other: list[str]) -> tuple[int, int]:
    """How many tokens both start with, and how many of the rest both end with."""
    shorter = min(len(one), len(other))
    head = next((index for index in range(shorter) if one[index] != other[index]), shorter)
    tail = next((index for index in range(shorter - head) if one[~index] != other[~index]), shorter - head)
    return head, tail


def edits(old: str, new: str) -> list[Edit]:
    ours, theirs = tokens(old), tokens(new)
    head, tail = common_ends(ours, theirs)
    ours, theirs = ours[head : len(ours) - tail], theirs[head : len(theirs) - tail]
    if max(len(ours), len(theirs)) > _MAX_ALIGNED_TOKENS:
        return [Edit("".join(ours), "".join(theirs))]
    return [
        Edit("".join(ours[start:end]), "".join(theirs[other_start:other_end]))
        for tag, start, end, other_start, other_end in SequenceMatcher(
            None, ours, theirs, False
        ).get_opcodes()
        if tag != "equal"
    ]
