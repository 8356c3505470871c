"""What differs between two screens: the window, text, state, order, and widgets that came or went."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from atuad.device import Bounds, Screen, Widget
from atuad.replay.alignment import align, same_place
from atuad.replay.elements import LIST, ROW, Element, View, view_of
from atuad.runfolder.findings import Aspect

_VISIBLE_PIXELS = 8  # a sliver at the edge of a list may be left out of the tree
_WORDED_ASPECTS: tuple[Aspect, ...] = ("text", "description", "hint")
_STATES = (("enabled", "disabled"), ("checked", "unchecked"), ("selected", "not selected"))


@dataclass(frozen=True)
class Delta:
    aspect: Aspect
    window: str
    slot: str
    widget: str
    old: str | None
    new: str | None
    old_bounds: Bounds | None = None
    new_bounds: Bounds | None = None
    of_row: bool = False

    @property
    def is_of_words(self) -> bool:
        return self.aspect in _WORDED_ASPECTS


@lru_cache(maxsize=4096)
def deltas(old: Screen, new: Screen) -> tuple[Delta, ...]:
    if old == new:
        return ()
    before, after = view_of(old), view_of(new)
    if not same_place(old, new):
        slot = " ".join([before.window, *after.outline])
        return (Delta("window", after.window, slot, "", before.caption, after.caption),)
    partners = align(old, new).partners
    backwards = {other: one for one, other in partners.items()}
    found = [
        delta for one, other in partners.items() for delta in _of_pair(after.window, one, other, partners)
    ]
    for element, owner in _unpaired(before, partners):
        slot, widget = _names(element, owner)
        bounds = element.widget.bounds
        found.append(
            Delta("removed", after.window, slot, widget, element.words, None, bounds, None, bool(owner))
        )
    for element, owner in _unpaired(after, backwards):
        slot, widget = _names(element, owner)
        bounds = element.widget.bounds
        found.append(
            Delta("added", after.window, slot, widget, None, element.words, None, bounds, bool(owner))
        )
    return tuple(sorted(found, key=_reading_order))


def _reading_order(delta: Delta) -> tuple[int, int]:
    bounds = delta.new_bounds or delta.old_bounds
    return (bounds.top, bounds.left) if bounds else (0, 0)


def _names(element: Element, owner: Element | None) -> tuple[str, str]:
    return (owner.slot, "the row") if owner else (element.slot, element.name or element.kind)


def _of_pair(window: str, old: Element, new: Element, partners: Mapping[Element, Element]) -> Iterator[Delta]:
    def delta(aspect: Aspect, was: str, now: str) -> Delta:
        name = new.name or new.kind
        return Delta(aspect, window, new.slot, name, was, now, old.widget.bounds, new.widget.bounds)

    if old.kind == LIST:
        kept = [row for row in old.parts if row in partners]
        reordered = sorted(kept, key=lambda row: partners[row].path)
        if kept != reordered:
            was, now = (", ".join(row.title for row in rows) for rows in (kept, reordered))
            yield delta("order", was, now)
    elif old.kind != ROW:  # a row that shows anything itself is also its own first part
        for aspect in _WORDED_ASPECTS:
            if (was := getattr(old.widget, aspect)) != (now := getattr(new.widget, aspect)):
                yield delta(aspect, was, now)
        for on, off in _STATES:
            if (is_on := getattr(new.widget, on)) != getattr(old.widget, on):
                yield delta("state", *((off, on) if is_on else (on, off)))


def _unpaired(view: View, partners: Mapping[Element, Element]) -> Iterator[tuple[Element, Element | None]]:
    """What the other screen lacks, each with its list if it is a whole row."""
    elements = list(view.walk())
    owners = {row: each for each in elements if each.kind == LIST for row in each.parts}
    covered: set[Element] = set()
    for index, element in enumerate(elements):
        if element in partners:
            continue
        if element.kind != LIST:
            covered.update(element.parts)
        if element in covered:
            covered.update(element.parts)
        elif _shows_itself(element) and not _may_be_scrolled_away(index, elements, partners):
            yield element, owners.get(element)


def _shows_itself(element: Element) -> bool:
    """A list or a button made of parts is seen only through them."""
    widget = element.widget
    if element.kind == ROW:
        return bool(element.parts)
    if element.kind == LIST or widget.scrollable:
        return False
    is_empty_label = element.kind == "TextView" and not widget.takes_taps
    return bool(widget.text or widget.description) or not (widget.children or is_empty_label)


def _may_be_scrolled_away(index: int, elements: list[Element], partners: Mapping[Element, Element]) -> bool:
    """Whether the other screen may hold this element beyond an edge of what it can scroll."""
    element = elements[index]

    def nearest(candidates: list[Element]) -> Element | None:
        beside = (each for each in candidates if each.viewport is element.viewport and each.kind != LIST)
        return next((each for each in beside if each in partners and not _holds(each, element)), None)

    previous, following = nearest(elements[:index][::-1]), nearest(elements[index + 1 :])
    neighbour = previous or following
    if neighbour is None:
        containers = (
            partners[each] for each in elements if each.widget is element.viewport and each in partners
        )
        return any(each.widget.scrollable for each in containers)
    partner = partners[neighbour]
    if partner.viewport is None or (previous and following and element.viewport):
        return False
    return not _fits(element.widget.bounds, neighbour.widget, partner, after=previous is not None)


def _holds(outer: Element, inner: Element) -> bool:
    return inner.path[: len(outer.path)] == outer.path


def _fits(bounds: Bounds, neighbour: Widget, partner: Element, *, after: bool) -> bool:
    """Whether it would be in view if it lay by the partner as it does by its own neighbour."""
    assert partner.viewport is not None
    ours, theirs = neighbour.bounds, partner.widget.bounds
    across = theirs.right - ours.right if after else theirs.left - ours.left
    down = theirs.bottom - ours.bottom if after else theirs.top - ours.top
    port = partner.viewport.bounds
    width = min(bounds.right + across, port.right) - max(bounds.left + across, port.left)
    height = min(bounds.bottom + down, port.bottom) - max(bounds.top + down, port.top)
    return min(width, height) >= _VISIBLE_PIXELS
