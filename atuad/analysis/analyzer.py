"""Runs the analysis, one activity at a time, so that trouble in one costs only that one's precision."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from atuad.analysis.assembly import Assembly
from atuad.analysis.callgraph import CallGraph
from atuad.analysis.compose import ComposeGraph, Parts
from atuad.analysis.drafts import Drafts
from atuad.analysis.fallback import add_hidden_handlers
from atuad.analysis.interpreter import Interpreter
from atuad.analysis.layouts import Layouts
from atuad.analysis.program import Program
from atuad.analysis.survey import Survey, settle
from atuad.analysis.terms import Vocabulary
from atuad.analysis.touched import other_launchers, own_activities, windows_of_methods
from atuad.apk import App, Component, Method
from atuad.diff import Update
from atuad.model.analysis import Analysis
from atuad.model.window_graph import HiddenHandler, Window, WindowGraph, WindowKind

# How many instructions may be interpreted in all: a floor, and so many for each instruction of the app.
# An activity may take half of what is left, and always enough for its own screen.
_MIN_FUEL, _FUEL_PER_INSTRUCTION = 4_000_000, 24
_MIN_ACTIVITY_FUEL = 20_000
# R8 mixes a library's code into the app's, and Compose has its own analysis. More fuel finds little more.
_R8_FUEL, _COMPOSE_FUEL = (300_000, 2), (60_000, 1)
_LIMIT_SECONDS = 120
"""Of CPU time. After that, each activity that is left gets only the least fuel."""
# Code that has nothing to do with the screen is interpreted for this many activities, and then left to the
# plain call graph. Otherwise a core that all activities share would make the time grow with their product.
_BACKSTAGE_VISITS = 3
_UNFINISHED = "the analysis did not end in time, so no target is tied to an input"


def analyze(app: App, update: Update) -> Analysis:
    """The app's window graph, with the update's targets tied to it. Blocks, and raises nothing."""
    try:
        return _Analyzer(app, update).run()
    except Exception as error:  # the explorer can do without the graph, so no job is worth losing to it
        return outline(app, update, f"the analysis failed ({_cause(error)}); no target is tied to an input")


class _Analyzer:
    def __init__(self, app: App, update: Update) -> None:
        self._app, self._update = app, update
        self._targets = [method for name in update.targets if (method := app.code.method(name))]
        owners = {target.owner.descriptor for target in self._targets}
        self._layouts = Layouts(app)
        parts = Parts(app, update)
        self._compose = ComposeGraph(parts, self._layouts) if parts.composer_types else None
        readable = None if update.own_methods is None and not self._compose else set(parts.all)
        if self._compose and readable:
            readable -= self._compose.summarised
        self._program = Program(app, owners.union(update.own_classes), readable)
        self._targets = [each for each in self._targets if readable is None or each in readable]
        self._deadline = time.process_time() + _LIMIT_SECONDS
        self._calls = CallGraph(self._program, self._targets)
        self._drafts = Drafts(self._program, self._calls, self._targets)
        size = sum(len(method.body.instructions) for method in self._program.methods())
        floor, rate = (_MIN_FUEL, _FUEL_PER_INSTRUCTION) if readable is None else _R8_FUEL
        if self._compose and self._compose.composables:
            floor, rate = _COMPOSE_FUEL
        self._fuel = floor + rate * size
        self._visits: Counter[Method] = Counter()
        self._warnings: list[str] = []

    def run(self) -> Analysis:
        activities = _activities(self._app)
        for name in activities:
            self._drafts.add_activity(name)
        self._survey(None, Survey.enter_process)
        for name, components in activities.items():
            self._survey(name, partial(Survey.enter_activity, components=components))
        self._drafts.tie_results()
        if self._compose:
            self._compose.add_to(self._drafts)
        vocabulary = Vocabulary(self._program, self._layouts, self._calls)
        add_hidden_handlers(self._program, self._calls, self._drafts, self._targets)
        composables = [each.name for each in self._compose.composables] if self._compose else []
        graph = Assembly(self._app, self._drafts, vocabulary).build(composables)
        return Analysis(
            graph=graph,
            targets=self._update.targets,
            removed=self._update.removed,
            renamed=self._update.renamed,
            callers=self._compose.callers() if composables and self._compose else self._callers(),
            changed_resources=_users(graph, self._update.resources),
            affected_windows=self._affected_windows(),
            other_launchers=other_launchers(self._app),
            warnings=tuple(self._warnings),
        )

    def _affected_windows(self) -> tuple[str, ...]:
        """A method that belongs to no known window may run in any."""
        app, update = self._app, self._update
        by_method = windows_of_methods(app, update.affected, self._drafts, self._calls)
        found = [*(each for impact in update.impacts for each in impact.activities)]
        found += [window for each in by_method.values() for window in each]
        if any(each.everywhere for each in update.impacts) or not all(by_method.values()):
            found += own_activities(app, update)
        return tuple(dict.fromkeys(found))

    def _survey(self, activity: str | None, start: Callable[[Survey], None]) -> None:
        name = activity or "the application"
        is_late = time.process_time() > self._deadline
        allowance = max(0 if is_late else self._fuel // 2, _MIN_ACTIVITY_FUEL)
        interpreter = Interpreter(self._program, self._layouts, self._is_skipped, allowance)
        try:
            self._drafts.add(settle(interpreter, self._layouts, start), activity)
        except Exception as error:  # odd bytecode, or our own bug
            self._warnings.append(
                f"{name} could not be followed ({_cause(error)}); it has only hidden handlers"
            )
        self._fuel -= allowance - interpreter.machine.fuel
        if interpreter.machine.fuel <= 0 and not self._compose:
            self._warnings.append(
                f"{name} leads to too much code to follow exactly; some of its ties are rough"
            )

    def _is_skipped(self, method: Method) -> bool:
        self._visits[method] += 1
        return self._visits[method] > _BACKSTAGE_VISITS and self._calls.is_backstage(method)

    def _callers(self) -> dict[str, tuple[str, ...]]:
        graph = self._calls.graph
        graph.add_edges_from(self._drafts.seen_calls)
        callers: dict[str, tuple[str, ...]] = {}
        order, seen = list(self._targets), set(self._targets)
        for method in order:
            above = list(graph.predecessors(method))
            callers[method.descriptor] = tuple(sorted(each.descriptor for each in above))
            order += [each for each in above if each not in seen]
            seen.update(above)
        return callers


def _activities(app: App) -> dict[str, list[Component]]:
    """By class name: the activity's own entry, then its aliases."""
    found = defaultdict(list)
    for component in sorted(app.manifest.activities, key=lambda each: each.kind):
        found[component.class_name].append(component)
    return found


