"""The cheapest way from the current page to each move, counted in actions."""

import heapq
import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from atuad.device import actions
from atuad.explore.guided.pages import Move, Page

RESTART_COST = 5  # it takes as long as dozens of taps, and loses the app's state
INTENT_COST = 2
MISS_COST = 3
FORM_COST = 1.5
GUESS_COST = 0.5
"""For a move that is known only from other pages."""
UNSEEN_COST = 4
"""For a remembered page, by any way but its first. That one may have made the records that the page shows."""
MAX_PAGES = 400
"""Farther ones are found from nearer by, and a long run's choices stay quick."""


class Route(NamedTuple):
    cost: float
    first: Move | None
    """None if the move is on offer now."""


def start_cost(start: Move) -> float:
    return RESTART_COST if isinstance(start.first.action, actions.Restart) else INTENT_COST


def routes(here: Page, starts: Iterable[Move]) -> dict[Move, Route]:
    order = itertools.count()
    queue: list[tuple[float, int, Page, Move | None]] = [(0, next(order), here, None)]
    found: dict[Move, Route] = {}
    for start in starts:
        found[start] = Route(start_cost(start) - 1, None)
        if start.leads_to and start.is_way:
            heapq.heappush(queue, (start_cost(start), next(order), start.leads_to, start))
    settled: set[Page] = set()
    while queue and len(settled) < MAX_PAGES:
        cost, _, page, first = heapq.heappop(queue)
        if page in settled:
            continue
        settled.add(page)
        route = Route(cost, first)
        for move in page.moves:
            found.setdefault(move, route)
        for move, destination, step in _ways(page):
            if destination not in settled:
                doubt = UNSEEN_COST * (destination.first_way not in (None, move))
                heapq.heappush(queue, (cost + step + doubt, next(order), destination, first or move))
    return found


def _ways(page: Page) -> Iterator[tuple[Move, Page, float]]:
    for move in page.moves:
        if move.kind == "back":
            if page.beneath:
                yield move, page.beneath, 1 + page.keyboard
        elif move in page.outcomes:
            for destination, misses in page.outcomes[move].items():
                yield move, destination, 1 + MISS_COST * misses + FORM_COST * move.varies
        elif move.leads_to and not move.is_edit:
            yield move, move.leads_to, 1 + GUESS_COST + FORM_COST * move.varies
