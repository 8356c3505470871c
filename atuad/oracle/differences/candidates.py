"""The changes that the replay on the base has shown, and the evidence for each."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from atuad.oracle.differences.sightings import Pair, Sighting, sightings
from atuad.oracle.screens.symptoms import Symptom, Symptoms
from atuad.replay.script import Outcome, rank_of


@dataclass(frozen=True)
class Run:
    """One playback. It counts once as evidence, however many others it is compared with."""

    number: int
    outcomes: Sequence[Outcome]


@dataclass(frozen=True, eq=False)
class Reproduction:
    """Steps that both versions took, and the changes on the last screen."""

    pairs: Sequence[Pair]
    symptoms: Sequence[Symptom]

    @property
    def rank(self) -> tuple[bool, int]:
        return rank_of([pair.new for pair in self.pairs])


@dataclass(eq=False)
class Candidate:
    symptom: Symptom
    actions: dict[int, bool] = field(default_factory=dict)
    """The actions of the run that showed it, each with whether that sighting was independent."""
    reproduction: Reproduction | None = None
    """The shortest, of those in replays."""
    was_replayed: bool = False
    """The run was replayed as far as it. Short steps that do not show it may only lack the data."""
    _runs: dict[object, tuple[set[int], set[int]]] = field(default_factory=dict)

    @property
    def is_independent(self) -> bool:
        return any(self.actions.values())

    @property
    def is_confirmed(self) -> bool:
        """Each version showed its value several times. Its runs take turns, which no clock survives."""
        counts = (min(map(len, runs)) for runs in self._runs.values())
        return self.reproduction is not None and max(counts) >= self.symptom.samples

    def witness(self, symptom: Symptom, new: Run, old: Run) -> None:
        on_new, on_base = self._runs.setdefault(symptom.value, (set(), set()))
        on_new.add(new.number)
        on_base.add(old.number)


class Candidates:
    def __init__(self, symptoms: Symptoms, accepted: Collection[str]) -> None:
        self._symptoms = symptoms
        self._accepted_ids = frozenset(accepted)
        self._all: dict[str, Candidate] = {}
        self.accepted: set[str] = set()
        """The accepted changes that showed."""

    def unmasked(self) -> list[Candidate]:
        """In the order of the run, without those that have since been seen to vary by themselves."""
        return [each for each in self._all.values() if not self.is_masked(each)]

    def is_masked(self, candidate: Candidate) -> bool:
        shown = candidate.reproduction.symptoms if candidate.reproduction else ()
        examples = [each for each in shown if each.id == candidate.symptom.id] or [candidate.symptom]
        return not any(self._symptoms.of(each.delta) for each in examples)

    def add_base_replay(self, pairs: Sequence[Pair], new: Run, old: Run) -> None:
        """Take in an episode of the trace, with its replay on the base."""
        for sighting in sightings(pairs, self._symptoms):
            symptom = sighting.symptom
            if not self._accepted_ids.isdisjoint((symptom.id, symptom.wording_id)):
                self.accepted.add(symptom.id)
                continue
            candidate = self._all.setdefault(symptom.id, Candidate(symptom))
            candidate.actions[pairs[sighting.index].new.command.number] = sighting.is_independent
            candidate.witness(symptom, new, old)

    def add_trial(
        self, pairs: Sequence[Pair], new: Run, old: Run, *, direct: bool = False, is_shown: bool = True
    ) -> set[Candidate]:
        """Take in two replays. Gives the candidates that they show independently.

        Without `is_shown` they count as evidence, but lack the screenshots to show a finding with.
        """
        independent: dict[int, list[Sighting]] = {}
        for sighting in sightings(pairs, self._symptoms, direct=direct):
            if candidate := self._all.get(sighting.symptom.id):
                candidate.witness(sighting.symptom, new, old)
                if sighting.is_independent:
                    independent.setdefault(sighting.index, []).append(sighting)
        shown: set[Candidate] = set()
        for index, found in independent.items():
            if fresh := {self._all[each.symptom.id] for each in found} - shown:
                shown |= fresh
                reproduction = Reproduction(pairs[: index + 1], [each.symptom for each in found])
                for candidate in fresh if is_shown else ():
                    if candidate.reproduction is None or reproduction.rank < candidate.reproduction.rank:
                        candidate.reproduction = reproduction
        return shown
