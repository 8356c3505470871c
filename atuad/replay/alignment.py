"""Pairs the elements of two screens. Finding a widget again and comparing screens both rest on this.

No one attribute is an identity: ids are missing in Compose and repeat in lists, labels get reworded, and
positions shift. So the surest pairs are made first, and the rest are paired by where they lie among those.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import lru_cache

from atuad.device import Screen
from atuad.replay.elements import LIST, Element, view_of

SIMILAR_WORDS = 0.6  # difflib's own threshold for a close match
_COMPARED_CHARACTERS = 200  # comparing takes quadratic time
_SAME_ACTIVITY_SHARE = 0.5  # of the smaller screen; fragments of one activity share little but the toolbar
_RENAMED_ACTIVITY_SHARE = 0.8  # of the larger one

_Key = Callable[[Element], Hashable | None]
_WIDGET_KEYS: tuple[_Key, ...] = (
    lambda each: each.key,
    lambda each: (each.name, each.words) if each.name and each.words else None,
    lambda each: (each.kind, each.name) if each.name else None,
    lambda each: (each.kind, each.words) if each.words else None,
    lambda each: each.name or None,
    lambda each: each.widget.text or each.widget.description or None,
    lambda each: LIST if each.kind == LIST else None,
)
_ROW_KEYS: tuple[_Key, ...] = (lambda each: each.words, lambda each: each.title or None)


@dataclass
class Alignment:
    """Elements at any depth, each of the first screen with its partner on the second."""

    partners: dict[Element, Element] = field(default_factory=dict)

    def add(self, first: Sequence[Element], second: Sequence[Element], *, rows: bool = False) -> None:
        pairs = _pair_rows(first, second) if rows else _pair_widgets(first, second)
        for one, other in pairs.items():
            self.partners[one] = other
            if one.parts and other.parts:
                self.add(one.parts, other.parts, rows=one.kind == LIST)


@lru_cache(maxsize=1024)
def align(first: Screen, second: Screen) -> Alignment:
    alignment = Alignment()
    alignment.add(view_of(first).elements, view_of(second).elements)
    return alignment


def same_place(first: Screen, second: Screen) -> bool:
    """Whether these are one window of the app, perhaps in two versions or with other data."""
    if first == second:
        return True
    one, other = view_of(first), view_of(second)
    if first.package != second.package or one.is_popup != other.is_popup:
        return False
    if first.activity != second.activity:
        shared = {each.key for each in one.walk()} & {each.key for each in other.walk()}
        larger = max(len({each.key for each in view.walk()}) for view in (one, other))
        return len(shared) > _RENAMED_ACTIVITY_SHARE * larger
    if not (one.elements and other.elements):
        return not (one.elements or other.elements)
    partners = _pair_widgets(one.elements, other.elements)
    sure = sum(
        a.kind == LIST or bool(a.name and a.name == b.name) or similar(a.words, b.words)
        for a, b in partners.items()
    )
    return sure >= _SAME_ACTIVITY_SHARE * min(len(one.elements), len(other.elements))


def similar(one: str, other: str) -> bool:
    matcher = SequenceMatcher(None, one[:_COMPARED_CHARACTERS], other[:_COMPARED_CHARACTERS], autojunk=False)
    return one == other or matcher.ratio() >= SIMILAR_WORDS


def _pair_widgets(first: Sequence[Element], second: Sequence[Element]) -> dict[Element, Element]:
    if [(each.kind, each.name) for each in first] == [(each.kind, each.name) for each in second]:
        pairs = dict(zip(first, second, strict=True))
        if not any(a.viewport and a.words != b.words and not _same_corner(a, b) for a, b in pairs.items()):
            return pairs  # else the same pattern of widgets may only have been scrolled
    return _pair(first, second, _WIDGET_KEYS, _could_be_reworded)


def _pair_rows(first: Sequence[Element], second: Sequence[Element]) -> dict[Element, Element]:
    return _pair(first, second, _ROW_KEYS, lambda a, b: similar(a.words, b.words))


def _could_be_reworded(one: Element, other: Element) -> bool:
    return one.kind == other.kind and one.name == other.name and similar(one.words, other.words)


def _same_corner(one: Element, other: Element) -> bool:
    return one.widget.bounds[:2] == other.widget.bounds[:2]


def _pair(
    first: Sequence[Element],
    second: Sequence[Element],
    keys: Sequence[_Key],
    resemble: Callable[[Element, Element], bool],
) -> dict[Element, Element]:
    matcher = SequenceMatcher(None, [*map(keys[0], first)], [*map(keys[0], second)], autojunk=False)
    pairs: dict[Element, Element] = {}
    gaps = []
    for tag, start, end, other_start, other_end in matcher.get_opcodes():
        ours, theirs = first[start:end], second[other_start:other_end]
        if tag == "equal":
            pairs.update(zip(ours, theirs, strict=True))
        elif tag == "replace":
            gaps.append((ours, theirs))

    def unpaired(ours: Sequence[Element], theirs: Sequence[Element]) -> tuple[list[Element], list[Element]]:
        taken = set(pairs.values())
        return [a for a in ours if a not in pairs], [b for b in theirs if b not in taken]

    for key in keys:
        pairs.update(_pair_by_key(*unpaired(first, second), key))
    for gap in gaps:
        pairs.update(_pair_in_gap(*unpaired(*gap), resemble))
    return pairs


def _pair_by_key(first: list[Element], second: list[Element], key: _Key) -> Iterator[tuple[Element, Element]]:
    waiting: dict[Hashable, list[Element]] = {}
    for each in second:
        waiting.setdefault(key(each), []).append(each)
    waiting.pop(None, None)
    for each in first:
        if candidates := waiting.get(key(each)):
            yield each, candidates.pop(0)


def _pair_in_gap(
    first: list[Element], second: list[Element], resemble: Callable[[Element, Element], bool]
) -> Iterator[tuple[Element, Element]]:
    """Between the same two neighbours, as many of one kind in the same spots are taken to be the same."""
    if len(first) == len(second):
        pairs = list(zip(first, second, strict=True))
        if all(
            resemble(a, b)
            or (a.kind == b.kind and (_same_corner(a, b) or (a.path == b.path and not a.viewport)))
            for a, b in pairs
        ):
            yield from pairs
            return
    start = 0
    for each in first:
        found = next((index for index in range(start, len(second)) if resemble(each, second[index])), None)
        if found is not None:
            yield each, second[found]
            start = found + 1
