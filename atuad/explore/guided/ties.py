"""Advice from the static analysis: the targets that an input is tied to, and the windows that it opens."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.atlas import Atlas
from atuad.explore.guided.novelty import appeal
from atuad.explore.guided.pages import Move
from atuad.explore.guided.stakes import Leads, Stakes
from atuad.explore.step import Step
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel
from atuad.model.window_graph import Input, InputKind

ONWARD = 0.7
"""What is left of a window's worth one transition before it."""
SEARCH_SHARE = 0.15
"""What an untried move gets of the targets in its window that no input in sight is tied to."""
CHANGED_WINDOW_WORTH = 40
_LIFECYCLE = (InputKind.ROTATE, InputKind.HOME, InputKind.BACK)
_ARRIVAL = (InputKind.OPEN, InputKind.LAUNCH)
_PLAIN_HOPE = 25


def tempered(hope: float) -> float:
    """The more code the analysis sees behind an input, the smaller the share of it that one try runs."""
    return min(hope, math.sqrt(hope * _PLAIN_HOPE))


class Ties(Adviser):
    def __init__(
        self, model: AppModel, analysis: Analysis, atlas: Atlas, stakes: Stakes, changed: Iterable[str]
    ) -> None:
        """`changed` are the windows that are worth a visit for their resources alone."""
        self._model, self._atlas, self._stakes = model, atlas, stakes
        self._changed = self._to_visit = frozenset(changed)
        graph = analysis.graph
        sendable = (each for each in graph.inputs if each.kind is not InputKind.BROADCAST)
        own = {each.id: _own_targets(each, analysis) for each in sendable}
        ways = Counter(target for targets in own.values() for target in targets)
        ways.update(target for each in graph.hidden_handlers for target in each.target_methods)

        def shared(targets: Iterable[str]) -> Leads:
            """A tie to a target that has dozens says little."""
            return stakes.leads({target: ways[target] ** -0.7 for target in targets})

        self._of_input = {name: shared(targets) for name, targets in own.items() if targets}
        self._of_window: dict[str, Leads] = {}
        self._hidden: dict[str, Leads] = {}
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
        self.lures: dict[str, float] = {}
        """The worth of getting to each window that has not been seen."""
        self._unsighted: dict[str, float] = {}
        self._sighted: set[str] = set()
        self._searches: Counter[str] = Counter()

    def also_visit(self, windows: Iterable[str]) -> None:
        """These are worth getting to from now on, whatever code they have."""
        self._to_visit |= frozenset(windows)

    def prepare(self) -> None:
        self._sighted.update(name for move in self._atlas.offered for name in move.inputs)
        self._unsighted.clear()
        arrivals, self.lures = self._model.arrivals, {}
        own = {
            window: leads.worth(self._stakes.left) + CHANGED_WINDOW_WORTH * (window in self._to_visit)
            for window, leads in self._of_window.items()
            if not arrivals[window]
        }
        queue = [(-worth, window) for window, worth in own.items() if worth]
        heapq.heapify(queue)
        while queue:
            loss, window = heapq.heappop(queue)
            if window not in self.lures:
                self.lures[window] = -loss
                for opener in self._openers[window].keys() & own.keys():
                    heapq.heappush(queue, (loss * ONWARD - own[opener], opener))

    def worth(self, move: Move) -> float:
        return tempered(self._hope(move))

    def _hope(self, move: Move) -> float:
        promise = sum(map(self._promise, move.inputs))
        if move.kind == "start":
            return (promise + self.lures.get(move.window, 0)) / (1 + move.tries) ** 3
        if not self._atlas.is_untried(move):
            return promise / (1 + move.vain)
        return promise + appeal(move) * SEARCH_SHARE * self._out_of_sight(move.window)

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        gained = any(step.gain.instructions for step in steps)
        self._searches[move.window] = 0 if gained else self._searches[move.window] + 1

    def _promise(self, input_id: str) -> float:
        """Once it has been tried, what it was seen to run says more."""
        leads = self._of_input.get(input_id)
        tries = self._atlas.input_tries[input_id]
        direct = leads.worth(self._stakes.unrun if tries else self._stakes.left) if leads else 0
        onward = max((self.lures.get(each, 0) for each in self._opens.get(input_id, ())), default=0)
        return (direct + ONWARD * onward) / (1 + tries) ** 2

    def _out_of_sight(self, window: str) -> float:
        if window not in self._unsighted:
            unsighted = (each for each in self._on_widgets.get(window, ()) if each not in self._sighted)
            homes = dict.fromkeys((window, *self._model.windows.windows[window].activities))
            hidden = (self._hidden[each].worth(self._stakes.left) for each in homes if each in self._hidden)
            changed = CHANGED_WINDOW_WORTH * (window in self._changed)
            worth = sum(map(self._promise, unsighted)) + sum(hidden) + changed
            self._unsighted[window] = worth / (1 + self._searches[window] / 5)
        return self._unsighted[window]


def _own_targets(input_: Input, analysis: Analysis) -> list[str]:
    """Rotating a window runs all that opening it does, which is no reason to rotate it."""
    if input_.kind not in _LIFECYCLE or input_.window is None:
        return list(input_.target_methods)
    arrivals = (each for each in analysis.graph.inputs_of(input_.window) if each.kind in _ARRIVAL)
    on_arrival = {target for each in arrivals for target in each.target_methods}
    return [target for target in input_.target_methods if target not in on_arrival]
