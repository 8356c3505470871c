"""Decides when the tour begins, and when going on is of no use."""

from collections.abc import Iterable

from atuad.explore.guided.moves import Move
from atuad.explore.guided.tour import Tour
from atuad.explore.guided.uncovered import Uncovered
from atuad.explore.session import Session
from atuad.explore.step import Stop

PATIENCE_ACTIONS = 500
"""The targets are given up after so many actions without a find, or as many as the last find took."""
WINDOW_PATIENCE_ACTIONS = 60
"""The tour is given up after so many actions in a row that open no window and operate nothing new."""


class Ending:
    def __init__(self, session: Session, uncovered: Uncovered, tour: Tour) -> None:
        self._session, self._uncovered, self._tour = session, uncovered, tour
        self._finds = (0, 0)
        self._progress = (0, 0, 0)
        self._began = self._progress_at = self._found_at = session.actions

    def check(self, moves: Iterable[Move]) -> None:
        """`moves` are those to which a way is known. Raises Stop."""
        session, tour, now = self._session, self._tour, self._session.actions
        if (finds := (len(session.coverage.hit_probes), len(session.model.arrivals))) != self._finds:
            self._finds, self._found_at = finds, now
        idle = now - self._found_at
        is_exhausted = idle >= max(PATIENCE_ACTIONS, self._found_at - self._began)
        if not tour.has_begun and (tour.is_due or is_exhausted):
            tour.has_begun, self._progress_at = True, now
        if not (self._uncovered.all_covered or is_exhausted):
            return
        unseen, untried = tour.unseen, tour.untried(moves)
        if (
            progress := (session.coverage.covered.instructions, len(session.model.arrivals), tour.operated)
        ) != self._progress:
            self._progress, self._progress_at = progress, now
        if (unseen or untried) and now - self._progress_at < WINDOW_PATIENCE_ACTIONS:
            return
        session.model.unreachable |= dict.fromkeys(unseen)
        if not self._uncovered.all_covered:
            raise Stop("exhausted", f"the last {idle} actions ran no new code and opened no new window")
        detail = f"windows that the update touches and that were not found: {len(unseen)}" if unseen else None
        raise Stop("all_covered" if self._uncovered.index else "exhausted", detail)
