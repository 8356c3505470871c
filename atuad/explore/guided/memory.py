"""What the model of an earlier version still says of this one.

Its screens are read again with this version's window graph, so windows and inputs get today's names, and
a remembered button is tied to today's targets. Nothing remembered counts as tried or as seen.
"""

from collections import Counter
from collections.abc import Iterator

from atuad.device import actions
from atuad.explore.guided.atlas import Atlas
from atuad.explore.guided.pages import Move
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel
from atuad.model.screen_graph import ScreenTransition
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph


def recall(saved: SavedModel, analysis: Analysis, model: AppModel, atlas: Atlas) -> dict[Move, str]:
    """Tell the atlas and the model. Returns the texts with which forms got furthest, by field."""
    changed = {window for windows in analysis.changed_resources.values() for window in windows}
    for name, level in saved.levels.items():
        if name in model.windows.windows and name not in changed:
            model.states.levels.setdefault(name, level)
    earlier = AppModel(model.package, analysis.graph, ())
    for action, screen, ran in saved.history():
        earlier.record(action, screen, ran)
    for name, window in earlier.windows.windows.items():  # the pop-ups that only running finds
        model.windows.windows.setdefault(name, window)
    proven: dict[Move, str] = {}
    atlas.recall(_noting_texts(earlier.screens.transitions, atlas, proven))
    atlas.forget(set(_lost_moves(saved.static_graph, analysis.graph, atlas)))
    return proven


def _lost_moves(before: WindowGraph, now: WindowGraph, atlas: Atlas) -> Iterator[Move]:
    """Those in activities that are gone, and on widgets that the layouts have no more."""
    activities = {each.id for each in before.windows if not each.owners and not now.activity(each.id)}
    widgets = _resource_ids(before) - _resource_ids(now)
    for move in atlas.moves.values():
        control = move.first.control
        if (move.scope and move.scope.activity in activities) or (
            control and control.widget.resource_id in widgets
        ):
            yield move


def _resource_ids(graph: WindowGraph) -> set[str | None]:
    return {each.resource_id for window in graph.windows for each in window.widgets}


def _noting_texts(
    history: list[ScreenTransition], atlas: Atlas, proven: dict[Move, str]
) -> Iterator[ScreenTransition]:
    """Passes the history on, and keeps the texts that were followed by most code that had not run before."""
    entered: dict[Move, str] = {}
    best: Counter[Move] = Counter()
    seen: set[str] = set()
    for taken in history:
        action = taken.action
        if isinstance(action, actions.EnterText):
            if not action.secret and (field := atlas.move_for(action)):
                entered[field] = action.text
        else:
            fresh = len(taken.ran - seen)
            for field in (each for each in entered if fresh >= max(1, best[each])):
                proven[field], best[field] = entered[field], fresh
        if taken.source and taken.source.screen.activity != taken.destination.screen.activity:
            entered = {}
        seen |= taken.ran
        yield taken
