"""The geometry of the chart of coverage over time. Coordinates are percentages of the plot."""

from dataclasses import dataclass
from itertools import groupby, pairwise

from atuad.report import words
from atuad.report.run import Run

MAX_TICKS = 6
STRIP = 3  # a phase reaches below the axis, so that it shows while nothing is covered
_TICK_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)


@dataclass(frozen=True)
class Timeline:
    areas: list[tuple[str, str]]
    """For each phase, its name and an SVG path of the area under the curve while it lasted."""
    curve: str
    ticks: list[tuple[float, str]]
    findings: list[tuple[float, float, int]]
    """Where each first showed, and its number."""


def timeline(run: Run) -> Timeline:
    duration = max(run.trace[-1].seconds, 1)
    points: list[tuple[float, float]] = [(0, 100)]  # the start, and then one for each action
    covered = 0
    for entry in run.trace:
        covered += sum(entry.covered.instructions.values())
        share = covered / (run.result.updated.instructions or 1)
        points.append((round(100 * entry.seconds / duration, 2), round(100 - 100 * share, 2)))

    areas: dict[str, str] = {}
    start = 0
    for phase, entries in groupby(run.trace, lambda entry: entry.phase):
        end = start + len(list(entries))
        areas[phase] = (
            areas.get(phase, "") + f"{_steps(points[start : end + 1])}V{100 + STRIP}H{points[start][0]}Z"
        )
        start = end

    hours = 3600 * (int(duration) // (3600 * MAX_TICKS) + 1)
    step = next((each for each in _TICK_SECONDS if duration / each <= MAX_TICKS), hours)
    return Timeline(
        list(areas.items()),
        _steps(points),
        [(round(100 * at / duration, 2), words.clock(at)) for at in range(0, int(duration) + 1, step)],
        [
            (*points[finding.action], number)
            for number, finding in enumerate(run.findings, 1)
            if 0 < finding.action < len(points)
        ],
    )


def _steps(points: list[tuple[float, float]]) -> str:
    """A staircase. Only the points at which it rises are written."""
    rises = (f"H{x}V{y}" for (_, before), (x, y) in pairwise(points) if y != before)
    return f"M{points[0][0]} {points[0][1]}{''.join(rises)}H{points[-1][0]}"
