"""Counts what replaying costs. It is counted in actions, not seconds, so a busy machine finds the same."""

from collections.abc import Iterable

from atuad.replay.replayer import Replayer
from atuad.replay.script import Command

START_COST = 25  # starting the app takes about as long as this many other actions


def cost_of(commands: Iterable[Command]) -> int:
    return sum(START_COST if command.starts_app else 1 for command in commands)


class Allowance:
    """A share of the effort, counted from when it is made."""

    def __init__(self, replayer: Replayer, cost: float) -> None:
        self._replayer = replayer
        self._end = self._spent + cost

    @property
    def _spent(self) -> int:
        return self._replayer.actions + (START_COST - 1) * self._replayer.starts

    @property
    def left(self) -> float:
        return 0 if self._replayer.is_out_of_time else max(0, self._end - self._spent)

    def share(self, fraction: float) -> "Allowance":
        return Allowance(self._replayer, self.left * fraction)

    def affords(self, commands: Iterable[Command], runs: int = 1) -> bool:
        return runs * cost_of(commands) <= self.left
