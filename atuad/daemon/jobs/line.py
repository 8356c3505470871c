"""Which waiting job is next.

A higher priority always goes first. Within a priority, the batch with the fewest jobs under way does, and
then the one whose turn was longest ago. So a batch of two is not stuck behind a batch of a thousand. The
jobs that belong to no batch share one turn.
"""

import bisect
import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from atua_client.needs import DeviceNeeds
from atua_client.status import JobStatus


class Lane(NamedTuple):
    """What the jobs have in common that go strictly by age."""

    priority: int
    batch: str | None
    needs: DeviceNeeds


@dataclass(frozen=True, slots=True)
class Ticket:
    """All that a queued job keeps in memory."""

    job: str
    lane: Lane
    follows: str | None

    @classmethod
    def of(cls, status: JobStatus) -> "Ticket":
        return cls(status.id, Lane(status.priority, status.batch, status.needs), status.follows)


class Line:
    def __init__(self) -> None:
        self._waiting: dict[str, Ticket] = {}
        self._under_way: dict[str, Ticket] = {}
        self._lanes: dict[Lane, list[Ticket]] = {}
        self._last_turn: dict[str | None, int] = {}
        self._turns = itertools.count(1)

    def __iter__(self) -> Iterator[Ticket]:
        """The waiting jobs, lane by lane, beginning with the lane whose turn it is."""
        return itertools.chain.from_iterable(self._lanes[lane] for lane in self._lanes_in_turn())

    @property
    def needs(self) -> set[DeviceNeeds]:
        return {lane.needs for lane in self._lanes}

    def add(self, ticket: Ticket) -> None:
        self._waiting[ticket.job] = ticket
        bisect.insort(self._lanes.setdefault(ticket.lane, []), ticket, key=_age)

    def remove(self, job: str) -> Ticket | None:
        if ticket := self._waiting.pop(job, None):
            lane = self._lanes[ticket.lane]
            del lane[bisect.bisect_left(lane, _age(ticket), key=_age)]
            if not lane:
                del self._lanes[ticket.lane]
        return ticket

    def take(self, has_room: Callable[[Lane], bool]) -> Ticket | None:
        """The next job that can start. It counts as under way until `finish`."""
        for lane in filter(has_room, self._lanes_in_turn()):
            if ticket := next((each for each in self._lanes[lane] if self._is_clear(each)), None):
                self.remove(ticket.job)
                self._under_way[ticket.job] = ticket
                self._last_turn[lane.batch] = next(self._turns)
                return ticket
        return None

    def finish(self, job: str) -> None:
        batch = self._under_way.pop(job).lane.batch
        if all(lane.batch != batch for lane in self._lanes) and batch is not None:
            self._last_turn.pop(batch, None)

    def _is_clear(self, ticket: Ticket) -> bool:
        return ticket.follows not in self._waiting and ticket.follows not in self._under_way

    def _lanes_in_turn(self) -> list[Lane]:
        load = Counter(ticket.lane.batch for ticket in self._under_way.values())

        def rank(lane: Lane) -> tuple[int, ...]:
            return (
                -lane.priority,
                load[lane.batch],
                self._last_turn.get(lane.batch, 0),
                _age(self._lanes[lane][0]),
            )

        return sorted(self._lanes, key=rank)


def _age(ticket: Ticket) -> int:
    return int(ticket.job)
