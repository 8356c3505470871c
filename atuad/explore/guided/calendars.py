"""Picks a date. Left to chance, a calendar's thirty days would take thirty actions and stay in one month."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from atuad.explore.text import pick
from atuad.model.controls import Control

_FEWEST_DAYS = 28
# Code that handles dates branches on how far off they are. Each is a list of buttons, then a day follows.
_JOURNEYS = ((), ("prev",), ("year", "row"), ("prev", "prev"), ("next",), ("prev", "year", "row"))


def days(found: Sequence[Control]) -> list[Control]:
    """The cells of a month, if these controls show one."""
    numbered = defaultdict(list)
    for control in found:
        if not control.owner and any(map(str.isdigit, control.target.label)):
            widget = control.widget
            numbered[widget.class_name, widget.resource_id, control.target.path[:-2]].append(control)
    return next((group for group in numbered.values() if len(group) >= _FEWEST_DAYS), [])


def journey(attempt: int) -> Iterator[str]:
    yield from _JOURNEYS[(attempt + 1) % len(_JOURNEYS)]
    yield "day"


def control_for(stage: str, found: Sequence[Control], random: np.random.Generator) -> Control | None:
    if stage == "day":
        fitting = days(found)
    elif stage == "row":
        years = [each for each in found if each.target.label.isdigit() and len(each.target.label) == 4]
        fitting = years[: len(years) // 2 + 1] if random.random() < 0.8 else years  # mostly the past
    else:
        fitting = [
            each for each in found if stage in f"{each.widget.resource_id} {each.widget.description}".lower()
        ]
    return pick(random, fitting) if fitting else None
