"""Decides whether two pieces of obfuscated library code are the same piece.

Changes in libraries are not reported, so a call from the app counts as unchanged only if its callee
really is the one of before. Otherwise a call that now goes to a look-alike would pass unseen.
"""

from collections.abc import Hashable

from atuad.diff.build import Build, Routine
from atuad.diff.proof.equivalence import are_equivalent
from atuad.diff.symbols import Placeholder, masked, so_far

_TELLING_STRING_LENGTH = 12
_MAX_HELPERS = 12


def is_same_library_code(old_build: Build, old: Placeholder, new_build: Build, new: Placeholder) -> bool:
    first, second = old_build.declaring(old), new_build.declaring(new)
    if are_equivalent(first.program, second.program, so_far):
        return True
    if list(map(masked, first.outline)) == list(map(masked, second.outline)):
        return False  # the same steps to another end: siblings such as min and max
    # R8 may have inlined other helpers this time.
    marks = _marks_with_helpers(new_build, second)
    is_telling = any(isinstance(each, str) and len(each) > _TELLING_STRING_LENGTH for each in marks)
    return is_telling and marks == _marks_with_helpers(old_build, first)


def _marks_with_helpers(build: Build, routine: Routine) -> set[Hashable]:
    """The constants and platform calls of a method and of its static helpers, if these are few."""
    routines = [routine]
    for each in routines:
        called = (build.declaring(atom) for atom in each.mentions if atom.kind == "method")
        routines += dict.fromkeys(
            other for other in called if other.method.is_static and other not in routines
        )
        if len(routines) > _MAX_HELPERS:
            routines = [routine]
            break
    steps = [step for each in routines for step in each.program.steps]
    constants: set[Hashable] = {step.operand[0] for step in steps if step.op == "const"}
    return constants | {
        step.operand for step in steps if step.op == "call" and masked(step.operand) == step.operand
    }
