"""Tells which window a screen shows. Android names the activity, but not the dialog or menu over it."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from atuad.device import Screen
from atuad.device import Widget as ScreenWidget
from atuad.model.destinations import Destinations
from atuad.model.live_graph import LiveGraph, is_shown_as
from atuad.model.window_graph import Widget, Window, WindowKind

FULL_SIZE = 0.9  # of the display; some devices leave the system bars out of an activity's bounds
_MOST = 0.5


def widget_ratio(window: Window, nodes: Sequence[ScreenWidget]) -> float:
    """R_w: the share of a window's widgets that are among these. Nameless layouts would match anything."""
    named = [each for each in window.widgets if each.resource_id or each.text or each.description]
    return sum(any(is_shown_as(each, node) for node in nodes) for each in named) / max(1, len(named))


class WindowDetector:
    def __init__(self, graph: LiveGraph) -> None:
        self._graph = graph
        self._display_area = 0
        self._seen_full_size: set[str] = set()
        self._new_popups: defaultdict[str, list[Window]] = defaultdict(list)
        self._destinations = Destinations(graph)
        self._last: str | None = None
        self._last_full: dict[str, str] = {}
        """For each activity, what it showed last under any pop-up."""

    def active_window(self, screen: Screen, expected: Collection[str], ran: Collection[str] = ()) -> str:
        """Adds the window to the graph if it is new. Of two equally good pop-ups, an expected one wins."""
        activity = self._activity(screen.activity or screen.package)
        areas = [root.bounds.area for root in screen.windows]
        self._display_area = max(self._display_area, *areas)
        keyboard = screen.keyboard.area if screen.keyboard else 0
        alone = len(areas) == 1
        if areas[0] + (keyboard if alone else 0) >= FULL_SIZE * self._display_area:
            self._seen_full_size.add(activity.id)
            return self._in_compose(activity, screen, ran) if self._graph.static.composables else activity.id
        candidates = [*self._graph.static.popups_of(activity.id), *self._new_popups[activity.id]]
        may_float = alone and activity.id not in self._seen_full_size  # it may have a dialog's theme
        if may_float:
            candidates.append(activity)
        nodes = [node for _, node in screen.widgets() if node.resource_id or node.text or node.description]
        if drawn := self._just_drawn(activity, ran):
            return drawn
        ranks = [(widget_ratio(each, nodes), each.id in expected) for each in candidates]
        if ranks and max(ranks)[0] > 0:
            return candidates[ranks.index(max(ranks))].id
        return activity.id if may_float else self._new_popup(activity, screen, nodes)

    def note_arrival(self, window: str) -> None:
        found = self._graph.windows.get(window)
        if found and not found.owners:
            self._last_full[found.activities[0]] = window
        self._last = window

    def _in_compose(self, activity: Window, screen: Screen, ran: Collection[str]) -> str:
        """A sheet's window fills the display, with a scrim."""
        likely = (self._just_drawn(activity, ran), self._last)
        for popup in (each for each in self._graph.static.popups_of(activity.id) if each.id in likely):
            nodes = [node for _, node in screen.widgets() if node.text or node.description]
            if popup.drawn_by and widget_ratio(popup, nodes) > _MOST:
                return popup.id
        return self._destinations.shown(activity, screen, ran, self._last_full.get(activity.id))

    def _just_drawn(self, activity: Window, ran: Collection[str]) -> str | None:
        popups = self._graph.static.popups_of(activity.id)
        drawn = [each.id for each in popups if each.drawn_by and each.drawn_by[0] in ran]
        return drawn[0] if len(drawn) == 1 else None

    def _activity(self, name: str) -> Window:
        known = self._graph.static.activity(name)
        return known or self._graph.windows.setdefault(name, Window(name, WindowKind.ACTIVITY, name))

    def _new_popup(self, activity: Window, screen: Screen, nodes: Sequence[ScreenWidget]) -> str:
        """It is known by its words, since the ids of the framework's dialogs and menus are all alike."""
        name = f"dialog:{activity.id}#{screen.shape()}"
        if name not in self._graph.windows:
            worded = (node for node in nodes if node.text and not node.editable)
            widgets = tuple(
                Widget(f"{name}/{index}", node.class_name, text=node.text, labelled=True)
                for index, node in enumerate(worded)
            )
            popup = Window(name, WindowKind.DIALOG, activity.id, owners=(activity.id,), widgets=widgets)
            self._graph.windows[name] = popup
            self._new_popups[activity.id].append(popup)
        return name
