"""The default diff: a method has changed unless it provably does what its partner in the base did."""

from atuad.apk import Access
from atuad.diff.build import Build, Routine
from atuad.diff.matching import Matching
from atuad.diff.proof.equivalence import are_equivalent
from atuad.diff.proof.glue import is_glue
from atuad.diff.proof.statics import stated_value
from atuad.diff.symbols import Atom, Atoms, exact
from atuad.diff.update import MethodChanges

_INITIALISER = "<clinit>()V"


def compare_builds(old: Build, new: Build, matching: Matching) -> MethodChanges:
    changes = MethodChanges()
    revalued = _revalued_fields(old, new, matching)
    # A new value that no code stores shows only in the methods that read it.
    unstored = revalued.difference(*(each.stored_values for each in _own_routines(new)))
    for routine in _own_routines(new):
        partner = matching.partners.get(routine)
        if partner is None:
            if not _is_mere_scaffolding(new, routine, revalued):
                changes.new.append(routine.method.descriptor)
        elif (
            not are_equivalent(partner.program, routine.program, exact)
            or not revalued.isdisjoint(routine.stored_values)
            or (
                unstored
                and any(step.op == "sget" and step.operand in unstored for step in routine.program.steps)
            )
        ):
            changes.modified.append(routine.method.descriptor)
    for routine in _own_routines(old):
        if partner := matching.partners.get(routine):
            changes.partners[routine.method.descriptor] = partner.method.descriptor
        elif not _is_mere_scaffolding(old, routine, set()):
            changes.removed.append(routine.method.descriptor)
    return changes


def _own_routines(build: Build) -> list[Routine]:
    return [
        each for owner in build.own.classes for each in build.routines(owner) if build.own.has(each.method)
    ]


def _is_mere_scaffolding(build: Build, routine: Routine, revalued: set[Atoms]) -> bool:
    """Whether a method that only one version has comes from the compiler and not from an edit."""
    method = routine.method
    if method.name == "<clinit>" and all(
        step.op in ("const", "nop", "return") for step in routine.program.steps
    ):
        return revalued.isdisjoint(routine.stored_values)
    return is_glue(method, build.symbols.original_name(method))


def _revalued_fields(old: Build, new: Build, matching: Matching) -> set[Atoms]:
    """The new version's static fields that start with another constant than in the base, or are new."""
    revalued = set()
    for descriptor in new.own.classes:
        partner = matching.classes.get(descriptor)
        before = (
            {exact(field): value for field, value in _initial_values(old, partner).items()} if partner else {}
        )
        after = _initial_values(new, descriptor)
        revalued |= {field for field, value in after.items() if before.get(exact(field)) != value}
    return revalued


def _initial_values(build: Build, descriptor: str) -> dict[Atoms, Atom]:
    found, symbols = build.classes[descriptor], build.symbols
    statics = (field for field in found.fields if field.access & Access.STATIC)
    values = {symbols.field(field.ref): stated_value(field, symbols) for field in statics}
    if initialiser := found.methods.get(_INITIALISER):
        values |= build.routine(initialiser).stored_values
    return values
