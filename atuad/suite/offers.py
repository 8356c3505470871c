"""What a screen offers, under names that do not depend on the app's data.

A map of states would split with each new record. This one has no states: a move can be made on any screen
that has the *offer* that it needs, which is a widget in a window, or for a key press the window itself.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from atuad.device import Screen
from atuad.device.actions import Action, Back, Click, Install, ItemClick, LongClick, Restart, SendIntent
from atuad.device.screen import WidgetPath
from atuad.oracle import Cue
from atuad.oracle.aiming import element_of
from atuad.oracle.elements import LIST, ROW, Element, view_of

Offer = Hashable
Offers = frozenset[Offer]

ANYWHERE: Offer = "anywhere"
MIN_LIKENESS = 0.5
RECORD_SHARE = 0.7  # of the taps on a list's rows, that must lead to one window for the rows to be alike


class Context(NamedTuple):
    window: str
    headline: str
    """Of a pop-up, the first word: all the framework's dialogs have one outline."""
    outline: frozenset[str]


def context_of(screen: Screen) -> Context:
    view = view_of(screen)
    words = (re.sub(r"\d", "", each.widget.text).split() for each in view.walk() if not each.widget.editable)
    headline = next((each[0] for each in words if each), "") if view.is_popup else ""
    return Context(view.window, headline, frozenset(view.outline))


class Catalogue:
    """Names the offers of a trace's screens, and those of other screens after the most similar of them."""

    def __init__(self, cues: Iterable[Cue]) -> None:
        cues = list(cues)
        self._record_lists = _record_lists(cues)
        self._pages: defaultdict[Context, dict[Offers, None]] = defaultdict(dict)
        self._offers: dict[Screen, Offers] = {}
        for screen in dict.fromkeys(cue.after for cue in cues if cue.after):
            self._pages[context_of(screen)][self._page(screen, context_of(screen))] = None

    def offers(self, screen: Screen) -> Offers:
        if screen not in self._offers:
            context = self._known_context(screen)
            page = self._page(screen, context)
            nearest = max(self._pages.get(context, [page]), key=lambda each: _likeness(each, page))
            self._offers[screen] = page | {ANYWHERE, context, (context, nearest)}
        return self._offers[screen]

    def need(self, action: Action, screen: Screen | None) -> Offer:
        if screen is None or isinstance(action, Install | Restart | SendIntent):
            return ANYWHERE
        context = self._known_context(screen)
        if element := element_of(action, screen):
            return self.widgets(screen)[element.path][0]
        if isinstance(action, Back):  # one activity often shows nested lists, and each has its own way back
            return next(each for each in self.offers(screen) if _is_page_of(each, context))
        return context

    def widgets(self, screen: Screen) -> dict[WidgetPath, tuple[Offer, Element]]:
        named = self._named(view_of(screen).elements, self._known_context(screen))
        return {element.path: (offer, element) for offer, element in named}

    def _page(self, screen: Screen, context: Context) -> Offers:
        named = self._named(view_of(screen).elements, context)
        return frozenset(offer for offer, each in named if each.widget.interactive or each.kind == ROW)

    def _named(self, elements: Iterable[Element], context: Context) -> Iterator[tuple[Offer, Element]]:
        for element in elements:
            yield (context, element.kind, element.name or element.words or element.path), element
            for row in element.parts:
                label = None if (context, element.name) in self._record_lists else row.widget.label
                for part in reversed([row, *_descendants(row)]):  # the row last, so that it keeps its path
                    yield (context, element.name, label, part.kind, part.name), part

    def _known_context(self, screen: Screen) -> Context:
        own = context_of(screen)
        if own in self._pages:
            return own
        scores = {
            each: _likeness(each.outline, own.outline) + (each.headline == own.headline) / 10
            for each in self._pages
            if each.window == own.window
        }
        best = max(scores, key=scores.__getitem__, default=own)
        return best if scores.get(best, 0) >= MIN_LIKENESS else own


def _is_page_of(offer: Offer, context: Context) -> bool:
    return isinstance(offer, tuple) and offer[0] == context and isinstance(offer[1], frozenset)


def _descendants(element: Element) -> list[Element]:
    return [each for part in element.parts for each in (part, *_descendants(part))]


def _likeness(one: frozenset[Hashable], other: frozenset[Hashable]) -> float:
    return len(one & other) / len(one | other) if one or other else 1


def _record_lists(cues: Iterable[Cue]) -> set[tuple[Context, str]]:
    """The lists in which one row is as good as another, since all open the same window."""
    labels: defaultdict[tuple[Context, str], set[str]] = defaultdict(set)
    arrivals: defaultdict[tuple[Context, str], Counter[str]] = defaultdict(Counter)
    for cue in cues:
        if not (cue.before and cue.after and isinstance(cue.action, Click | ItemClick | LongClick)):
            continue
        tapped, source = element_of(cue.action, cue.before), context_of(cue.before)
        for owner in (each for each in view_of(cue.before).elements if each.kind == LIST and tapped):
            for row in owner.parts:
                if (
                    tapped
                    and tapped.path[: len(row.path)] == row.path
                    and not isinstance(cue.action, LongClick)
                ):
                    labels[source, owner.name].add(row.widget.label)
                    after = context_of(cue.after)
                    arrivals[source, owner.name][after.window if after != source else ""] += 1
    found = set()
    for key, windows in arrivals.items():
        ((window, count),) = windows.most_common(1)
        if window and len(labels[key]) > 1 and count >= RECORD_SHARE * windows.total():
            found.add(key)
    return found
