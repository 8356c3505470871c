"""The steps of a trace or a walk, each with what it needs, what it led to and what it ran."""

import itertools
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from atuad.coverage import ProbeMap
from atuad.device import Screen
from atuad.device.actions import Back, Click, EnterText, Install, ItemClick, Rotate, SendIntent, Swipe
from atuad.inputs.blanking import is_password
from atuad.oracle import Cue, Outcome
from atuad.oracle.aiming import element_of
from atuad.oracle.elements import Element, view_of
from atuad.suite.offers import Catalogue, Offer, Offers, context_of

Code = int
"""A set of target instructions, with a bit for each: `&` intersects, and `bit_count` weighs."""


class CodeIndex:
    def __init__(self, probes: ProbeMap, covered: Iterable[int]) -> None:
        """Only the covered probes get bits, which keeps the numbers small."""
        ids = sorted(covered)
        counts = [probes.probes[each].count for each in ids]
        self._spans = dict(
            zip(ids, zip(itertools.accumulate(counts, initial=0), counts, strict=False), strict=True)
        )
        self._known: dict[frozenset[int], Code] = {}
        self.whole: Code = (1 << sum(counts)) - 1

    def code(self, probes: frozenset[int]) -> Code:
        if probes not in self._known:
            spans = (self._spans[each] for each in probes if each in self._spans)
            self._known[probes] = sum(((1 << count) - 1) << start for start, count in spans)
        return self._known[probes]


class Effect(IntEnum):
    """What a move seems to leave behind for later ones."""

    NONE = 0
    ON_SCREEN = 1
    STORED = 2


@dataclass(frozen=True, eq=False)
class Move:
    cue: Cue
    need: Offer
    key: Hashable
    """The same for each time that this input is sent to this widget."""
    leads_to: Offers
    runs: Code
    fills: tuple[Cue, ...]
    """The entries of the text that its screen held."""
    effect: Effect
    turned: bool
    crashed: bool

    @property
    def cost(self) -> int:
        return 1 + len(self.fills)


class MoveReader:
    """Give it the steps of one episode in order."""

    def __init__(self, catalogue: Catalogue, index: CodeIndex) -> None:
        self._catalogue = catalogue
        self._index = index
        self._typed: dict[Hashable, Cue] = {}
        self.turned = False

    def read(self, outcome: Outcome) -> Move:
        cue, action = outcome.cue, outcome.cue.action
        need = self._catalogue.need(action, cue.before)
        detail = (
            action.direction
            if isinstance(action, Swipe)
            else action
            if isinstance(action, SendIntent)
            else None
        )
        fills = self._fills(cue.before) if cue.before and isinstance(action, Click | ItemClick | Back) else ()
        move = Move(
            cue,
            need,
            (need, type(action), detail),
            self._catalogue.offers(outcome.screen),
            self._index.code(outcome.seen.probes),
            fills,
            _effect(cue, outcome.screen, fills),
            self.turned,
            bool(outcome.seen.crashes),
        )
        if isinstance(action, EnterText) and cue.before:
            self._typed[cue.before.activity, action.target.resource_id or action.target.path] = cue
        elif isinstance(action, Rotate | Install):
            self.turned = isinstance(action, Rotate) and action.rotation != 0
        return move

    def _fills(self, screen: Screen) -> tuple[Cue, ...]:
        fills = []
        for path, widget in screen.widgets():
            cue = self._typed.get((screen.activity, widget.resource_id or path)) if widget.editable else None
            typed = element_of(cue.action, cue.after) if cue and cue.after else None
            if cue and typed and (typed.widget.text == widget.text or (widget.text and is_password(widget))):
                fills.append(cue)
        return tuple(fills)


def read_episode(episode: Sequence[Outcome], catalogue: Catalogue, index: CodeIndex) -> list[Move]:
    reader = MoveReader(catalogue, index)
    return [reader.read(outcome) for outcome in episode]


def checked_state(element: Element | None) -> bool | None:
    """None unless it is a check box or the like, or a row with one."""
    if element is None or element.widget.scrollable:
        return None
    return next((each.checked for _, each in element.widget.walk() if each.checkable), None)


def _effect(cue: Cue, after: Screen, fills: Sequence[Cue]) -> Effect:
    before = cue.before
    if (
        before is None
        or after == before
        or not isinstance(cue.action, Click | ItemClick | Back | Swipe | EnterText)
    ):
        return Effect.NONE
    stays = context_of(before) == context_of(after)
    if isinstance(cue.action, Back):
        return Effect.STORED if fills and not stays else Effect.NONE
    if isinstance(cue.action, Swipe | EnterText):
        return Effect.ON_SCREEN
    closes_popup = (
        view_of(before).is_popup and not view_of(after).is_popup and before.activity == after.activity
    )
    if checked_state(element_of(cue.action, before)) is not None or closes_popup or (fills and not stays):
        return Effect.STORED
    return Effect.ON_SCREEN if stays else Effect.NONE
