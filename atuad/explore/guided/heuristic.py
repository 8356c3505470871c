"""The interface of the heuristics that `guided` adds up."""

from collections.abc import Sequence

from atuad.explore.guided.moves import Move
from atuad.explore.step import Step


class Heuristic:
    def prepare(self) -> None:
        """Called before each choice."""

    def expected_gain(self, move: Move) -> float:
        """The target instructions that the move may be expected to run for the first time, if made now."""
        raise NotImplementedError

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        """Called after each move, whatever it was made for."""
