"""Commands to replay, and what came of them. A trace is read as a replay that has already happened."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from atuad.device import Crash, Observation, Screen
from atuad.device.actions import Action, Install, Launch, Restart
from atuad.renames import has_old_attribute
from atuad.runfolder import RunFolder

FRESH_INSTALL = Install("new", keep_data=False)


@dataclass(frozen=True)
class Command:
    """An input, with as much as is known of the time that it was first sent."""

    action: Action
    number: int = 0
    """Its action in the trace; 0 for a step that was made up."""
    before: Screen | None = None
    after: Screen | None = None
    waited_seconds: float = 0.0

    @property
    def starts_app(self) -> bool:
        return isinstance(self.action, Install | Restart)

    @property
    def upgrades(self) -> bool:
        return isinstance(self.action, Install) and self.action.keep_data


@dataclass(frozen=True)
class Sent:
    action: Action
    before: Screen | None
    seen: Observation
    waited: float = 0.0
    purpose: str | None = None
    """For an input that no command asked for: `scroll`, `keyboard`, `prompt` or `rejoin`."""


@has_old_attribute("cue")
@dataclass(frozen=True)
class Outcome:
    command: Command
    sent: Action | None
    """The input as it was aimed. None if it could not be sent, and then `trouble` says why."""
    before: Screen | None
    seen: Observation
    waited: float = 0.0
    detours: tuple[Sent, ...] = ()
    """What was sent first, to get to the widget."""
    trouble: str | None = None

    @property
    def screen(self) -> Screen:
        return self.seen.screen

    @property
    def inputs(self) -> tuple[Sent, ...]:
        own = (Sent(self.sent, self.before, self.seen, self.waited),) if self.sent else ()
        return (*self.detours, *own)


@dataclass(frozen=True)
class Playback:
    outcomes: tuple[Outcome, ...]
    """One for each command that was reached."""

    @property
    def sent(self) -> list[Sent]:
        return [each for outcome in self.outcomes for each in outcome.inputs]

    @property
    def diverged(self) -> bool:
        return any(outcome.sent is None for outcome in self.outcomes)

    @property
    def probes(self) -> frozenset[int]:
        return frozenset().union(*(each.seen.probes for each in self.sent))

    @property
    def crashes(self) -> list[Crash]:
        return [crash for each in self.sent for crash in each.seen.crashes]

    def as_it_went(self) -> list[Outcome]:
        """Every input that was sent, each with a command that asks for just that again."""
        steps = []
        for outcome in self.outcomes:
            for each in outcome.inputs:
                number = 0 if each.purpose else outcome.command.number
                command = Command(each.action, number, each.before, each.seen.screen, each.waited)
                steps.append(Outcome(command, each.action, each.before, each.seen, each.waited))
        return steps


def commands_of(outcomes: Iterable[Outcome]) -> list[Command]:
    return [outcome.command for outcome in outcomes]


def rank_of(steps: Sequence[Outcome]) -> tuple[bool, int]:
    """Lower is better. Steps without an upgrade come first, since they say that it is not to blame."""
    return any(step.command.upgrades for step in steps), len(steps)


def recorded(run: RunFolder) -> list[Outcome]:
    """The trace without its refused inputs and its screenshots. This blocks while it reads every screen."""
    screens: dict[str, Screen] = {}
    outcomes = []
    before = None
    for entry in run.trace():
        if entry.screen not in screens:
            screens[entry.screen] = run.screen(entry)
        screen = screens[entry.screen]
        # An app that would not start was installed all the same.
        if entry.refusal is None or isinstance(entry.input, Install):
            command = Command(entry.input, entry.action, before, screen, entry.waited_seconds)
            seen = Observation(screen, None, frozenset(entry.ran), tuple(run.crashes(entry)))
            outcomes.append(Outcome(command, entry.input, before, seen, entry.waited_seconds))
        before = screen
    return outcomes


def episodes(outcomes: Sequence[Outcome]) -> list[list[Outcome]]:
    """Each starts with an install that keeps no data, so it can be replayed by itself."""
    found: list[list[Outcome]] = []
    for outcome in outcomes:
        action = outcome.command.action
        if isinstance(action, Install) and not action.keep_data:
            found.append([outcome])
        elif found:
            found[-1].append(outcome)
        elif isinstance(action, Launch | Install):
            found.append(
                [replace(outcome, command=replace(outcome.command, action=FRESH_INSTALL), sent=FRESH_INSTALL)]
            )
    return found


def upgrade_index(steps: Sequence[Command]) -> int:
    """Where the new version takes over. The steps before that only make data on the base."""
    installs = (
        index for index, command in enumerate(steps) if getattr(command.action, "version", None) == "new"
    )
    return next(installs, len(steps))
