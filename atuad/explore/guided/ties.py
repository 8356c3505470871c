"""Gains by the static analysis: the targets that an input is tied to, and the windows that it opens."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Final

from atuad.explore.guided.heuristic import Heuristic
from atuad.explore.guided.history import History
from atuad.explore.guided.moves import Move
from atuad.explore.guided.novelty import appeal
from atuad.explore.guided.uncovered import TargetWeights, Uncovered
from atuad.explore.step import Step
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel
from atuad.model.window_graph import InputKind

ONWARD = 0.7
"""The share of a window's gain that an input which opens it gets. Not every static transition is real."""
ARRIVAL_DECAY: Final = 3
"""A move that was to open a window and did not will hardly do so the next time."""
_TIE_DECAY: Final = 2  # a tied input may need other data, so it gets a few more tries than that
_SEARCH_SHARE = 0.15  # for an untried move, of its window's targets that no input in sight is tied to
_SEARCH_PATIENCE = 5  # so many moves without a gain halve that share
_CHANGED_WINDOW_GAIN = 40  # in instructions: a changed layout counts like a method of middling size
_SHARING_EXPONENT = 0.7  # a tie to a target that has dozens of ties says little
_PLAIN_GAIN = 25  # up to this many instructions, one try is likely to run all that an input is tied to


def tempered(gain: float) -> float:
    """The more code the analysis sees behind an input, the smaller the share of it that one try runs."""
    return min(gain, math.sqrt(gain * _PLAIN_GAIN))


class Ties(Heuristic):
    def __init__(
        self,
        model: AppModel,
        analysis: Analysis,
        history: History,
        uncovered: Uncovered,
        changed: Iterable[str],
    ) -> None:
        """`changed` are the windows that are worth a visit for their resources alone."""
        self._model, self._history, self._uncovered = model, history, uncovered
        self._changed = self._to_visit = frozenset(changed)
        graph = analysis.graph
        sendable = (each for each in graph.inputs if each.kind is not InputKind.BROADCAST)
        own = {each.id: graph.own_targets(each) for each in sendable}
        ways = Counter(target for targets in own.values() for target in targets)
        ways.update(target for each in graph.hidden_handlers for target in each.target_methods)

        def shared(targets: Iterable[str]) -> TargetWeights:
            return uncovered.weights({target: ways[target] ** -_SHARING_EXPONENT for target in targets})

        self._of_input = {name: shared(targets) for name, targets in own.items() if targets}
        self._of_window: dict[str, TargetWeights] = {}
        self._hidden: dict[str, TargetWeights] = {}
        self._on_widgets: dict[str, list[str]] = {}
        for window in graph.windows:
            inputs = [each for each in graph.inputs_of(window.id) if each.id in own]
            hidden = [name for each in graph.hidden_handlers_of(window.id) for name in each.target_methods]
            self._of_window[window.id] = shared([*hidden, *(name for i in inputs for name in own[i.id])])
            self._hidden[window.id] = shared(hidden)
            self._on_widgets[window.id] = [each.id for each in inputs if each.widget]
        self._opens: defaultdict[str, list[str]] = defaultdict(list)
        self._openers: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for way in graph.transitions:
            if graph.input(way.input).kind is not InputKind.BACK:
                self._opens[way.input].append(way.destination)
                self._openers[way.destination][way.source] = None
        self.window_gains: dict[str, float] = {}
        """The gain of getting to each window that has not been seen."""
        self._unsighted: dict[str, float] = {}
        self._sighted: set[str] = set()
        self._searches: Counter[str] = Counter()

    def also_visit(self, windows: Iterable[str]) -> None:
        """These are worth getting to from now on, whatever code they have."""
        self._to_visit |= frozenset(windows)

    def prepare(self) -> None:
        self._sighted.update(name for move in self._history.offered for name in move.inputs)
        self._unsighted.clear()
        arrivals, self.window_gains = self._model.arrivals, {}
        own = {
            window: weights.dot(self._uncovered.left) + _CHANGED_WINDOW_GAIN * (window in self._to_visit)
            for window, weights in self._of_window.items()
            if not arrivals[window]
        }
        queue = [(-gain, window) for window, gain in own.items() if gain]
        heapq.heapify(queue)
        while queue:
            loss, window = heapq.heappop(queue)
            if window not in self.window_gains:
                self.window_gains[window] = -loss
                for opener in self._openers[window].keys() & own.keys():
                    heapq.heappush(queue, (loss * ONWARD - own[opener], opener))

    def expected_gain(self, move: Move) -> float:
        return tempered(self._raw_gain(move))

    def _raw_gain(self, move: Move) -> float:
        tied = sum(map(self._input_gain, move.inputs))
        if move.kind == "start":
            return (tied + self.window_gains.get(move.window, 0)) / (1 + move.tries) ** ARRIVAL_DECAY
        if not self._history.is_untried(move):
            return tied / (1 + move.idle_tries)
        return tied + appeal(move) * _SEARCH_SHARE * self._out_of_sight(move.window)

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        gained = any(step.gain.instructions for step in steps)
        self._searches[move.window] = 0 if gained else self._searches[move.window] + 1

    def _input_gain(self, input_id: str) -> float:
        """Once the input has been tried, only its targets that have never run count."""
        weights = self._of_input.get(input_id)
        tries = self._history.input_tries[input_id]
        direct = weights.dot(self._uncovered.unrun if tries else self._uncovered.left) if weights else 0
        onward = max((self.window_gains.get(each, 0) for each in self._opens.get(input_id, ())), default=0)
        return (direct + ONWARD * onward) / (1 + tries) ** _TIE_DECAY

    def _out_of_sight(self, window: str) -> float:
        """The gain of the window's hidden handlers, and of its inputs whose widgets have not been seen."""
        if window not in self._unsighted:
            unsighted = (each for each in self._on_widgets.get(window, ()) if each not in self._sighted)
            homes = dict.fromkeys((window, *self._model.windows.windows[window].activities))
            hidden = (self._hidden[each].dot(self._uncovered.left) for each in homes if each in self._hidden)
            changed = _CHANGED_WINDOW_GAIN * (window in self._changed)
            gain = sum(map(self._input_gain, unsighted)) + sum(hidden) + changed
            self._unsighted[window] = gain / (1 + self._searches[window] / _SEARCH_PATIENCE)
        return self._unsighted[window]
