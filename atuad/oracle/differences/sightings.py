"""Reads two playbacks of the same steps side by side.

Once one side has done something that the other has not, their data may differ for good, and every later
screen may show it. From there on the two have drifted. What is then seen may be a knock-on effect, and
counts only if other steps show it too.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from atuad.oracle.screens.deltas import deltas
from atuad.oracle.screens.symptoms import Symptom, Symptoms
from atuad.replay.alignment import same_place
from atuad.replay.elements import view_of
from atuad.replay.script import Outcome, upgrade_index


@dataclass(frozen=True)
class Pair:
    """One command on both versions."""

    new: Outcome
    old: Outcome

    @property
    def is_shared(self) -> bool:
        return self.new.sent is not None and self.old.sent is not None

    @property
    def is_comparable(self) -> bool:
        return self.is_shared and not (self.new.seen.crashes or self.old.seen.crashes)


@dataclass(frozen=True)
class Sighting:
    index: int
    symptom: Symptom
    is_independent: bool
    """It is no knock-on effect of anything earlier in these steps."""


def paired(new: Sequence[Outcome], old: Sequence[Outcome]) -> list[Pair]:
    """Of two playbacks of one script, for as far as both went."""
    return [Pair(*each) for each in zip(new, old, strict=False)]


def excursions(pairs: Sequence[Pair]) -> set[int]:
    """The numbers of the steps that start at a widget which the base lacks, up to where it can follow again.

    Not among them are steps through a window that only the new version puts in the way, such as a greeting:
    it cannot do without those.
    """
    found: set[int] = set()
    in_step = True
    for pair in pairs:
        if pair.is_shared:
            in_step = same_place(pair.new.screen, pair.old.screen)
        elif in_step:
            found.add(pair.new.command.number)
        else:
            in_step = same_place(pair.new.screen, pair.old.screen)
    return found


def sightings(pairs: Sequence[Pair], symptoms: Symptoms, *, direct: bool = False) -> Iterator[Sighting]:
    """`direct` says that the steps do nothing but go somewhere, so a window in the way changes no data."""
    first = upgrade_index([pair.new.command for pair in pairs])
    strays = excursions(pairs)
    places: set[Hashable] = set()
    known: set[str] = set()
    drifted = is_arriving = False
    for index, pair in enumerate(pairs):
        is_arriving |= pair.new.command.starts_app
        if not pair.is_shared:
            drifted |= pair.new.command.number in strays or not (direct or is_arriving)
        elif not pair.is_comparable:
            drifted |= bool(pair.new.seen.crashes) != bool(pair.old.seen.crashes)
        else:
            found = deltas(pair.old.screen, pair.new.screen)
            place = view_of(pair.new.screen).place
            shown = [each for each in map(symptoms.of, found) if each] if index >= first else []
            yield from (Sighting(index, each, each.is_rewording or not drifted) for each in shown)
            if any(delta.aspect == "window" for delta in found):
                drifted |= not (direct or is_arriving)
            else:
                is_arriving = False
            # Data that was equal and no longer is has changed. What differs at first sight is only shown so.
            changed = {each.id for each in shown if each.is_data or each.delta.of_row} - known
            drifted |= bool(changed) and place in places
            known |= changed
            places.add(place)
