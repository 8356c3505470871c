"""The cheapest route from the current screen to each move, counted in actions."""

from collections.abc import Iterable
from typing import NamedTuple

from atuad.device import actions
from atuad.explore.guided.history import History
from atuad.explore.guided.moves import Move
from atuad.model.navigation import Edge
from atuad.model.navigation.graph import GUESS_COST, MISS_COST

RESTART_COST = 5  # it takes as long as dozens of taps, and loses the app's state
_INTENT_COST = 2  # it piles another activity on the back stack
_FORM_COST = 1.5  # the fields that have to be filled first
_OTHER_WAY_COST = 4  # a remembered screen may show records that only the first way to it made


class Route(NamedTuple):
    cost: float
    first: Move | None
    """None if the move is on offer now."""


def routes_to_moves(history: History, starts: Iterable[Move]) -> dict[Move, Route]:
    found = {start: Route(_start_cost(start) - 1, None) for start in starts}
    first = (edge for start in found if start.is_route and (edge := history.graph.latest(start.key)))
    routes = history.graph.routes(lambda edge: _cost(history, edge), history.screen, first)
    for screen, cost in routes.costs.items():
        if fresh := [move for move in history.moves_on(screen) if move not in found]:
            path = routes.path(screen)
            found |= dict.fromkeys(fresh, Route(cost, history.moves[path[0].input] if path else None))
    return found


def _start_cost(start: Move) -> float:
    return RESTART_COST if isinstance(start.first.action, actions.Restart) else _INTENT_COST


def _cost(history: History, edge: Edge[None]) -> float | None:
    move = history.moves[edge.input]
    if edge.source is None:
        return _start_cost(move)
    if edge.input not in edge.source.inputs:
        return None
    doubt = _OTHER_WAY_COST * (history.remembered.get(edge.destination, move) is not move)
    if move.kind == "back":  # it depends on the way there, so only the latest guess counts
        return 1 + edge.source.key.keyboard + doubt if edge.is_guess else None
    if edge.is_guess and move.is_edit:
        return None
    return 1 + doubt + _FORM_COST * move.varies + (GUESS_COST if edge.is_guess else MISS_COST * edge.misses)
