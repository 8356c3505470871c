"""The loop: take one step towards the move that promises most for each action that it costs."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Literal, NoReturn, get_args

from atuad.device import actions
from atuad.explore.guided.atlas import Atlas
from atuad.explore.guided.ending import Ending
from atuad.explore.guided.enter_key import enter_options
from atuad.explore.guided.forms import Forms
from atuad.explore.guided.labels import Labels
from atuad.explore.guided.launches import direct_launches, launcher_intents, windows_worth_launching
from atuad.explore.guided.memory import chance_to_exist, recall
from atuad.explore.guided.novelty import Novelty
from atuad.explore.guided.options import Option
from atuad.explore.guided.pages import Move
from atuad.explore.guided.pilot import Pilot
from atuad.explore.guided.reminders import Reminders
from atuad.explore.guided.roles import removes
from atuad.explore.guided.routes import RESTART_COST, Route, routes
from atuad.explore.guided.stakes import Stakes
from atuad.explore.guided.ties import Ties
from atuad.explore.guided.touches import touch_options
from atuad.explore.guided.tour import Tour
from atuad.explore.guided.trails import Trails
from atuad.explore.guided.typist import Typist
from atuad.explore.step import Superseded
from atuad.explore.walker import Walker
from atuad.model.analysis import Analysis
from atuad.model.screen_graph import ConcreteScreen
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowKind

Idea = Literal["ties", "trails", "labels", "forms", "launches", "touches", "lifecycle", "resources"]
IDEAS: frozenset[Idea] = frozenset(get_args(Idea))
"""Each can be left out, so that the benchmark can measure what it adds."""

LOYALTY = 1.5
"""How much better than the goal that the run is heading for another has to be."""
RETURN_FACTOR = 1.5
"""A way costs more than its actions, since what is left behind has to be come back for."""
MISHAP_FACTOR = 0.15
REMOVAL_FACTOR = 0.25
"""For deleting again: other screens need the records."""
LUCK = 0.2
"""The spread of the random factor in each move's worth, which keeps a run from repeating one round."""
_LIFECYCLE = ("rotate", "home_and_return")


class Guide:
    def __init__(
        self, walker: Walker, analysis: Analysis, memory: SavedModel | None, ideas: frozenset[Idea] = IDEAS
    ) -> None:
        self._walker, self._ideas = walker, ideas
        session, model, graph = walker.session, walker.model, analysis.graph
        self._atlas = atlas = Atlas(model, self._more_options)
        proven = recall(memory, analysis, model, atlas) if memory else {}
        stakes = Stakes(session.coverage)
        users = analysis.changed_resources.values() if "resources" in ideas else ()
        changed = list(dict.fromkeys(window for windows in users for window in windows))
        worth_launching = windows_worth_launching(graph, changed) if "launches" in ideas else []
        made_up = dict.fromkeys(direct_launches(graph, worth_launching, session.inputs))
        self._detours: Counter[Move] = Counter()
        """How often the way to each move was longer than planned."""
        self._tour = tour = Tour(session, analysis, stakes, self._detours)
        icons = list(launcher_intents(analysis.other_launchers, session.inputs))
        starts: list[actions.Action] = [actions.Restart(), *session.inputs.intents, *made_up]
        self._starts = list(map(atlas.start, starts))
        toured = (graph.window(each) for each in analysis.touched_windows if "launches" in ideas)
        made_up |= dict.fromkeys(
            direct_launches(
                graph, (each for each in toured if each.kind is WindowKind.ACTIVITY), session.inputs
            )
        )
        self._tour_starts = list(map(atlas.start, dict.fromkeys([*starts, *icons, *made_up])))
        for start in map(atlas.start, made_up):  # the first window is better reached as a user would
            start.is_way = not graph.window(start.window).launcher
        self._pilot = pilot = Pilot(walker, atlas, stakes, made_up.keys() - icons)
        self._ending = Ending(session, stakes, tour)
        self._ties = ties = Ties(model, analysis, atlas, stakes, changed)
        self._forms = Forms(pilot, Typist(pilot, proven))
        advisers = {
            "ties": ties,
            "trails": Trails(model, analysis, atlas, stakes),
            "labels": Labels(graph, ties, {atlas.start(each).window for each in made_up}),
            "forms": self._forms,
        }
        novelty = Novelty(atlas, [atlas.start(each) for each in session.inputs.intents])
        pilot.advisers = [novelty, tour, *(each for name, each in advisers.items() if name in ideas)]
        if memory:
            pilot.advisers.append(Reminders(analysis, stakes))
        self._luck: dict[Move, float] = {}

    async def run(self, is_superseded: Callable[[], bool] = lambda: False) -> NoReturn:
        self._atlas.catch_up()
        await self._pilot.send(actions.Launch())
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
                await self._pilot.send(actions.Back())
            if hop is None:
                self._luck.pop(goal)
                # Filling a form can lead away from its button.
                self._detours[goal] = self._detours[goal] + 1 if goal.tries == tries else 0
                goal = None

    def _ways(self) -> dict[Move, Route]:
        starts = self._tour_starts if self._tour.has_begun else self._starts
        return routes(self._pilot.page, (each for each in starts if each.mishaps < 2))

    def _choose(self, ways: dict[Move, Route], goal: Move | None) -> Move:
        advisers = self._pilot.advisers
        for adviser in advisers:
            adviser.prepare()

        def score(move: Move) -> float:
            if move not in self._luck:
                self._luck[move] = self._walker.random.lognormal(0, LUCK)
            if move.kind in _LIFECYCLE and "lifecycle" not in self._ideas:
                return 0
            worth = sum(adviser.worth(move) for adviser in advisers) * self._luck[move]
            mishaps = 0 if self._atlas.is_out_of_place(move) else move.mishaps
            trust = MISHAP_FACTOR ** (mishaps**2) / (1 + self._detours[move]) ** 2
            if move.scope and move not in self._atlas.sighted:
                trust *= chance_to_exist(move)
            if move.tries and removes(move):
                worth *= REMOVAL_FACTOR
            cost = (
                RETURN_FACTOR * ways[move].cost
                + 1
                + (move.kind == "rotate")
                + self._pilot.risk(move) * RESTART_COST
            )
            return worth * trust * (LOYALTY if move is goal else 1) / cost

        return max(ways, key=score)

    async def _make(self, move: Move, goal: Move) -> None:
        if "forms" in self._ideas:
            await self._forms.make(move, goal)
        elif move.kind == "text" and (control := move.first.control):
            await self._pilot.make(move, self._walker.texts.text_for(move, control.widget))
        else:
            await self._pilot.make(move)

    def _more_options(self, shown: ConcreteScreen) -> Iterator[Option]:
        if "touches" in self._ideas:
            yield from touch_options(self._walker.model.windows, shown)
        if "forms" in self._ideas:
            yield from enter_options(self._walker.model.windows, shown)
