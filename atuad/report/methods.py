"""The target methods by class, each with its coverage and, if some of it did not run, the reason."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from atuad.report.misses import Miss, Misses
from atuad.report.run import Run


@dataclass(frozen=True)
class MethodRow:
    signature: str
    instructions: int
    covered: int
    first_action: int | None
    miss: Miss | None
    missed_lines: str
    """Of a method that ran in part, as in `12-14, 20`."""


@dataclass(frozen=True)
class ClassRow:
    name: str
    methods: list[MethodRow]

    @property
    def instructions(self) -> int:
        return sum(method.instructions for method in self.methods)

    @property
    def covered(self) -> int:
        return sum(method.covered for method in self.methods)


def methods_by_class(run: Run) -> list[ClassRow]:
    """The classes with the most code left to run come first. Inner classes go with their outer one."""
    misses = Misses(run)
    first_actions = {method: entry.action for entry in run.trace for method in entry.covered.methods}
    missed_lines: defaultdict[str, set[int]] = defaultdict(set)
    for index, probe in enumerate(run.probes.probes):
        if probe.count and index not in run.hit_probes:
            missed_lines[probe.method].update(run.names.own_lines(probe.method, probe.lines))
    classes = defaultdict(list)
    for descriptor, coverage in run.result.methods.items():
        method = run.names.method(descriptor)
        classes[method.outer_class].append(
            MethodRow(
                method.within_outer_class,
                coverage.instructions,
                coverage.covered,
                first_actions.get(descriptor),
                misses.explain(descriptor) if coverage.covered < coverage.instructions else None,
                _ranges(missed_lines[descriptor]) if coverage.covered else "",
            )
        )
    rows = [ClassRow(name, sorted(methods, key=_least_run_first)) for name, methods in classes.items()]
    return sorted(rows, key=lambda row: (row.covered - row.instructions, row.name))


def _least_run_first(method: MethodRow) -> tuple[bool, bool, str]:
    return method.covered > 0, method.miss is None, method.signature


def _ranges(lines: Iterable[int]) -> str:
    runs = groupby(enumerate(sorted(lines)), lambda pair: pair[1] - pair[0])
    spans = ([line for _, line in run] for _, run in runs)
    return ", ".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)
