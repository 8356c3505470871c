"""A greedy set cover over the trace's steps, in which the device has the last word on each choice."""

from collections.abc import Callable, Container, Iterator, Sequence

import trio

from atuad.coverage import Coverage
from atuad.device import Versions
from atuad.device.actions import Install
from atuad.inputs import Inputs
from atuad.model.navigation import InputKey, ScreenNode
from atuad.replay import RecordedRoutes, Replayer, episodes, recorded
from atuad.runfolder import RunFolder, RunWriter, Suite, SuiteSequence, SuiteStep
from atuad.suite.pruning import prunings, up_to_last_gain
from atuad.suite.recipes import ALONE_AGAIN, LEVELS, Recipe, recipes_of
from atuad.suite.steps import Code, CodeIndex, CoveringStep, Effect, read_episode
from atuad.suite.walk import Walk, WalkStep, routes_from

SEQUENCE_STEPS = 50  # a sequence takes on no further goal once it has this many
# The last few per cent cost the most steps. Beyond this share of the covered instructions, each step must
# add the least rate, and the suite stops growing at this share of the run's actions.
AMPLE_SHARE, LEAST_RATE, AMPLE_SIZE = 0.96, 0.0004, 0.15
TOLERATED_LOSS = 0.01  # of the covered instructions, for a shorter sequence; a later one may make it up
LEVEL_DISCOUNT = 0.8  # a recipe with more of its past is less likely to replay as it was
# The effort, in replayed actions: as many as the run had, and no fewer than this.
MIN_EFFORT = 300
WALK_TIME_SHARE = 0.75  # the rest is for confirming the last walk
MAX_IDLE_WALKS = 3  # after so many walks in a row that kept nothing, the rest needs a long history


async def reduce_run(
    run: RunFolder,
    writer: RunWriter,
    versions: Versions,
    inputs: Inputs,
    on_progress: Callable[[int], None],
    *,
    limit_seconds: float,
) -> str | None:
    """Store the suite, anew after each sequence. Returns why there is none, or why it was cut short."""
    started = trio.current_time()
    replayer: Replayer = Replayer(versions, inputs, lambda _: on_progress(replayer.actions))
    replayer.deadline = started + limit_seconds
    last_walk = started + WALK_TIME_SHARE * limit_seconds
    reducer = await trio.to_thread.run_sync(_Reducer, run, writer, replayer, last_walk)
    if versions.base:
        await reducer.cover_migration()
    await reducer.cover_by_walking()
    await reducer.cover_by_history(with_base=versions.base is not None)
    if trio.current_time() >= last_walk and not reducer.has_enough():
        return f"its time limit of {limit_seconds:.0f} s was reached"
    return None if reducer.sequences else "no replay ran the updated code without a crash"


