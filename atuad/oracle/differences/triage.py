"""Confirms the changes that the replay on the base showed, and finds short steps for each.

A short sequence that shows a change on both versions does both jobs at once, so those are tried first, the
cheapest first. What needs the run's data is confirmed by replaying the run once more, for all such changes
together, and is then cut down with whatever effort is left.
"""

import itertools
from collections.abc import Callable, Hashable, Sequence

from atuad.device.actions import VersionName
from atuad.oracle.differences.base_replay import BaseReplay
from atuad.oracle.differences.candidates import Candidate, Candidates, Reproduction, Run
from atuad.oracle.differences.sightings import Pair, excursions, paired
from atuad.oracle.screens.symptoms import SAMPLES_OF_FEW_VALUES
from atuad.oracle.steps import shortcuts
from atuad.oracle.steps.effort import START_COST, Allowance, cost_of
from atuad.oracle.steps.replays import Replays
from atuad.oracle.steps.shortcuts import Occurrence
from atuad.oracle.steps.shortening import shorten
from atuad.replay.alignment import same_place
from atuad.replay.routes import RecordedRoutes
from atuad.replay.script import Command, Outcome, commands_of

RECENT_STEPS = 12  # enough to fill in a form and open what it made
SHORT_ENOUGH = 4  # steps; cutting one more is not worth two starts
SHORT_ENOUGH_WITH_UPGRADE = 6  # two of them are installs, and a try takes four starts
KNOCK_ON_SHARE = 0.4  # of the effort left: most changes after a drift turn out to be its effects

_Guess = Callable[[Occurrence], list[Command] | None]


