"""Step 5 of the ATUA paper, as published. docs/paper.md gives the reading of each unclear place.

phases      what each of the three phases aims at, and how it exercises that
algorithm   Algorithm 1, which they share
targets     the target inputs and windows, and triggering one
scores      the formulas
"""

from atuad.device.actions import Launch
from atuad.explore.paper.algorithm import run_phase
from atuad.explore.paper.phases import PhaseOne, PhaseThree, PhaseTwo
from atuad.explore.paper.targets import Targets
from atuad.explore.step import Stop
from atuad.explore.walker import Walker

_HOUR_SECONDS = 3600


def default_scale_factor(budget_seconds: float) -> float:
    """The line through the paper's two settings: 1 for an hour, and 2 for five."""
    return max(1.0, 1 + (budget_seconds / _HOUR_SECONDS - 1) / 4)


async def explore_as_published(walker: Walker, scale_factor: float) -> None:
    walker.phase = PhaseOne.name
    await walker.send(Launch())
    targets = Targets(walker)
    for phase in (PhaseOne, PhaseTwo, PhaseThree):
        walker.phase = phase.name
        await run_phase(phase(walker, targets, scale_factor))
    raise Stop("all_covered")
