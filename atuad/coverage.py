"""What each probe in an instrumented app stands for, and which of them a run has hit.

A target method has one probe for each block: a stretch of instructions that run together or not at all.
Blocks do not overlap, so instruction counts add up. The app's other methods have one probe, on entry,
which says that the method ran and stands for no instructions.

R8 merges unrelated lambdas into one method, with a *case* for each. There, each of the app's cases has
a probe on its entry, and only the blocks of the changed cases count.
"""

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from atuad.errors import DeviceError, InputError

FORMAT = 1


def case_name(method: str, number: int) -> str:
    """For the part of a method that serves one of the classes which R8 has merged into one."""
    return f"{method}#{number}"


class CasePart(msgspec.Struct, frozen=True):
    """One of the app's cases in a merged method. Places count instructions as `Probe.first` does."""

    number: int
    entry: int
    changed: tuple[int, ...] = ()
    """All of its places, if it is a target."""


Cases = Mapping[str, tuple[CasePart, ...]]
"""By the method's descriptor."""


class Probe(msgspec.Struct, frozen=True, gc=False):
    method: str
    first: int = 0
    """The block's place among the method's instructions, counted from 0 without `nop` and data tables."""
    count: int = 0
    """The block's length in instructions; 0 for an entry probe."""
    lines: tuple[int, ...] = ()
    """Source lines, as the dex file has them. Empty when it has none."""
    case: int | None = None
    """The case that begins here."""

    @property
    def instructions(self) -> range:
        return range(self.first, self.first + self.count)


class _Header(msgspec.Struct):
    format: int


class _StoredMap(_Header):
    build: str
    targets: dict[str, int]
    probes: list[tuple[str, list[tuple[int, int, tuple[int, ...]]]]]
    unprobed: dict[str, str]
    cases: dict[int, int] = {}
    """By the probe's id."""


@dataclass(frozen=True)
class ProbeMap:
    build: str
    """Names this set of probes. The app sends it on connecting, which exposes a stale install."""
    targets: Mapping[str, int]
    """Each target's number of instructions, also when it could not be probed."""
    probes: tuple[Probe, ...] = field(repr=False)
    """A probe's id is its index."""
    unprobed: Mapping[str, str] = field(default_factory=dict)
    """The methods that were left as they are, each with the reason. They never show as covered."""

    def names_of(self, probe_ids: Iterable[int]) -> frozenset[str]:
        """The methods and cases that ran. A target does not run through its unchanged cases."""
        probes = [self.probes[each] for each in probe_ids]
        methods = (each.method for each in probes if each.count or each.method not in self.targets)
        cases = (case_name(each.method, each.case) for each in probes if each.case is not None)
        return frozenset(methods).union(cases)

    def save(self, path: Path) -> None:
        by_method = [
            (method, [(probe.first, probe.count, probe.lines) for probe in probes])
            for method, probes in itertools.groupby(self.probes, lambda probe: probe.method)
        ]
        cases = {at: probe.case for at, probe in enumerate(self.probes) if probe.case is not None}
        stored = _StoredMap(FORMAT, self.build, dict(self.targets), by_method, dict(self.unprobed), cases)
        path.write_bytes(msgspec.json.encode(stored))

    @classmethod
    def load(cls, path: Path) -> "ProbeMap":
        try:
            data = path.read_bytes()
            version = msgspec.json.decode(data, type=_Header).format
            if version != FORMAT:
                raise InputError(f"{path} is a probe map of format {version}; this atuad reads {FORMAT}")
            stored = msgspec.json.decode(data, type=_StoredMap)
        except OSError as error:
            raise InputError(f"cannot read the probe map {path}: {error.strerror}") from error
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise InputError(f"{path} is not a probe map: {error}") from error
        listed = ((method, block) for method, blocks in stored.probes for block in blocks)
        probes = tuple(
            Probe(method, *block, stored.cases.get(at)) for at, (method, block) in enumerate(listed)
        )
        return cls(stored.build, stored.targets, probes, stored.unprobed)


@dataclass(frozen=True)
class Gain:
    """What one batch of hits, usually one action's, added to a run."""

    ran: frozenset[str]
    """Every method and case that ran, target or not, for the first time or not."""
    methods: tuple[str, ...]
    """The targets that ran for the first time."""
    instructions: Mapping[str, int]
    """For each target that gained some, the number of instructions that ran for the first time."""
    probes: tuple[int, ...]
    """The probes that were hit for the first time, entry probes too."""

    @property
    def instruction_count(self) -> int:
        return sum(self.instructions.values())


@dataclass(frozen=True)
class MethodCoverage:
    instructions: int
    covered: int


@dataclass(frozen=True)
class Totals:
    methods: int
    instructions: int


class Coverage:
    """The probes hit so far in a run, across restarts and processes of the app."""

    def __init__(self, probe_map: ProbeMap) -> None:
        self.probe_map = probe_map
        self._hit: set[int] = set()
        self._covered: Counter[str] = Counter()

    def add(self, probe_ids: Iterable[int]) -> Gain:
        """Record hits. An id that this build lacks is a `DeviceError`, and then nothing is recorded."""
        probes = self.probe_map.probes
        ids = sorted(set(probe_ids))
        for extreme in ids[:1] + ids[-1:]:
            if not 0 <= extreme < len(probes):
                raise DeviceError(f"the app reported probe {extreme}, but its build has {len(probes)} probes")
        fresh = tuple(probe_id for probe_id in ids if probe_id not in self._hit)
        gained: Counter[str] = Counter()
        for probe in (probes[probe_id] for probe_id in fresh):
            if probe.count:
                gained[probe.method] += probe.count
        first_runs = tuple(method for method in gained if method not in self._covered)
        self._hit.update(fresh)
        self._covered.update(gained)
        return Gain(self.probe_map.names_of(ids), first_runs, dict(gained), fresh)

    @property
    def hit_probes(self) -> frozenset[int]:
        return frozenset(self._hit)

    @property
    def updated(self) -> Totals:
        """All that there is to cover."""
        return Totals(len(self.probe_map.targets), sum(self.probe_map.targets.values()))

    @property
    def covered(self) -> Totals:
        return Totals(len(self._covered), self._covered.total())

    def method(self, target: str) -> MethodCoverage:
        return MethodCoverage(self.probe_map.targets[target], self._covered[target])

    def methods(self) -> dict[str, MethodCoverage]:
        """Every target, covered or not."""
        return {target: self.method(target) for target in self.probe_map.targets}
