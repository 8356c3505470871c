"""What the model of an earlier version still says of this one.

Its screens are read again with this version's window graph, so windows and inputs get today's names, and
a remembered button is tied to today's targets. Nothing remembered counts as tried or as seen.
"""

from collections.abc import Collection, Iterator

from atuad.device import Screen, actions
from atuad.explore.guided.atlas import Atlas, Move
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel
from atuad.model.screen_graph import ScreenTransition
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph

_NOWHERE = Screen("")


def recall(saved: SavedModel, analysis: Analysis, model: AppModel, atlas: Atlas) -> dict[Move, str]:
    """Tell the atlas and the model. Returns the texts with which forms got furthest, by field."""
    changed = {window for windows in analysis.changed_resources.values() for window in windows}
    for name, level in saved.levels.items():
        if name in model.windows.windows and name not in changed:
            model.states.levels.setdefault(name, level)
    earlier = AppModel(model.package, analysis.graph, ())
    removed = _removed(saved.static_graph, analysis.graph)
    for action, screen, ran in saved.history():
        earlier.record(action, _NOWHERE if screen.activity in removed else screen, ran)
    for name, window in earlier.windows.windows.items():  # the pop-ups that only running finds
        model.windows.windows.setdefault(name, window)
    proven: dict[Move, str] = {}
    atlas.recall(_noting_texts(earlier.screens.transitions, atlas, proven))
    atlas.forget(_lost_moves(saved.static_graph, analysis.graph, atlas))
    return proven


def _removed(before: WindowGraph, now: WindowGraph) -> set[str]:
    return {each.id for each in before.windows if not each.owners and not now.activity(each.id)}


def _lost_moves(before: WindowGraph, now: WindowGraph, atlas: Atlas) -> Collection[Move]:
    """Those on widgets that the layouts had, and have no more."""
    old, new = (
        {each.resource_id for window in graph.windows for each in window.widgets} for graph in (before, now)
    )
    lost = old - new
    return {
        each
        for each in atlas.moves.values()
        if each.first.control and each.first.control.widget.resource_id in lost
    }


def _noting_texts(
    history: list[ScreenTransition], atlas: Atlas, proven: dict[Move, str]
) -> Iterator[ScreenTransition]:
    """Passes the history on, and keeps the texts that were followed by code that had not run before."""
    entered: dict[Move, str] = {}
    seen: set[str] = set()
    for taken in history:
        action = taken.action
        if isinstance(action, actions.EnterText):
            if not action.secret and (field := atlas.move_for(action)):
                entered[field] = action.text
        elif not taken.ran <= seen:
            proven |= entered
        if taken.source and taken.source.screen.activity != taken.destination.screen.activity:
            entered = {}
        seen |= taken.ran
        yield taken
