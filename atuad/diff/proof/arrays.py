"""Gives the three ways to compile `new T[] {a, b}` one form.

Compilers choose between a store for each element, a table of constants, and `filled-new-array`.
Until the array is first used nobody can see it, so it makes no difference when it is made.
"""

from collections.abc import Sequence

from atuad.diff.proof.steps import ENDS, NOP, Step, constant_sources, jump_targets
from atuad.diff.symbols import Atom

_FIRST_SPARE_REGISTER = 1 << 20
_SPARE_REGISTERS_PER_ARRAY = 1 << 20


def fold_array_literals(steps: list[Step]) -> None:
    """Rewrites in place to `filled-new-array`, or to `array-of` with the constants after the type."""
    starts = [index for index, step in enumerate(steps) if step.op == "new-array"]
    if starts:
        constants, joins = constant_sources(steps), jump_targets(steps)
        for start in reversed(starts):
            _fold(steps, start, constants, joins)


def _fold(
    steps: list[Step], start: int, constants: Sequence[tuple[Atom | None, ...]], joins: set[int]
) -> None:
    made, size = steps[start], constants[start][0]
    if not isinstance(size, int) or size < 0 or made.result is None:
        return
    stores: list[int] = []
    for index in range(start + 1, len(steps)):
        step = steps[index]
        if len(stores) == size or index in joins or step.targets or step.op in ENDS:
            break
        if step.op == "fill-array-data" and step.sources == (made.result,) and not stores:
            if len(step.operand) == size and step.handlers == made.handlers:
                steps[start] = NOP
                steps[index] = made._replace(op="array-of", sources=(), operand=made.operand + step.operand)
            return
        if step.op == "aput" and step.sources[1] == made.result != step.sources[0]:
            if constants[index][2] != len(stores) or step.handlers != made.handlers:
                return
            stores.append(index)
        elif made.result in step.sources or step.result == made.result:
            return
    if len(stores) != size:
        return
    spare = _FIRST_SPARE_REGISTER + start * _SPARE_REGISTERS_PER_ARRAY
    elements = [spare + position for position in range(size - 1)]
    for index, register in zip(stores, elements, strict=False):
        steps[index] = Step("move", register, steps[index].sources[:1])
    steps[start] = NOP
    last = stores[-1] if stores else start
    steps[last] = made._replace(op="filled-new-array", sources=(*elements, *steps[last].sources[:1]))
