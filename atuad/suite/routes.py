"""The shortest known way from a screen to each offer."""

import heapq
import itertools
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace

from atuad.device.actions import EnterText, HomeAndReturn, Install, Restart, Rotate
from atuad.oracle import Cue
from atuad.suite.moves import Move
from atuad.suite.offers import ANYWHERE, Offer, Offers

RESTART_COST = 4  # it is one step, but a slow one
DOUBT_COST = 2  # of an outcome that a move hardly ever had


@dataclass(frozen=True)
class Route:
    cost: float
    first: Move | None = None
    """None if the screen has the offer already."""
    then: Offer = None
    """What the first move is expected to bring up."""


class Routes:
    def __init__(self) -> None:
        self._ways: defaultdict[Offer, dict[tuple[Hashable, Offers], Move]] = defaultdict(dict)
        self._tries: Counter[Hashable] = Counter()
        self._outcomes: Counter[tuple[Hashable, Offers]] = Counter()
        self._crashes: Counter[Hashable] = Counter()
        self._missing_after: defaultdict[Hashable, set[Offer]] = defaultdict(set)

    def learn(self, move: Move) -> None:
        move = as_restart(move)
        self._tries[move.key] += 1
        self._crashes[move.key] += move.crashed
        self._missing_after[move.key] -= move.leads_to
        if not (move.crashed or isinstance(move.cue.action, Rotate | HomeAndReturn | EnterText)):
            way = (move.key, move.leads_to)
            self._outcomes[way] += 1
            known = self._ways[move.need].get(way)
            if known is None or move.cost < known.cost:
                self._ways[move.need][way] = move

    def note_miss(self, move: Move, expected: Offer) -> None:
        """With today's data the move does not bring up this offer, until it is seen to."""
        self._missing_after[move.key].add(expected)

    def forget_misses(self) -> None:
        self._missing_after.clear()

    def tends_to_crash(self, move: Move) -> bool:
        return 2 * self._crashes[move.key] > self._tries[move.key]

    def search(self, offers: Offers) -> dict[Offer, Route]:
        found = dict.fromkeys(offers, Route(0))
        order = itertools.count()
        pending: list[tuple[float, int, Move, Route]] = []

        def extend(offer: Offer) -> None:
            route = found[offer]
            for way, move in self._ways.get(offer, {}).items():
                if not self.tends_to_crash(move):
                    effort = RESTART_COST if isinstance(move.cue.action, Restart) else move.cost
                    doubt = DOUBT_COST * (1 - self._outcomes[way] / self._tries[move.key])
                    heapq.heappush(pending, (route.cost + effort + doubt, next(order), move, route))

        # In the order of learning, since that of a set would differ from one process to the next.
        rank = {offer: index for index, offer in enumerate(self._ways)}
        for offer in sorted(offers & rank.keys(), key=rank.__getitem__):
            extend(offer)
        while pending:
            cost, _, move, before = heapq.heappop(pending)
            missing = self._missing_after.get(move.key, ())
            fresh = [offer for offer in move.leads_to if offer not in found and offer not in missing]
            for offer in fresh:
                found[offer] = Route(cost, before.first or move, before.then if before.first else offer)
            for offer in sorted((each for each in fresh if each in rank), key=rank.__getitem__):
                extend(offer)
        return found


def as_restart(move: Move) -> Move:
    """Within a sequence nothing is installed. A restart is the nearest thing."""
    if not isinstance(move.cue.action, Install):
        return move
    cue = Cue(Restart(), move.cue.number, waited_seconds=move.cue.waited_seconds)
    return replace(move, cue=cue, key=(ANYWHERE, Restart, None))
