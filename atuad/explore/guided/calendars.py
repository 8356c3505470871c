"""Picks a date. Left to chance, a calendar's thirty days would take thirty actions and stay in one month."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from atuad.explore.text import pick
from atuad.model.controls import Control

_FEWEST_DAYS = 28
# Code that handles dates branches on how far off they are. Each is a list of buttons, then a day follows.
_JOURNEYS = (("prev",), (), ("year", "row"), ("prev", "prev"), (), ("next",), ("year", "row", "next"))


def days(found: Sequence[Control]) -> list[Control]:
    """The cells of a month, if these controls show one."""
    numbered = defaultdict(list)
    for control in found:
        if not control.owner and any(map(str.isdigit, control.target.label)):
            widget = control.widget
            numbered[widget.class_name, widget.resource_id, control.target.path[:-2]].append(control)
    return next((group for group in numbered.values() if len(group) >= _FEWEST_DAYS), [])


def journey(attempt: int) -> tuple[str, ...]:
    return (*_JOURNEYS[attempt % len(_JOURNEYS)], "day")


def control_for(stage: str, found: Sequence[Control], random: np.random.Generator) -> Control | None:
    if stage == "day":
        fitting = days(found)
    elif stage == "row":
        years = [
            each for each in found if re.search(r"\b\d{4}$", each.target.label) and not _is("year", each)
        ]
        fitting = years[: len(years) // 2 + 1] if random.random() < 0.8 else years  # mostly the past
    else:
        fitting = [each for each in found if _is(stage, each)]
    fitting = [each for each in fitting if not each.widget.scrollable]
    return pick(random, fitting) if fitting else None


def _is(word: str, control: Control) -> bool:
    return word in f"{control.widget.resource_id} {control.widget.description}".lower()
