"""What all sources of advice have in common."""

from collections.abc import Sequence

from atuad.explore.guided.pages import Move
from atuad.explore.step import Step


class Adviser:
    def prepare(self) -> None:
        """Called before each choice."""

    def worth(self, move: Move) -> float:
        """The instructions that the move may be expected to gain, if it were tried now."""
        raise NotImplementedError

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        """Called after each move, whatever it was made for."""
