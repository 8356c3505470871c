"""Picks a date. Left to chance, a calendar's thirty days would take thirty actions and stay in one month."""

import re
from collections.abc import Sequence

import numpy as np

from atuad.explore.text import pick
from atuad.model.controls import Control
from atuad.model.navigation.keys import calendar_days

# Code that handles dates branches on how far off they are. Each is a list of buttons, then a day follows.
_STAGES = (("prev",), (), ("year", "row"), ("prev", "prev"), (), ("next",), ("year", "row", "next"))
_PAST_CHANCE = 0.8  # a birthday or a record's date is refused if it lies in the future


def stages(attempt: int) -> tuple[str, ...]:
    return (*_STAGES[attempt % len(_STAGES)], "day")


def control_for(stage: str, found: Sequence[Control], random: np.random.Generator) -> Control | None:
    if stage == "day":
        fitting = calendar_days(found)
    elif stage == "row":
        years = [
            each for each in found if re.search(r"\b\d{4}$", each.target.label) and not _is("year", each)
        ]
        fitting = years[: len(years) // 2 + 1] if random.random() < _PAST_CHANCE else years
    else:
        fitting = [each for each in found if _is(stage, each)]
    fitting = [each for each in fitting if not each.widget.scrollable]
    return pick(random, fitting) if fitting else None


def _is(word: str, control: Control) -> bool:
    return word in f"{control.widget.resource_id} {control.widget.description}".lower()
