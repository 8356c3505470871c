"""Notes where a move has led, and guesses from that where Back will lead."""

from atuad.explore.guided.options import Scope
from atuad.explore.guided.pages import Move, Page

_DOUBT = 0.1
"""What a way that only the earlier version is known to have counts as, in misses."""
_MAX_OUTCOMES = 4


def link(source: Page | None, move: Move, page: Page | None) -> None:
    """A start has no source, and a move that left the app has no page."""
    if page is not source and page and move.kind != "rotate":
        move.leads_to = page
    if source is None or move.kind == "rotate":
        return
    outcomes = source.outcomes.setdefault(move, {})
    for each in outcomes:
        outcomes[each] += 1
    if page:
        outcomes[page] = 0
    if len(outcomes) > _MAX_OUTCOMES:
        del outcomes[max(outcomes, key=outcomes.__getitem__)]
    if move.kind == "back":
        source.beneath, source.back_is_known = page if page is not source else None, True
    elif page and page is not source:
        _guess_beneath(source, move, page)


def link_recalled(source: Page | None, move: Move, page: Page | None, *, is_first_way: bool) -> None:
    """The earliest outcome counts most, since this run too starts from a new installation."""
    if page is None or move.kind == "rotate":
        return
    if is_first_way:
        page.first_way = move
    if page is not source:
        move.leads_to = move.leads_to or page
    if source is None:
        return
    outcomes = source.outcomes.setdefault(move, {})
    if is_first_way or len(outcomes) < _MAX_OUTCOMES:
        outcomes.setdefault(page, _DOUBT)
    if page is not source and move.kind != "back":
        _guess_beneath(source, move, page)
    elif page is not source and not source.beneath:
        source.beneath = page


def _replaces(page: Page, other: Page) -> bool:
    """Whether it has few of the other's widgets, as a sub-list or another fragment has."""
    own, theirs = ({move for move in each.moves if move.first.control} for each in (page, other))
    return len(own & theirs) < 0.5 * max(len(own), len(theirs))


def _guess_beneath(source: Page, move: Move, page: Page) -> None:
    if page.scope == source.scope:
        if not page.back_is_known:
            page.beneath = source if "click" in move.kind and _replaces(page, source) else source.beneath
        return
    under = source.beneath
    if under and under.scope == page.scope:  # the source has closed
        if not page.back_is_known and page is not under:
            page.beneath = under if move.kind == "item_click" and _replaces(page, under) else under.beneath
    elif (
        source.scope.is_popup
        and page.scope == Scope(source.scope.activity)
        and not (under and under.scope.destination)
    ):
        return
    else:
        page.beneath = under if source.scope.is_popup else source
