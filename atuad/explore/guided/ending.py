"""Decides when going on is of no use."""

from collections.abc import Sequence

from atuad.explore.guided.stakes import Stakes
from atuad.explore.session import Session
from atuad.explore.step import Stop

PATIENCE_ACTIONS = 500
"""Or as many as it took to make the last find, if that is more."""
WINDOW_PATIENCE_ACTIONS = 60
"""For windows with changed resources, once all code is covered."""


class Ending:
    def __init__(self, session: Session, stakes: Stakes, changed: Sequence[str]) -> None:
        self._session, self._stakes = session, stakes
        windows, forbids = session.model.windows.windows, session.inputs.forbids_activity
        self._unseen = [each for each in changed if not all(map(forbids, windows[each].owners or (each,)))]
        self._progress = self._finds = (0, 0)
        self._began = self._progress_at = self._found_at = session.actions

    def check(self) -> None:
        """Raises Stop."""
        session, now = self._session, self._session.actions
        self._unseen = [each for each in self._unseen if not session.model.arrivals[each]]
        if (progress := (session.coverage.covered.instructions, len(self._unseen))) != self._progress:
            self._progress, self._progress_at = progress, now
        if (finds := (len(session.coverage.hit_probes), len(session.model.arrivals))) != self._finds:
            self._finds, self._found_at = finds, now
        if self._stakes.all_covered:
            if not self._unseen:
                raise Stop("all_covered")
            if now - self._progress_at >= WINDOW_PATIENCE_ACTIONS:
                session.model.unreachable |= dict.fromkeys(self._unseen)
                raise Stop("all_covered", f"windows with changed resources not found: {len(self._unseen)}")
        elif (idle := now - self._found_at) >= max(PATIENCE_ACTIONS, self._found_at - self._began):
            session.model.unreachable |= dict.fromkeys(self._unseen)
            raise Stop("exhausted", f"the last {idle} actions ran no new code and opened no new window")