def _users(graph: WindowGraph, resources: Sequence[str]) -> dict[str, tuple[str, ...]]:
    users = defaultdict(list)
    for window in graph.windows:
        entries = [
            f"manifest/activity/{window.id}",
            *(f"manifest/activity-alias/{each}" for each in window.aliases),
        ]
        for name in (*window.resources, *entries):
            users[name].append(window.id)
    return {name: tuple(users[name]) for name in resources if name in users}


def outline(app: App, update: Update, warning: str = _UNFINISHED) -> Analysis:
    """The manifest's activities, each with the targets in its own class as hidden handlers."""
    launcher = app.manifest.launcher
    windows = {
        name: Window(
            name, WindowKind.ACTIVITY, name, launcher=launcher is not None and launcher.class_name == name
        )
        for name in _activities(app)
    }
    handlers = []
    for target in update.targets:
        class_name = target[1:].partition(";")[0].partition("$")[0].replace("/", ".")
        handlers.append(HiddenHandler(target, class_name if class_name in windows else None, (target,)))
    graph = WindowGraph(tuple(windows.values()), hidden_handlers=tuple(handlers))
    return Analysis(
        graph=graph,
        targets=update.targets,
        affected_windows=own_activities(app, update) if update.impacts else (),
        other_launchers=other_launchers(app),
        warnings=(warning,),
    )


def _cause(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
