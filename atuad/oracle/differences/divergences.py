"""Says where a single replay parted from its recording. Nothing here is confirmed, so none is a finding."""

import itertools
from collections.abc import Collection, Iterator, Sequence

from msgspec.structs import replace

from atuad.oracle.differences.describing import change_of
from atuad.oracle.screens.deltas import deltas
from atuad.oracle.screens.noise import Noise, mask_name
from atuad.oracle.screens.symptoms import Symptoms
from atuad.replay.script import Outcome
from atuad.runfolder import AppVersion
from atuad.runfolder.replay import Divergence


def divergences(
    recorded: Sequence[Outcome],
    replayed: Sequence[Outcome],
    versions: tuple[AppVersion, AppVersion],
    masked: Collection[str],
) -> list[Divergence]:
    """A change that stays on the screen is given once, and so is a stretch of steps that were not taken."""
    symptoms = Symptoms(recorded, replayed, (each.command.action for each in recorded), versions, Noise())
    numbers = itertools.accumulate(len(each.inputs) for each in replayed)
    found: list[Divergence] = []
    known: set[str] = set()
    was_taken = True
    for before, now, number in zip(recorded, replayed, numbers, strict=False):
        here = Divergence(
            kind="not_taken", step=before.command.number, action=number, reason=now.trouble or ""
        )
        if now.sent:
            found += _of_taken_step(here, before, now, symptoms, known, masked)
        elif was_taken:
            found.append(here)
        else:
            found[-1] = replace(found[-1], steps=found[-1].steps + 1)
        was_taken = now.sent is not None
    return found


def _of_taken_step(
    here: Divergence,
    before: Outcome,
    now: Outcome,
    symptoms: Symptoms,
    known: set[str],
    masked: Collection[str],
) -> Iterator[Divergence]:
    if now.seen.crashes and not before.seen.crashes:
        yield replace(here, kind="crash", reason=f"it ended in {now.seen.crashes[0].title}")
    elif before.seen.crashes and not now.seen.crashes:
        yield replace(here, kind="no_crash", reason=f"it did not end in {before.seen.crashes[0].title}")
    elif not now.seen.crashes:
        steady = (
            each
            for each in deltas(before.screen, now.screen)
            if mask_name(each.window, each.slot) not in masked
        )
        if changes := [change_of(each) for each in map(symptoms.of, steady) if each and each.id not in known]:
            known.update(each.id for each in changes)
            more = f", and {len(changes) - 1} more" if len(changes) > 1 else ""
            reason = f"{changes[0].window}: {changes[0].summary}{more}"
            yield replace(here, kind="screen", reason=reason, changes=tuple(changes))
