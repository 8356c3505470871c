"""Marks what must never be touched."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from atua_client.manual.values import Ban
from atuad.device import Screen, Widget
from atuad.device.screen import WidgetPath
from atuad.inputs.selection import fit, is_among

_LISTS = ("ListView", "GridView", "Gallery", "RecyclerView")
# A larger one is a page that happens to take taps, not a row or a card.
_MAX_ROW_SHARE = 0.5


class Bans:
    def __init__(self, bans: Sequence[Ban]) -> None:
        self._bans = bans
        self._matched: set[Ban] = set()

    def forbids_activity(self, activity: str) -> bool:
        return any(ban.selector is None and is_among(activity, ban.windows) for ban in self._bans)

    def mark(self, screen: Screen) -> Screen:
        bans = [ban for ban in self._bans if is_among(screen.activity, ban.windows)]
        if not bans or not screen.windows:
            return screen
        of_window = [ban for ban in bans if ban.kind == "window" and _is_shown(ban, screen)]
        self._matched.update(of_window)
        if of_window:
            return replace(screen, windows=tuple(map(_forbid_all, screen.windows)), forbidden=True)
        of_widgets = [ban for ban in bans if ban.kind == "widget"]
        return replace(screen, windows=tuple(self._mark_window(root, of_widgets) for root in screen.windows))

    def unmatched(self) -> Iterator[str]:
        for ban in self._bans:
            if ban not in self._matched:
                yield f"{ban.source}: the {ban.kind} never to touch {ban.name!r} was never seen"

    def _mark_window(self, root: Widget, bans: Sequence[Ban]) -> Widget:
        widgets = dict(root.walk())
        whole: set[WidgetPath] = set()
        alone: set[WidgetPath] = set()
        for path, widget in widgets.items():
            if matching := [ban for ban in bans if _selects(ban, widget)]:
                self._matched.update(matching)
                whole.add(path)
                if (owner := _receiver(path, widgets)) is not None:
                    is_row = widgets[owner].bounds.area <= root.bounds.area * _MAX_ROW_SHARE
                    (whole if is_row else alone).add(owner)

        def marked(widget: Widget, path: WidgetPath) -> Widget:
            if path in whole:
                return _forbid_all(widget)
            children = tuple(marked(child, (*path, index)) for index, child in enumerate(widget.children))
            return replace(widget, children=children, forbidden=path in alone)

        return marked(root, ()) if whole else root


def _selects(ban: Ban, widget: Widget) -> bool:
    return ban.selector is not None and bool(
        fit(ban.selector, widget, () if widget.editable else (widget.text,))
    )


def _is_shown(ban: Ban, screen: Screen) -> bool:
    return ban.selector is None or any(_selects(ban, widget) for _, widget in screen.widgets())


def _receiver(path: WidgetPath, widgets: dict[WidgetPath, Widget]) -> WidgetPath | None:
    """The widget that gets a tap on this one: a label is often only the inside of a button or a row."""
    for length in range(len(path), -1, -1):
        is_row = length > 0 and widgets[path[: length - 1]].class_name.endswith(_LISTS)
        if is_row or widgets[path[:length]].takes_taps:
            return path[:length]
    return None


def _forbid_all(widget: Widget) -> Widget:
    return replace(widget, forbidden=True, children=tuple(map(_forbid_all, widget.children)))
