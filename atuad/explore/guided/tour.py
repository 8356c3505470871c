"""Visits each window that the update touches, and operates all that it offers.

Covering the changed code shows only that it can run. What it broke shows in how its windows behave
afterwards, and a changed resource or library has no code to cover at all.
"""

from collections.abc import Iterable, Mapping, Sequence

from atuad.explore.guided.heuristic import Heuristic
from atuad.explore.guided.moves import Move
from atuad.explore.guided.novelty import appeal
from atuad.explore.guided.uncovered import Uncovered
from atuad.explore.session import Session
from atuad.explore.step import Step
from atuad.model.analysis import Analysis

TOUR_SHARE = 0.2
"""Of an episode's budget. The targets get the rest first, unless they are covered or given up sooner."""
OPERATING_GAIN = 8.0
"""In instructions. It is below the gain of an unseen window, so a short run sees many windows briefly."""
MIN_APPEAL = 0.5
"""Keeps a rotation or a Cancel button from being left for last, when the way back to it is long."""
ROWS_TO_TRY = 3
"""The rows of one list, or the days of a calendar, mostly all run the same code."""
MAX_ALIKE_BUTTONS = 20
"""Enough for a keypad, whose buttons have no ids and share a parent, but each do something else."""
MAX_DETOURS = 3
"""A move is given up when the way to it has failed so often."""
_NO_OPERATION = ("start", "back", "close_keyboard", "touch", "enter", "menu")
_LIFECYCLE = ("rotate", "home_and_return")


class Tour(Heuristic):
    def __init__(
        self, session: Session, analysis: Analysis, uncovered: Uncovered, detours: Mapping[Move, int]
    ) -> None:
        self._session, self._uncovered, self._detours = session, uncovered, detours
        self._windows, forbids = session.model.windows.windows, session.inputs.forbids_activity
        known = (each for each in analysis.touched_windows if each in self._windows)
        self.windows = dict.fromkeys(
            each for each in known if not all(map(forbids, self._windows[each].activities))
        )
        """An ordered set. It grows by each window in which a target is seen to run."""
        self.has_begun = False
        self.operated = 0
        self._began = (session.actions, session.seconds)
        for taken in session.model.screens.transitions:
            if not taken.ran.isdisjoint(uncovered.index):
                self._add(taken.destination.window)

    @property
    def is_due(self) -> bool:
        session, limits = self._session, self._session.limits
        spent = zip(
            (session.actions, session.seconds),
            self._began,
            (limits.max_actions, limits.budget_seconds),
            strict=True,
        )
        is_late = any(end and now - start >= (1 - TOUR_SHARE) * (end - start) for now, start, end in spent)
        return self._uncovered.all_covered or is_late

    @property
    def unseen(self) -> list[str]:
        return [each for each in self.windows if not self._session.model.arrivals[each]]

    def untried(self, moves: Iterable[Move]) -> int:
        return sum(map(self._is_to_operate, moves))

    def expected_gain(self, move: Move) -> float:
        return (
            OPERATING_GAIN * max(appeal(move), MIN_APPEAL)
            if self.has_begun and self._is_to_operate(move)
            else 0
        )

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        self.operated += move.tries == 1 and move.kind not in _NO_OPERATION and self._is_touched(move.window)
        if any(
            not step.gain.ran.isdisjoint(self._uncovered.index) for step in steps[:1] if not step.recovery
        ):
            self._add(self._session.model.state.window)

    def _add(self, window: str) -> None:
        if window in self._windows:
            self.windows[window] = None

    def _is_touched(self, window: str) -> bool:
        """The destinations, dialogs and menus of a touched activity are part of it."""
        known = self._windows.get(window)
        owners = (*known.activities, known.host) if known else ()
        return window in self.windows or any(each in self.windows for each in owners)

    def _is_to_operate(self, move: Move) -> bool:
        if move.tries or move.kind in _NO_OPERATION or self._detours.get(move, 0) >= MAX_DETOURS:
            return False
        if move.kind in _LIFECYCLE:
            return move.window in self.windows and not self._windows[move.window].owners
        is_one_of_many = move.kind != "click" or (move.control is not None and move.control.owner is not None)
        return self._is_touched(move.window) and move.group.tries < (
            ROWS_TO_TRY if is_one_of_many else MAX_ALIKE_BUTTONS
        )
