"""Advice from the branches that have gone only one way: set the state that they read, then come back.

A guard is *open* when it has run and has code behind it that has not. It is *primed* when something has
written its state since it last ran.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from atuad.coverage import Coverage
from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.atlas import Atlas
from atuad.explore.guided.pages import Move
from atuad.explore.guided.stakes import REST_SHARE, Stakes
from atuad.explore.step import Step
from atuad.model.analysis import Analysis, Guard

SETTER_SHARE = 0.6
FAR_SHARE = 0.3
"""For a value that a form would have to store, so that a guard in another window gets to see it."""
_MAX_FAR_GUARDS = 3
_FORGIVEN_TRIES = 4  # a move that waits on a setting has nothing to show until it is set
_MAX_WORTH = 60  # of one method; most of a long one lies behind other guards


class _Open(NamedTuple):
    method: str
    state: tuple[str, ...]
    values: tuple[str, ...]
    worth: float


class Guards(Adviser):
    def __init__(self, analysis: Analysis, atlas: Atlas, stakes: Stakes, coverage: Coverage) -> None:
        self._analysis, self._atlas, self._stakes, self._coverage = analysis, atlas, stakes, coverage
        self._probe_at: dict[tuple[str, int], int] = {
            (probe.method, position): number
            for number, probe in enumerate(coverage.probe_map.probes)
            if probe.method in analysis.guards
            for position in probe.instructions
        }
        self._callees: defaultdict[str, list[int]] = defaultdict(list)
        for target, position in stakes.index.items():
            for caller in analysis.callers.get(target, ()):
                self._callees[caller].append(position)
        self._written_by: defaultdict[str, set[str]] = defaultdict(set)
        """By method, or by the input on a preference."""
        for state, writers in analysis.writers.items():
            for writer in writers:
                self._written_by[writer].add(state)
        for each in analysis.graph.inputs:
            if each.widget and (key := analysis.graph.widget(each.widget).key):
                self._written_by[each.id].add(key)
        self._open: dict[str, _Open] = {}
        self._stored_values: dict[str, float] = {}
        self._stale = True
        self._primed: set[str] = set()
        self._failures: Counter[str] = Counter()
        self._settings: Counter[tuple[Move, str]] = Counter()
        self._waiting: defaultdict[str, list[_Open]] = defaultdict(list)
        self._effects: dict[Move, tuple[int, list[str], list[str]]] = {}

    def values_for(self, move: Move) -> dict[str, float]:
        """What to type before the move, each with its worth."""
        reads, writes = self._effects_of(move)
        values = dict(self._stored_values) if writes else {}
        for guard in filter(None, map(self._open.get, reads)):
            values |= {each: max(guard.worth, values.get(each, 0)) for each in guard.values}
        return values

    def note_typed(self, text: str) -> None:
        """Any guard that compares with it may turn when it next runs."""
        self._primed.update(name for name, guard in self._open.items() if text in guard.values)

    def prepare(self) -> None:
        if self._stale:
            hit = self._coverage.hit_probes
            guarded = sorted(self._analysis.guards.keys() & self._atlas.methods_run)
            self._open = {each.method: each for name in guarded for each in self._opened(name, hit)}
            valued = (
                each for each in self._open.values() if each.values and each.method in self._stakes.index
            )
            best = heapq.nlargest(_MAX_FAR_GUARDS, valued, key=lambda each: each.worth)
            self._stored_values = {
                text: FAR_SHARE * each.worth for each in best[::-1] for text in each.values
            }
            self._stale = False
        self._waiting.clear()
        for guard in self._open.values():
            for state in guard.state if guard.method not in self._primed else ():
                self._waiting[state].append(guard)

    def worth(self, move: Move) -> float:
        reads, writes = self._effects_of(move)
        primed = (self._open[each] for each in reads if each in self._primed and each in self._open)
        setting = (
            self._hope(guard) / (1 + self._settings[move, state]) ** 2
            for state in writes
            for guard in self._waiting.get(state, ())
            if guard.method not in move.ran or not move.tries
        )
        hope = max(map(self._hope, primed), default=0) + SETTER_SHARE * max(setting, default=0)
        return hope / (1 + move.vain / _FORGIVEN_TRIES)

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        ran = set[str]().union(*(step.gain.ran for step in steps))
        self._stale |= any(step.gain.probes for step in steps)
        reads, writes = self._effects_of(move)
        tested = self._primed & {*ran, *reads}  # a move need not run all that it once ran
        self._failures.update(tested)
        self._primed -= tested
        for method in (name for step in steps for name in step.gain.instructions):
            self._failures.pop(method, None)
        written = {state for each in (*ran, *move.inputs) for state in self._written_by.get(each, ())}
        self._settings.update((move, state) for state in writes)
        self._primed.update(
            name
            for name, guard in self._open.items()
            if name not in ran and written.intersection(guard.state)
        )

    def _hope(self, guard: _Open) -> float:
        return guard.worth / (1 + self._failures[guard.method]) ** 2

    def _effects_of(self, move: Move) -> tuple[list[str], list[str]]:
        """The guarded methods that it runs, and the state that it writes."""
        if move not in self._effects or self._effects[move][0] != len(move.ran):
            writes = {state for each in (*move.ran, *move.inputs) for state in self._written_by.get(each, ())}
            self._effects[move] = (
                len(move.ran),
                sorted(move.ran & self._analysis.guards.keys()),
                sorted(writes),
            )
        return self._effects[move][1:]

    def _opened(self, method: str, hit: frozenset[int]) -> Iterator[_Open]:
        """A method's open guards as one. Without block probes, all count while a target below it is unrun."""
        stakes, guards = self._stakes, self._analysis.guards[method]
        worth = REST_SHARE * float(stakes.unrun[self._callees.get(method, [])].sum())
        if method in stakes.index:
            worth += stakes.left[stakes.index[method]] / REST_SHARE
            guards = tuple(each for each in guards if self._is_open(method, each, hit))
        if worth and guards:
            state = dict.fromkeys(name for each in guards for name in each.state)
            values = dict.fromkeys(value for each in guards for value in each.values)
            yield _Open(method, tuple(state), tuple(values), min(worth, _MAX_WORTH))

    def _is_open(self, method: str, guard: Guard, hit: frozenset[int]) -> bool:
        reached, *ways = (self._probe_at.get((method, each)) in hit for each in (guard.position, *guard.ways))
        return reached and not all(ways)
