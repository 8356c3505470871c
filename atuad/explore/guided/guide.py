"""The loop: take one step towards the move with the highest expected gain for each action that it costs."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Final, Literal, NoReturn, get_args

from atuad.device import actions
from atuad.explore.guided.buttons import removes
from atuad.explore.guided.ending import Ending
from atuad.explore.guided.enter_key import enter_options
from atuad.explore.guided.executor import Executor
from atuad.explore.guided.fields import FieldFiller
from atuad.explore.guided.forms import Forms
from atuad.explore.guided.history import History
from atuad.explore.guided.labels import Labels
from atuad.explore.guided.launches import direct_launches, launcher_intents, windows_worth_launching
from atuad.explore.guided.memory import chance_to_exist, recall
from atuad.explore.guided.moves import Move
from atuad.explore.guided.novelty import Novelty
from atuad.explore.guided.reminders import Reminders
from atuad.explore.guided.routes import RESTART_COST, Route, routes_to_moves
from atuad.explore.guided.ties import Ties
from atuad.explore.guided.touches import touch_options
from atuad.explore.guided.tour import Tour
from atuad.explore.guided.trails import Trails
from atuad.explore.guided.uncovered import Uncovered
from atuad.explore.step import Superseded
from atuad.explore.walker import Walker
from atuad.model.analysis import Analysis
from atuad.model.navigation import Option
from atuad.model.navigation.keys import KeyedScreen
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowKind

Idea = Literal["ties", "trails", "labels", "forms", "launches", "touches", "lifecycle", "resources"]
IDEAS: frozenset[Idea] = frozenset(get_args(Idea))
"""Each can be left out, so that the benchmark can measure what it adds."""

LOYALTY = 1.5
"""Another move must be this much better to replace the current goal, or the run would swing between two."""
RETURN_FACTOR = 1.5
"""A route costs more than its actions, since the run has to come back for the moves that it leaves behind."""
FAILURE_FACTOR = 0.15
"""A move that crashed or left the app once may get a second try. After two failures it hardly ever does."""
MAX_START_FAILURES = 2  # an intent that crashed twice will always crash, and each try costs a restart
DETOUR_DECAY: Final = 2  # a move whose route keeps failing needs a state that the app is no longer in
REMOVAL_FACTOR = 0.25
"""Deleting again is put off, since other screens need the records."""
LUCK = 0.2
"""The spread of the random factor in each move's gain, which keeps a run from repeating one round."""
_LIFECYCLE = ("rotate", "home_and_return")


