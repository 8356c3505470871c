"""What the model of an earlier version still says of this one.

Its screens are read again with this version's window graph, so windows and inputs get today's names, and
a remembered button is tied to today's targets. Nothing remembered counts as tried or as seen.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from atuad.device import actions
from atuad.explore.guided.history import History
from atuad.explore.guided.moves import Move
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel
from atuad.model.screen_graph import ScreenTransition
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph

_REMOVED = "removed "
"""Put before the name of a method that is gone. A new method may have been given the same name."""
# A move that found new code is part of the app. One that found none is often a row of that run's data.
_USEFUL_CHANCE, _UNTRIED_CHANCE, _IDLE_CHANCE = 0.5, 0.3, 0.05


class _EarlierStep(NamedTuple):
    """An action of the earlier run."""

    move: Move | None
    taken: ScreenTransition
    finds: int
    """How many methods it was the first to run."""


def recall(saved: SavedModel, analysis: Analysis, model: AppModel, history: History) -> dict[Move, str]:
    """Tell the history and the model. Returns the texts with which forms got furthest, by field."""
    changed = {window for windows in analysis.changed_resources.values() for window in windows}
    for name, level in saved.levels.items():
        if name in model.windows.windows and name not in changed:
            model.states.levels.setdefault(name, level)
    earlier, names = AppModel(model.package, analysis.graph, ()), _todays_names(saved, analysis)
    for action, screen, ran in saved.history():
        earlier.record(action, screen, [names[name] for name in ran])
    for name, window in earlier.windows.windows.items():  # the pop-ups that only running finds
        model.windows.windows.setdefault(name, window)
    steps = list(_earlier_steps(earlier.screens.transitions, history))
    history.forget(set(_lost_moves(saved.static_graph, analysis.graph, history)))
    _judge_moves(steps, {*analysis.targets, *(_REMOVED + name for name in analysis.removed)})
    return _proven_texts(steps)


def chance_to_exist(move: Move) -> float:
    """The chance that this version offers a move which is only remembered."""
    if move.found_before:
        return 1 if move.meets_change else _USEFUL_CHANCE
    return _UNTRIED_CHANCE if move.meets_change is None else _IDLE_CHANCE


def _todays_names(saved: SavedModel, analysis: Analysis) -> dict[str, str]:
    """A build renames lambdas, and with R8 all else. The diff's pairs hold only for a model of the base."""
    names = {name: name for name in saved.methods}
    before, after = {*analysis.renamed, *analysis.removed}, set(analysis.renamed.values())
    only_in_base, only_now = before.difference(after, analysis.targets), after - before
    if len(only_in_base & names.keys()) < len(only_now & names.keys()):
        return names
    return names | dict(analysis.renamed) | {name: _REMOVED + name for name in analysis.removed}


def _earlier_steps(transitions: Sequence[ScreenTransition], history: History) -> Iterator[_EarlierStep]:
    seen: set[str] = set()
    for move, taken in zip(history.recall(transitions), transitions, strict=True):
        yield _EarlierStep(move, taken, len(taken.ran - seen))
        seen |= taken.ran


def _judge_moves(steps: Sequence[_EarlierStep], touched: set[str]) -> None:
    """A move that ran nothing which has changed will do just what it did, unless the app's state differs."""
    for move, taken, finds in steps:
        if move:
            move.found_before |= finds > 0
            move.meets_change = bool(move.meets_change) or not touched.isdisjoint(taken.ran)


def _lost_moves(before: WindowGraph, now: WindowGraph, history: History) -> Iterator[Move]:
    """Those in activities that are gone, and on widgets that the layouts have no more."""
    activities = {
        each.id for each in before.windows if not each.owners and not each.host and not now.activity(each.id)
    }
    widgets = _resource_ids(before) - _resource_ids(now)
    for move in history.moves.values():
        control = move.control
        if (move.window_key and move.window_key.activity in activities) or (
            control and control.widget.resource_id in widgets
        ):
            yield move


def _resource_ids(graph: WindowGraph) -> set[str | None]:
    return {each.resource_id for window in graph.windows for each in window.widgets}


def _proven_texts(steps: Sequence[_EarlierStep]) -> dict[Move, str]:
    """By field, the text that was followed by most code that had not run before."""
    proven: dict[Move, str] = {}
    entered: dict[Move, str] = {}
    best: Counter[Move] = Counter()
    for move, taken, finds in steps:
        action = taken.action
        if isinstance(action, actions.EnterText):
            if move and not action.secret:
                entered[move] = action.text
        else:
            for field in (each for each in entered if finds >= max(1, best[each])):
                proven[field], best[field] = entered[field], finds
        if taken.source and taken.source.screen.activity != taken.destination.screen.activity:
            entered = {}
    return proven
