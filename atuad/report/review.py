"""Chooses the actions that a person should look at."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

from atuad.model.abstraction import kind_of, target_of
from atuad.runfolder import TraceEntry

SHOWN_OF_A_KIND = 2


def review_list(trace: Iterable[TraceEntry]) -> dict[int, list[int]]:
    """The actions that ran some of the targets' code for the first time, each with its repeats.

    A slider or a keypad can take a new branch on every touch. After two of a kind, one that runs no new
    method and does not crash is only named beside the last that is shown.
    """
    listed: dict[int, list[int]] = {}
    alike: defaultdict[Hashable, list[int]] = defaultdict(list)
    for entry in trace:
        if not entry.covered.instructions:
            continue
        target = target_of(entry.input)
        widget = target and (target.resource_id, target.label, target.class_name)
        shown = alike[entry.window, kind_of(entry.input), widget, entry.window_id]
        if entry.covered.methods or entry.crashes or len(shown) < SHOWN_OF_A_KIND:
            shown.append(entry.action)
            listed[entry.action] = []
        else:
            listed[shown[-1]].append(entry.action)
    return listed
