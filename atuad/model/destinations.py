"""Tells the screens of one Compose activity apart. They have no layouts, ids or names.

Two things say which one shows: the composables that the last action ran, and the texts on it. Where the
analysis knows no destinations, as when an app switches screens with a `when`, the same two teach them.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import cache

from atuad.device import Screen
from atuad.model.live_graph import LiveGraph
from atuad.model.window_graph import Window, WindowKind
from atuad.similarity import overlap

_DRAWN, _STAYING = 1.5, 0.5
"""What each counts for, next to a text that only one destination has."""
_SAME_SCREEN = 0.5
"""The share of its texts and controls that a screen keeps while it scrolls or is filled in."""
_SAME_COMPOSABLES = 0.6
_MIN_COMPOSABLES = 3


class Destinations:
    def __init__(self, graph: LiveGraph) -> None:
        self._graph = graph
        self._composables = frozenset(graph.static.composables)
        self._weights = cache(self._weigh_texts)
        self._learned: defaultdict[str, dict[str, frozenset[str]]] = defaultdict(dict)
        """By activity and window, what drew each when it was first seen."""
        self._marks: dict[str, frozenset[object]] = {}
        """By window, what it showed last."""

    def shown(self, activity: Window, screen: Screen, ran: Collection[str], before: str | None) -> str:
        """`before` is the destination that showed last, under any pop-up."""
        if known := self._graph.static.destinations_of(activity.id):
            return self._of_known(activity, known, screen, ran, before)
        return self._of_learned(activity, screen, self._composables.intersection(ran), before)

    def _of_known(
        self,
        activity: Window,
        known: Iterable[Window],
        screen: Screen,
        ran: Collection[str],
        before: str | None,
    ) -> str:
        texts, weights = _texts(screen), self._weights(activity.id)
        scores = {
            each.id: sum(weights[each.id].get(text, 0) for text in texts)
            + _DRAWN * (each.id != before and any(name in ran for name in each.drawn_by))
            + _STAYING * (each.id == before)
            for each in known
        }
        best = max(scores, key=scores.__getitem__)
        return best if scores[best] else activity.id

    def _weigh_texts(self, activity: str) -> dict[str, dict[str, float]]:
        texts = {
            window.id: {
                label
                for each in window.widgets
                for label in (each.text, each.description, each.hint)
                if label
            }
            for window in self._graph.static.destinations_of(activity)
        }
        counts = Counter(text for each in texts.values() for text in each)
        return {window: {text: counts[text] ** -2 for text in each} for window, each in texts.items()}

    def _of_learned(self, activity: Window, screen: Screen, drawn: frozenset[str], before: str | None) -> str:
        learned, marks = self._learned[activity.id], _marks(screen)
        name = before if before in learned else None
        if name is None or overlap(marks, self._marks[name]) < _SAME_SCREEN:
            scores = {
                each: max(
                    overlap(drawn, first) * bool(drawn) / _SAME_COMPOSABLES,
                    overlap(marks, self._marks[each]) / _SAME_SCREEN,
                )
                for each, first in learned.items()
            }
            best = max(scores, key=scores.__getitem__, default=None)
            if best and scores[best] >= 1:
                name = best
            elif len(drawn) >= _MIN_COMPOSABLES and not (name and drawn <= learned[name]):
                name = self._add(activity, screen, drawn)
        if name:
            self._marks[name] = marks
        return name or activity.id

    def _add(self, activity: Window, screen: Screen, drawn: frozenset[str]) -> str:
        """The first stands for the activity itself."""
        learned = self._learned[activity.id]
        name = f"{WindowKind.DESTINATION}:{activity.id}#{len(learned) + 1}" if learned else activity.id
        learned[name] = drawn
        title = next((each.text for _, each in screen.widgets() if each.text and not each.editable), None)
        window = Window(name, WindowKind.DESTINATION, activity.id, title=title, host=activity.id)
        self._graph.windows.setdefault(name, window)
        return name


def _texts(screen: Screen) -> set[str]:
    return {text for _, each in screen.widgets() for text in (each.text, each.description, each.hint) if text}


def _marks(screen: Screen) -> frozenset[object]:
    places = (each.bounds for _, each in screen.widgets() if each.interactive and not each.text)
    return frozenset([*_texts(screen), *places])