class _Reducer:
    def __init__(self, run: RunFolder, writer: RunWriter, replayer: Replayer, deadline: float) -> None:
        """Blocks while it reads the trace."""
        self._writer = writer
        self._replayer = replayer
        self._deadline = deadline
        self._probes = run.probes()
        trace = recorded(run)
        self._run_actions = len(trace)
        self._run_probes = frozenset[int]().union(*(each.seen.probes for each in trace))
        self._index = CodeIndex(self._probes, self._run_probes)
        self._routes = RecordedRoutes(parts := episodes(trace))
        self._episodes = [
            list(read_episode(steps, outcomes, self._index))
            for steps, outcomes in zip(self._routes.episodes, parts, strict=True)
        ]
        self._recipes = [recipe for episode in self._episodes for recipe in recipes_of(episode)]
        self._open = [self._index.whole for _ in LEVELS]
        """For each level, the code that no recipe of that level or a higher one has failed to run."""
        self._failed_inputs: set[InputKey] = set()
        self._missing = self._index.whole
        self._kept = Coverage(self._probes)
        self.sequences: list[SuiteSequence] = []

    def has_enough(self, walk: Walk | None = None) -> bool:
        missing = walk.wanted if walk else self._missing
        size = sum(len(each.steps) for each in self.sequences) + (_size(walk) if walk else 0)
        return not missing or (self._least_rate(missing) > 0 and size >= AMPLE_SIZE * self._run_actions)

    def _least_rate(self, missing: Code) -> float:
        """The instructions that a step must add to be worth its place."""
        whole = self._index.whole.bit_count()
        return LEAST_RATE * whole if missing.bit_count() <= (1 - AMPLE_SHARE) * whole else 0

    def _is_over(self, walk: Walk | None = None) -> bool:
        is_spent = self._replayer.actions >= max(MIN_EFFORT, self._run_actions)
        return is_spent or trio.current_time() >= self._deadline or self.has_enough(walk)

    async def cover_migration(self) -> None:
        """Code that ran only on an upgrade gets a sequence of its own, with as little data as it needs."""
        elsewhere: Code = 0
        for step in (step for episode in self._episodes for step in episode if not step.command.upgrades):
            elsewhere |= step.runs
        for episode in self._episodes:
            for script in _upgrade_scripts(episode):
                if script[-1].runs & ~elsewhere & self._missing and not self._is_over():
                    await self._add_script(script, worth=~elsewhere)

    async def cover_by_walking(self) -> None:
        idle_walks = 0
        while idle_walks < MAX_IDLE_WALKS and not self._is_over():
            walk, has_tried = self._new_walk(), False
            await walk.install()
            while not (walk.is_over or self._is_over(walk)) and _size(walk) < SEQUENCE_STEPS:
                recipe = await trio.to_thread.run_sync(self._choose, walk.screen, walk.wanted, walk.missed)
                if recipe is None:
                    break
                await walk.follow(recipe)
                self._rule_out(recipe, walk.wanted)
                has_tried = True
            idle_walks = 0 if await self._add_walk(walk) else idle_walks + 1
            self._routes.graph.expect_fresh_install()
            if not has_tried:
                return
            next_goal = await trio.to_thread.run_sync(self._choose, walk.first_screen, self._missing)
            if next_goal is None:
                return

    async def cover_by_history(self, *, with_base: bool) -> None:
        """The last resort: an episode as it was, up to a step that is worth all that."""
        for episode in self._episodes:
            if self._is_over() or not (with_base or _starts_fresh(episode)):
                continue
            room = AMPLE_SIZE * self._run_actions
            script = [step for step in episode[: max(SEQUENCE_STEPS, int(room))] if not step.crashed]
            while script and not script[-1].runs & self._missing:
                script.pop()
            code: Code = 0
            for step in script:
                code |= step.runs
            if (code & self._missing).bit_count() > TOLERATED_LOSS * self._index.whole.bit_count():
                await self._add_script(script, worth=self._missing)

    def _choose(
        self, screen: ScreenNode | None, wanted: Code, missed: Container[tuple[InputKey, ScreenNode]] = ()
    ) -> Recipe | None:
        """The recipe with the most instructions for its steps, those of the way to it included."""
        routes, best, best_rate = routes_from(self._routes, screen, missed), None, self._least_rate(wanted)
        open_code = [code & wanted for code in self._open]
        self._recipes = [each for each in self._recipes if each.code & self._missing]
        for recipe in self._recipes:
            first, goal = recipe.steps[0], recipe.steps[-1]
            gain = (recipe.code & open_code[recipe.level]).bit_count()
            if recipe.level == ALONE_AGAIN and goal.input in self._failed_inputs:
                continue
            gain_at_level = gain * LEVEL_DISCOUNT**recipe.level
            if gain_at_level / recipe.cost <= best_rate or not (
                start := routes.nearest(first.input, first.source)
            ):
                continue
            rate = gain_at_level / (routes.costs[start] + recipe.cost)
            if rate > best_rate:
                best, best_rate = recipe, rate
        return best

    def _rule_out(self, recipe: Recipe, still_wanted: Code) -> None:
        if lost := recipe.code & self._open[recipe.level] & still_wanted:
            self._failed_inputs.add(recipe.steps[-1].input)
            for level in range(recipe.level + 1):
                self._open[level] &= ~lost

    def _new_walk(self) -> Walk:
        self._routes.graph.expect_fresh_install()
        return Walk(self._replayer, self._index, self._routes, self._missing)

    async def _add_script(self, script: Sequence[CoveringStep], *, worth: Code) -> None:
        walk = self._new_walk()
        await walk.replay(script)
        if walk.gain & worth:
            await self._add_walk(walk)

    async def _add_walk(self, walk: Walk) -> bool:
        """Replay it with its loops cut out, and keep that replay. Whether there was anything to keep."""
        tolerated = min(TOLERATED_LOSS * self._index.whole.bit_count(), walk.gain.bit_count() / 4)
        least_rate, best = self._least_rate(self._missing), None
        is_worthwhile = walk.gain.bit_count() > least_rate * _size(walk)
        for steps in prunings(walk.taken) if is_worthwhile else ():
            replay = self._new_walk()
            await replay.replay(steps)
            best = replay if best is None or replay.gain.bit_count() > best.gain.bit_count() else best
            if (walk.gain & ~best.gain).bit_count() <= tolerated:
                break
        # What a replay lost depends on more than its recipe had, and is not worth the same try again.
        for level in range(ALONE_AGAIN + 1):
            self._open[level] &= ~walk.gain
        if best is None or best.gain.bit_count() <= least_rate * len(best.taken):
            return False
        self._missing &= ~best.gain
        await trio.to_thread.run_sync(self._store, up_to_last_gain(best.taken))
        return True

    def _store(self, taken: Sequence[WalkStep]) -> None:
        stored, coverage = [], Coverage(self._probes)
        for entry in taken:
            outcome, seen = entry.outcome, entry.outcome.seen
            screenshot = self._writer.add_screenshot(seen.screenshot) if seen.screenshot else None
            stored.append(
                SuiteStep(
                    outcome.command.action, self._writer.add_screen(seen.screen), screenshot, outcome.waited
                )
            )
            coverage.add(seen.probes)
        self._kept.add(coverage.hit_probes & self._run_probes)
        covered = {method: each.covered for method, each in coverage.methods().items() if each.covered}
        self.sequences.append(SuiteSequence(tuple(stored), covered))
        self._writer.save_suite(
            Suite(
                sequences=tuple(self.sequences),
                kept=self._kept.covered,
                replayed_actions=self._replayer.actions,
            )
        )


def _size(walk: Walk) -> int:
    """About how many steps will be left of it."""
    return len(next(prunings(walk.taken), ()))


def _starts_fresh(episode: Sequence[CoveringStep]) -> bool:
    return episode[0].command.action == Install("new", keep_data=False)


def _upgrade_scripts(episode: Sequence[CoveringStep]) -> Iterator[list[CoveringStep]]:
    """The episode up to its upgrade: with no use of the base, with one thing stored, and with all."""
    end = next((index for index, step in enumerate(episode) if step.command.upgrades), 0)
    if end and not _starts_fresh(episode):
        stored = (
            index + 1
            for index, step in enumerate(episode[:end])
            if step.effect is Effect.STORED and step.fills
        )
        for length in sorted({1, next(stored, end), end}):
            yield [*episode[:length], episode[end]]
