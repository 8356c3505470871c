"""Confirms the changes that the survey showed, and finds short steps for each.

A short sequence that shows a change on both versions does both jobs at once, so those are tried first, the
cheapest first. What needs the run's data is confirmed by replaying the run once more, for all such changes
together, and is then cut down with whatever effort is left.
"""

import itertools
from collections.abc import Callable, Hashable, Sequence

from atuad.device.actions import VersionName
from atuad.oracle.differences.sightings import Pair, excursions, paired
from atuad.oracle.differences.survey import Survey
from atuad.oracle.differences.suspects import Run, Showing, Suspect, Suspects
from atuad.oracle.screens.symptoms import SAMPLES_OF_FEW_VALUES
from atuad.oracle.steps import shortcuts
from atuad.oracle.steps.effort import START_COST, Allowance, cost_of
from atuad.oracle.steps.replays import Replays
from atuad.oracle.steps.shortcuts import Occurrence
from atuad.oracle.steps.shortening import shorten
from atuad.replay.alignment import same_place
from atuad.replay.routes import RecordedRoutes
from atuad.replay.script import Command, Outcome, commands_of

RECENT_STEPS = 12
SHORT_ENOUGH = 4  # steps; cutting one more is not worth two starts
SHORT_ENOUGH_WITH_UPGRADE = 6  # two of them are installs, and a try takes four starts
KNOCK_ON_SHARE = 0.4  # of the effort left: most changes after a drift turn out to be its effects

_Guess = Callable[[Occurrence], list[Command] | None]


