"""Advice from an earlier version: a move is worth trying if it ran one of today's targets there, or a caller.

This needs no tie between widgets and code, so it works where the analysis finds none.
"""

from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.nearness import Nearness
from atuad.explore.guided.pages import Move
from atuad.explore.guided.stakes import Leads, Stakes
from atuad.model.analysis import Analysis

PER_CALL = 0.4
MAX_CALLS = 3


class Reminders(Adviser):
    def __init__(self, analysis: Analysis, stakes: Stakes) -> None:
        self._stakes = stakes
        self._nearness = Nearness(analysis, stakes, max_calls=MAX_CALLS, per_call=PER_CALL)
        self._leads: dict[Move, Leads] = {}

    def worth(self, move: Move) -> float:
        if move.tries or not move.ran_before:
            return 0
        if move not in self._leads:
            self._leads[move] = self._nearness.leads(move.ran_before)
        return self._leads[move].worth(self._stakes.unrun)
