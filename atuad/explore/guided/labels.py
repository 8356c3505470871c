"""A row or a menu item that is named like a window with targets probably leads to that window.

The analysis has no transition where an app computes its intents, as a list of samples or a drawer does.
"""

from collections import defaultdict
from collections.abc import Container

from atuad.explore.forms.roles import words_of
from atuad.explore.guided.heuristic import Heuristic
from atuad.explore.guided.moves import Move
from atuad.explore.guided.ties import ARRIVAL_DECAY, ONWARD, Ties, tempered
from atuad.model.navigation.keys import texts_of
from atuad.model.window_graph import WindowGraph, WindowKind

_SAY_NOTHING = frozenset(("activity", "screen", "main", "fragment", "route"))


class Labels(Heuristic):
    def __init__(self, graph: WindowGraph, ties: Ties, launchable: Container[str]) -> None:
        self._ties = ties
        self._windows: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for window in graph.windows:
            if window.kind is WindowKind.ACTIVITY and window.id not in launchable:
                classes = (name.rpartition(".")[2] for name in (window.class_name, *window.fragments))
                for name in (*classes, *(window.title or "").split("/")):  # a title may be a path
                    self._windows[_plain(name)][window.id] = None
            elif window.kind is WindowKind.DESTINATION:
                self._windows[_plain(window.id.partition(":")[2].partition("/")[0])][window.id] = None
        self._windows.pop("", None)
        self._named: dict[Move, tuple[str, ...]] = {}

    def expected_gain(self, move: Move) -> float:
        control = move.control
        if control is None or move.kind not in ("click", "item_click"):
            return 0
        if move not in self._named:
            label = next(iter(texts_of(control.widget)), "")
            self._named[move] = tuple(self._windows.get(_plain(label), ()))
        gain = max((self._ties.window_gains.get(each, 0) for each in self._named[move]), default=0)
        return tempered(ONWARD * gain / (1 + move.tries) ** ARRIVAL_DECAY)


def _plain(name: str) -> str:
    return "".join(word.removesuffix("s") for word in words_of(name) if word not in _SAY_NOTHING)