class DifferenceInquiry:
    def __init__(self, replays: Replays, survey: Survey, suspects: Suspects) -> None:
        self._replays = replays
        self._survey = survey
        self._suspects = suspects
        self._numbers = itertools.count()
        self._tried: set[Hashable] = set()
        self._direct: set[Showing] = set()
        self._base_runs = [self._run([pair.old for pair in each]) for each in survey.episodes]
        for pairs, on_base in zip(survey.episodes, self._base_runs, strict=True):
            suspects.add_survey(pairs, self._run([pair.new for pair in pairs]), on_base)
        self._strays = set[int]().union(*map(excursions, survey.episodes))
        self._one_sided = {pair.new.command.number for pair in survey.pairs if not pair.is_shared}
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
            await self._replay_run(allowance, sound=True)
        await self._try_all(direct, allowance, sound=True, is_direct=True)
        for guess in (upgraded, with_data, recent):
            await self._try_all(guess, allowance.share(0.5), sound=True)
        await self._replay_run(allowance, sound=True)
        await self._try_all(direct, allowance.share(KNOCK_ON_SHARE), sound=False, is_direct=True)
        await self._shorten_all(allowance.share(0.7))
        for guess in (with_data, recent):
            await self._try_all(guess, allowance.share(KNOCK_ON_SHARE), sound=False)
        await self._replay_run(allowance, sound=False)
        await self._shorten_all(allowance)

    def _open(self, *, sound: bool) -> list[Suspect]:
        return [
            each for each in self._suspects.unmasked() if not each.is_confirmed and each.is_sound == sound
        ]

    def _is_too_many_for_shortcuts(self, allowance: Allowance) -> bool:
        screens = {_first_action(each) for each in self._open(sound=True)}
        return len(screens) * 3 * START_COST > allowance.left

    async def _try_all(
        self, guess: _Guess, allowance: Allowance, *, sound: bool, is_direct: bool = False
    ) -> None:
        scripts = {}
        for suspect in self._suspects.unmasked():
            if suspect.is_sound == sound and (is_direct or not suspect.is_confirmed):
                numbers = [number for number, is_sound in suspect.actions.items() if is_sound == sound]
                if suspect.symptom.is_data and not is_direct:
                    del numbers[1:]  # later ones only show what is left of it
                guesses = filter(None, map(guess, self._replays.occurrences(numbers)))
                if script := min(guesses, key=len, default=None):
                    scripts[suspect] = script
        # Data is more often at fault than wording is. A long way shows the screens of shorter ones too.
        for suspect in sorted(scripts, key=lambda each: (not each.symptom.is_data, -len(scripts[each]))):
            is_done = suspect.is_confirmed and _length(suspect) <= len(scripts[suspect])
            if not (is_done or self._suspects.is_masked(suspect)):
                await self._try([suspect], scripts[suspect], allowance, is_direct=is_direct)

    async def _try(
        self,
        wanted: Sequence[Suspect],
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
            shown = self._suspects.add_trial(paired(new.outcomes, old.outcomes), new, old, direct=is_direct)
            if is_direct:
                self._direct.update(
                    each.showing for each in shown if each.showing and each.showing.pairs[0].new is steps[0]
                )
            if all(each.is_confirmed for each in shown) or not allowance.affords(script, 2):
                break
            # The version that is installed goes first, which also keeps either from always having that place.
            if old.number > new.number:
                old, new = await self._play(script, "base"), await self._play(script, "new")
            else:
                new, old = await self._play(script, "new"), await self._play(script, "base")
        return shown.issuperset(wanted)

    async def _replay_run(self, allowance: Allowance, *, sound: bool) -> None:
        """Each episode as far as is needed, without the steps that the base could not take."""
        for pairs, first_on_base in zip(self._survey.episodes, self._base_runs, strict=True):
            shared = [pair for pair in pairs if pair.new.command.number not in self._strays]
            numbers = {pair.new.command.number for pair in shared}
            waiting = [each for each in self._open(sound=sound) if _first_action(each) in numbers]
            if not sound and not any(pair.new.command.number in self._strays for pair in pairs):
                continue  # they would drift just as they did
            script = _until_last(shared, waiting, allowance.left / 2)
            if not script:
                continue
            wanted = {number for each in waiting for number in each.actions}
            new = await self._play(script, "new", wanted)
            again = [Pair(each, pair.old) for each, pair in zip(new.outcomes, shared, strict=False)]
            shown = self._suspects.add_trial(again, new, first_on_base, is_shown=False)
            for suspect in waiting:
                suspect.was_replayed |= _first_action(suspect) <= script[-1].number
            if script := _until_last(again, [each for each in waiting if each in shown], allowance.left):
                old = await self._play(script, "base", wanted)
                self._suspects.add_trial(paired(new.outcomes, old.outcomes), new, old)
        for suspect in self._open(sound=sound):  # a few need more samples than those
            if suspect.showing and not self._suspects.is_masked(suspect) and not suspect.is_confirmed:
                await self._try([suspect], _commands(suspect.showing), allowance.share(0.5))

    async def _shorten_all(self, allowance: Allowance) -> None:
        groups: dict[Showing, list[Suspect]] = {}
        for suspect in self._suspects.unmasked():
            showing = suspect.showing
            if suspect.is_confirmed and showing and _may_be_shortened(showing, showing in self._direct):
                groups.setdefault(showing, []).append(suspect)
        ordered = sorted(groups.values(), key=lambda group: not any(each.symptom.is_data for each in group))
        for position, group in enumerate(ordered):
            await self._shorten(group[0], allowance.share(min(1, 2 / (len(ordered) - position))))

    async def _shorten(self, suspect: Suspect, allowance: Allowance) -> None:
        assert suspect.showing is not None
        upgrades = any(command.upgrades for command in _commands(suspect.showing))
        short_enough = SHORT_ENOUGH_WITH_UPGRADE if upgrades else SHORT_ENOUGH
        if upgrades:
            await self._try([suspect], shortcuts.without_upgrade(_commands(suspect.showing)), allowance)

        async def still_shows(commands: list[Command]) -> bool:
            return _length(suspect) > short_enough and await self._try([suspect], commands, allowance)

        await shorten(_commands(suspect.showing), still_shows)

    async def _play(
        self, script: Sequence[Command], version: VersionName, pictured: set[int] | None = None
    ) -> Run:
        routes = self._routes if pictured else None  # a short sequence that goes astray has simply failed
        return self._run(
            (await self._replays.play(script, version, routes=routes, pictured=pictured)).outcomes
        )

    def _run(self, outcomes: Sequence[Outcome]) -> Run:
        return Run(next(self._numbers), outcomes)


def _first_action(suspect: Suspect) -> int:
    return next(number for number, is_sound in suspect.actions.items() if is_sound == suspect.is_sound)


def _length(suspect: Suspect) -> int:
    return len(suspect.showing.pairs) if suspect.showing else 0


def _commands(showing: Showing) -> list[Command]:
    return [pair.new.command for pair in showing.pairs if pair.new.sent]


def _may_be_shortened(showing: Showing, is_direct: bool) -> bool:
    return not is_direct and (
        len(showing.pairs) > SHORT_ENOUGH or any(command.upgrades for command in _commands(showing))
    )


def _until_last(pairs: Sequence[Pair], suspects: Sequence[Suspect], cost: float) -> list[Command]:
    """The steps up to the last first sighting that can be reached at that cost."""
    firsts = set(map(_first_action, suspects))
    commands = [pair.new.command for pair in pairs]
    totals = itertools.accumulate(cost_of([command]) for command in commands)
    ends = (
        index + 1 for index, total in enumerate(totals) if total <= cost and commands[index].number in firsts
    )
    return commands[: max(ends, default=0)]
