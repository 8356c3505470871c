"""Advice from the probes: a move is worth repeating if it ran a target in part, or came within calls of one.

This needs no tie between widgets and code, so it works where the analysis finds none, as in Compose.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.atlas import Atlas
from atuad.explore.guided.novelty import appeal
from atuad.explore.guided.pages import Family, Move
from atuad.explore.guided.stakes import Leads, Stakes
from atuad.explore.step import Step
from atuad.model.analysis import Analysis

PER_CALL = 0.4
MAX_CALLS = 3
MAX_CALLERS = 100
EDITS_TO_REFRESH = 6
"""A move does the same again unless the app's state has changed. After so many edits it probably has."""
# In some apps most of what is left can never run. So hopes are scaled by what earlier ones came to.
_BENEFIT_OF_DOUBT = 30.0
_LEAST_RECORD = 0.05
_USUAL_GAIN = 20  # one windfall says little of the next repeat
_USUAL_FIRST_GAIN = 100


class Echoes(Adviser):
    def __init__(self, analysis: Analysis, atlas: Atlas, stakes: Stakes) -> None:
        self._atlas, self._stakes = atlas, stakes
        self._below: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for target in stakes.index:
            for caller, calls in _callers(analysis, target).items():
                self._below[caller][target] = PER_CALL**calls
        self._known: dict[Move, tuple[int, Leads, Leads]] = {}
        self._relatives: dict[Family, Move] = {}
        # How often each target ran, or nearly did, since it last gained. Code that runs with every
        # action and never gains soon stops drawing the run to it.
        self._fatigue = np.zeros(len(stakes.index))
        self._left = self._unrun = stakes.left
        self._hoped = self._won = _BENEFIT_OF_DOUBT
        self._yields: dict[Move, float] = {}
        """What the latest repeats of each move gained, on average."""
        self._first_yields: defaultdict[Family, float] = defaultdict(float)
        """The same for the first tries in each family. Where some rows each ran new code, the next will."""
        self._hopes: dict[Move, float] = {}

    def prepare(self) -> None:
        rested = 1 / (1 + self._fatigue) ** 0.8
        self._left, self._unrun = self._stakes.left * rested, self._stakes.unrun * rested

    def worth(self, move: Move) -> float:
        if move.tries:
            changes = (self._atlas.edits - move.edits_before) / EDITS_TO_REFRESH
            freshness = 1 if move.varies else 0.07 + 0.5 * min(1, changes)
            hope = self._hopes[move] = 0.7 * self._echo(move) / (1 + move.vain) * freshness
            record = min(1, max(_LEAST_RECORD, self._won / self._hoped))
            return hope * record + self._yields.get(move, 0) * freshness
        if move.ran:  # in the earlier version
            return self._echo(move)
        relative = self._relatives.get(move.family)
        if relative is None:
            return 0
        return self._echo(relative) * min(1, appeal(move)) * 0.5 + self._first_yields[move.family]

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        gained = sum(step.gain.instruction_count for step in steps)
        if (hope := self._hopes.pop(move, None)) is not None:
            won = min(_USUAL_GAIN, gained)
            self._yields[move] = 0.6 * self._yields.get(move, 0) + 0.4 * won
            self._hoped, self._won = self._hoped + hope, self._won + won
        if move.first.control:
            self._relatives[move.family] = move
            if move.tries == 1:
                won = min(_USUAL_FIRST_GAIN, gained)
                self._first_yields[move.family] = 0.6 * self._first_yields[move.family] + 0.4 * won
        # What it once ran counts too, or a move that no longer reaches a target would be tried for ever.
        for leads in self._leads(move.ran.union(*(step.gain.ran for step in steps))):
            self._fatigue[leads.targets] += leads.weights
        self._fatigue[[self._stakes.index[name] for step in steps for name in step.gain.instructions]] = 0

    def _echo(self, move: Move) -> float:
        if move not in self._known or self._known[move][0] != len(move.ran):
            self._known[move] = len(move.ran), *self._leads(move.ran)
        _, ran, near = self._known[move]
        return ran.worth(self._left) + near.worth(self._unrun)

    def _leads(self, ran: Iterable[str]) -> tuple[Leads, Leads]:
        """The targets among these methods, and the others below them."""
        own = dict.fromkeys(sorted(ran), 1.0)
        near: dict[str, float] = {}
        for method in own:
            for target, weight in self._below.get(method, {}).items():
                if target not in own:
                    near[target] = max(weight, near.get(target, 0))
        return self._stakes.leads(own), self._stakes.leads(near)


def _callers(analysis: Analysis, target: str) -> dict[str, int]:
    """The nearest ones, each with the number of calls from it to the target."""
    calls = {target: 0}
    order = [target]
    for method in order:
        for caller in analysis.callers.get(method, ()) if calls[method] < MAX_CALLS else ():
            if caller not in calls and len(calls) <= MAX_CALLERS:
                calls[caller] = calls[method] + 1
                order.append(caller)
    del calls[target]
    return calls