class Guide:
    def __init__(
        self, walker: Walker, analysis: Analysis, memory: SavedModel | None, ideas: frozenset[Idea] = IDEAS
    ) -> None:
        self._walker, self._ideas = walker, ideas
        session, model, graph = walker.session, walker.model, analysis.graph
        self._history = history = History(model, self._more_options)
        proven = recall(memory, analysis, model, history) if memory else {}
        uncovered = Uncovered(session.coverage)
        users = analysis.changed_resources.values() if "resources" in ideas else ()
        changed = list(dict.fromkeys(window for windows in users for window in windows))
        worth_launching = windows_worth_launching(graph, changed) if "launches" in ideas else []
        made_up = dict.fromkeys(direct_launches(graph, worth_launching, session.inputs))
        self._detours: Counter[Move] = Counter()
        """How often the way to each move was longer than planned."""
        self._tour = tour = Tour(session, analysis, uncovered, self._detours)
        icons = list(launcher_intents(analysis.other_launchers, session.inputs))
        starts: list[actions.Action] = [actions.Restart(), *session.inputs.intents, *made_up]
        self._starts = list(map(history.start, starts))
        toured = (graph.window(each) for each in analysis.touched_windows if "launches" in ideas)
        made_up |= dict.fromkeys(
            direct_launches(
                graph, (each for each in toured if each.kind is WindowKind.ACTIVITY), session.inputs
            )
        )
        self._tour_starts = list(map(history.start, dict.fromkeys([*starts, *icons, *made_up])))
        for start in map(history.start, made_up):  # the first window is better reached as a user would
            start.is_route = not graph.window(start.window).launcher
        self._executor = executor = Executor(walker, history, uncovered, made_up.keys() - icons)
        self._ending = Ending(session, uncovered, tour)
        self._ties = ties = Ties(model, analysis, history, uncovered, changed)
        self._forms = Forms(executor, FieldFiller(executor, proven))
        heuristics = {
            "ties": ties,
            "trails": Trails(model, analysis, history, uncovered),
            "labels": Labels(graph, ties, {history.start(each).window for each in made_up}),
            "forms": self._forms,
        }
        novelty = Novelty(history, [history.start(each) for each in session.inputs.intents])
        executor.heuristics = [novelty, tour, *(each for name, each in heuristics.items() if name in ideas)]
        if memory:
            executor.heuristics.append(Reminders(analysis, uncovered))
        self._luck: dict[Move, float] = {}

    async def run(self, is_superseded: Callable[[], bool] = lambda: False) -> NoReturn:
        self._history.update()
        await self._executor.send(actions.Launch())
        session, goal, expected = self._walker.session, None, 0.0
        while True:
            if is_superseded():
                raise Superseded
            ways = self._ways()
            had_begun = self._tour.has_begun
            self._ending.check(ways)
            if self._tour.has_begun and not had_begun:
                self._ties.also_visit(self._tour.windows)
                ways = self._ways()
            if goal and (goal not in ways or ways[goal].cost >= expected):
                self._detours[goal] += 1
            goal = self._choose(ways, goal)
            expected, hop = ways[goal]
            before, tries = session.actions, goal.tries
            await self._make(hop or goal, goal)
            if session.actions == before:  # only an action brings the session's limits nearer
                await self._executor.send(actions.Back())
            if hop is None:
                self._luck.pop(goal)
                # Filling a form can lead away from its button.
                self._detours[goal] = self._detours[goal] + 1 if goal.tries == tries else 0
                goal = None

    def _ways(self) -> dict[Move, Route]:
        starts = self._tour_starts if self._tour.has_begun else self._starts
        return routes_to_moves(self._history, (each for each in starts if each.failures < MAX_START_FAILURES))

    def _choose(self, ways: dict[Move, Route], goal: Move | None) -> Move:
        heuristics = self._executor.heuristics
        for heuristic in heuristics:
            heuristic.prepare()

        def score(move: Move) -> float:
            if move not in self._luck:
                self._luck[move] = self._walker.random.lognormal(0, LUCK)
            if move.kind in _LIFECYCLE and "lifecycle" not in self._ideas:
                return 0
            gain = sum(heuristic.expected_gain(move) for heuristic in heuristics) * self._luck[move]
            failures = 0 if self._history.is_in_new_fragment(move) else move.failures
            trust = FAILURE_FACTOR ** (failures**2) / (1 + self._detours[move]) ** DETOUR_DECAY
            if move.window_key and move not in self._history.sighted:
                trust *= chance_to_exist(move)
            if move.tries and removes(move):
                gain *= REMOVAL_FACTOR
            cost = (
                RETURN_FACTOR * ways[move].cost
                + 1
                + (move.kind == "rotate")
                + self._history.crash_chance(move) * RESTART_COST
            )
            return gain * trust * (LOYALTY if move is goal else 1) / cost

        return max(ways, key=score)

    async def _make(self, move: Move, goal: Move) -> None:
        if "forms" in self._ideas:
            await self._forms.make(move, goal)
        elif move.kind == "text" and (control := move.control):
            await self._executor.make(move, self._walker.texts.text_for(move, control.widget))
        else:
            await self._executor.make(move)

    def _more_options(self, window: str, shown: KeyedScreen) -> Iterator[Option]:
        if "touches" in self._ideas:
            yield from touch_options(self._walker.model.windows, window, shown)
        if "forms" in self._ideas:
            yield from enter_options(self._walker.model.windows, window, shown)
