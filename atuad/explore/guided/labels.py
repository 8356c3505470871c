"""Advice from words: a row or a menu item that is named like a window with targets probably leads to it.

The analysis has no transition where an app computes its intents, as a list of samples or a drawer does.
"""

from collections import defaultdict
from collections.abc import Container

from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.options import texts_of, words_of
from atuad.explore.guided.pages import Move
from atuad.explore.guided.ties import ONWARD, Ties, tempered
from atuad.model.window_graph import WindowGraph, WindowKind

_SAY_NOTHING = frozenset(("activity", "screen", "main", "fragment", "route"))


class Labels(Adviser):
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

    def worth(self, move: Move) -> float:
        control = move.first.control
        if control is None or move.kind not in ("click", "item_click"):
            return 0
        if move not in self._named:
            label = next(iter(texts_of(control.widget)), "")
            self._named[move] = tuple(self._windows.get(_plain(label), ()))
        lure = max((self._ties.lures.get(each, 0) for each in self._named[move]), default=0)
        return tempered(ONWARD * lure / (1 + move.tries) ** 3)


def _plain(name: str) -> str:
    return "".join(word.removesuffix("s") for word in words_of(name) if word not in _SAY_NOTHING)