class DifferenceTriage:
    def __init__(self, replays: Replays, base_replay: BaseReplay, candidates: Candidates) -> None:
        self._replays = replays
        self._base_replay = base_replay
        self._candidates = candidates
        self._numbers = itertools.count()
        self._tried: set[Hashable] = set()
        self._direct: set[Reproduction] = set()
        self._base_runs = [self._run([pair.old for pair in each]) for each in base_replay.episodes]
        for pairs, on_base in zip(base_replay.episodes, self._base_runs, strict=True):
            candidates.add_base_replay(pairs, self._run([pair.new for pair in pairs]), on_base)
        self._strays = set[int]().union(*map(excursions, base_replay.episodes))
        self._one_sided = {pair.new.command.number for pair in base_replay.pairs if not pair.is_shared}
        self._routes = RecordedRoutes(replays.episodes, self._strays)

    async def investigate(self, allowance: Allowance) -> None:
        routes = self._routes

        def direct(occurrence: Occurrence) -> list[Command] | None:
            return shortcuts.direct(occurrence, routes)

        def recent(occurrence: Occurrence) -> list[Command] | None:
            return shortcuts.recent(occurrence, routes, RECENT_STEPS, self._one_sided)

        def upgraded(occurrence: Occurrence) -> list[Command] | None:
            return shortcuts.after_upgrade(occurrence, routes, with_data=False)

        def with_data(occurrence: Occurrence) -> list[Command] | None:
            return shortcuts.after_upgrade(occurrence, routes, with_data=True)

        if self._is_too_many_for_shortcuts(allowance):
            await self._replay_run(allowance, independent=True)
        await self._try_all(direct, allowance, independent=True, is_direct=True)
        for guess in (upgraded, with_data, recent):
            await self._try_all(guess, allowance.share(0.5), independent=True)
        await self._replay_run(allowance, independent=True)
        await self._try_all(direct, allowance.share(KNOCK_ON_SHARE), independent=False, is_direct=True)
        await self._shorten_all(allowance.share(0.7))
        for guess in (with_data, recent):
            await self._try_all(guess, allowance.share(KNOCK_ON_SHARE), independent=False)
        await self._replay_run(allowance, independent=False)
        await self._shorten_all(allowance)

    def _open(self, *, independent: bool) -> list[Candidate]:
        return [
            each
            for each in self._candidates.unmasked()
            if not each.is_confirmed and each.is_independent == independent
        ]

    def _is_too_many_for_shortcuts(self, allowance: Allowance) -> bool:
        screens = {_first_action(each) for each in self._open(independent=True)}
        return len(screens) * 3 * START_COST > allowance.left

    async def _try_all(
        self, guess: _Guess, allowance: Allowance, *, independent: bool, is_direct: bool = False
    ) -> None:
        scripts = {}
        for candidate in self._candidates.unmasked():
            if candidate.is_independent == independent and (is_direct or not candidate.is_confirmed):
                numbers = [
                    number
                    for number, is_independent in candidate.actions.items()
                    if is_independent == independent
                ]
                if candidate.symptom.is_data and not is_direct:
                    del numbers[1:]  # later ones only show what is left of it
                guesses = filter(None, map(guess, self._replays.occurrences(numbers)))
                if script := min(guesses, key=len, default=None):
                    scripts[candidate] = script
        # Data is more often at fault than wording is. A long way shows the screens of shorter ones too.
        for candidate in sorted(scripts, key=lambda each: (not each.symptom.is_data, -len(scripts[each]))):
            is_done = candidate.is_confirmed and _length(candidate) <= len(scripts[candidate])
            if not (is_done or self._candidates.is_masked(candidate)):
                await self._try([candidate], scripts[candidate], allowance, is_direct=is_direct)

    async def _try(
        self,
        wanted: Sequence[Candidate],
        script: Sequence[Command],
        allowance: Allowance,
        *,
        is_direct: bool = False,
    ) -> bool:
        """Whether the steps show all that is wanted. They are repeated until that is confirmed or masked."""
        key = tuple(command.action for command in script)
        if key in self._tried or not allowance.affords(script, 2):
            return False
        self._tried.add(key)
        playback = await self._replays.play(script, "new", rejoin=False, stand_in=0 if is_direct else None)
        steps, goal = playback.as_it_went(), script[-1].after
        if playback.diverged or not steps or (goal and not same_place(goal, steps[-1].screen)):
            return False
        script, new = commands_of(steps), self._run(steps)
        old = await self._play(script, "base")
        for _ in range(SAMPLES_OF_FEW_VALUES):
            shown = self._candidates.add_trial(paired(new.outcomes, old.outcomes), new, old, direct=is_direct)
            if is_direct:
                self._direct.update(
                    each.reproduction
                    for each in shown
                    if each.reproduction and each.reproduction.pairs[0].new is steps[0]
                )
            if all(each.is_confirmed for each in shown) or not allowance.affords(script, 2):
                break
            # The version that is installed goes first, which also keeps either from always having that place.
            if old.number > new.number:
                old, new = await self._play(script, "base"), await self._play(script, "new")
            else:
                new, old = await self._play(script, "new"), await self._play(script, "base")
        return shown.issuperset(wanted)

    async def _replay_run(self, allowance: Allowance, *, independent: bool) -> None:
        """Each episode as far as is needed, without the steps that the base could not take."""
        for pairs, first_on_base in zip(self._base_replay.episodes, self._base_runs, strict=True):
            shared = [pair for pair in pairs if pair.new.command.number not in self._strays]
            numbers = {pair.new.command.number for pair in shared}
            waiting = [each for each in self._open(independent=independent) if _first_action(each) in numbers]
            if not independent and not any(pair.new.command.number in self._strays for pair in pairs):
                continue  # they would drift just as they did
            script = _until_last(shared, waiting, allowance.left / 2)
            if not script:
                continue
            wanted = {number for each in waiting for number in each.actions}
            new = await self._play(script, "new", wanted)
            again = [Pair(each, pair.old) for each, pair in zip(new.outcomes, shared, strict=False)]
            shown = self._candidates.add_trial(again, new, first_on_base, is_shown=False)
            for candidate in waiting:
                candidate.was_replayed |= _first_action(candidate) <= script[-1].number
            if script := _until_last(again, [each for each in waiting if each in shown], allowance.left):
                old = await self._play(script, "base", wanted)
                self._candidates.add_trial(paired(new.outcomes, old.outcomes), new, old)
        for candidate in self._open(independent=independent):  # a few need more samples than those
            if (
                candidate.reproduction
                and not self._candidates.is_masked(candidate)
                and not candidate.is_confirmed
            ):
                await self._try([candidate], _commands(candidate.reproduction), allowance.share(0.5))

    async def _shorten_all(self, allowance: Allowance) -> None:
        groups: dict[Reproduction, list[Candidate]] = {}
        for candidate in self._candidates.unmasked():
            reproduction = candidate.reproduction
            if (
                candidate.is_confirmed
                and reproduction
                and _may_be_shortened(reproduction, reproduction in self._direct)
            ):
                groups.setdefault(reproduction, []).append(candidate)
        ordered = sorted(groups.values(), key=lambda group: not any(each.symptom.is_data for each in group))
        for position, group in enumerate(ordered):
            await self._shorten(group[0], allowance.share(min(1, 2 / (len(ordered) - position))))

    async def _shorten(self, candidate: Candidate, allowance: Allowance) -> None:
        assert candidate.reproduction is not None
        upgrades = any(command.upgrades for command in _commands(candidate.reproduction))
        short_enough = SHORT_ENOUGH_WITH_UPGRADE if upgrades else SHORT_ENOUGH
        if upgrades:
            await self._try(
                [candidate], shortcuts.without_upgrade(_commands(candidate.reproduction)), allowance
            )

        async def still_shows(commands: list[Command]) -> bool:
            return _length(candidate) > short_enough and await self._try([candidate], commands, allowance)

        await shorten(_commands(candidate.reproduction), still_shows)

    async def _play(
        self, script: Sequence[Command], version: VersionName, pictured: set[int] | None = None
    ) -> Run:
        routes = self._routes if pictured else None  # a short sequence that goes astray has simply failed
        return self._run(
            (await self._replays.play(script, version, routes=routes, pictured=pictured)).outcomes
        )

    def _run(self, outcomes: Sequence[Outcome]) -> Run:
        return Run(next(self._numbers), outcomes)


def _first_action(candidate: Candidate) -> int:
    return next(
        number
        for number, is_independent in candidate.actions.items()
        if is_independent == candidate.is_independent
    )


def _length(candidate: Candidate) -> int:
    return len(candidate.reproduction.pairs) if candidate.reproduction else 0


def _commands(reproduction: Reproduction) -> list[Command]:
    return [pair.new.command for pair in reproduction.pairs if pair.new.sent]


def _may_be_shortened(reproduction: Reproduction, is_direct: bool) -> bool:
    return not is_direct and (
        len(reproduction.pairs) > SHORT_ENOUGH or any(command.upgrades for command in _commands(reproduction))
    )


def _until_last(pairs: Sequence[Pair], candidates: Sequence[Candidate], cost: float) -> list[Command]:
    """The steps up to the last first sighting that can be reached at that cost."""
    firsts = set(map(_first_action, candidates))
    commands = [pair.new.command for pair in pairs]
    totals = itertools.accumulate(cost_of([command]) for command in commands)
    ends = (
        index + 1 for index, total in enumerate(totals) if total <= cost and commands[index].number in firsts
    )
    return commands[: max(ends, default=0)]
