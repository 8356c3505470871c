"""Pairs of programs in the shapes that dexers give them. Register 9 is the parameter."""

import pytest

from atuad.diff.proof.equivalence import Program, are_equivalent
from atuad.diff.proof.steps import Step
from atuad.diff.symbols import exact

RETURN = Step("return")


def const(register, value):
    return Step("const", register, (), (value,))


def call(name, *sources, **more):
    return Step("call", None, sources, (name,), **more)


def load(register, **more):
    return Step("iget", register, (9,), ("field",), **more)


def jump(op, source, value, target):
    return Step(op, None, (source,), (value,), (target,))


def loop(counter, *, passes, step=1):
    """Counts up. Passes either the counter, or a copy that was made before the loop."""
    return [
        const(counter, 0),
        Step("move", 5, (counter,)),
        call("use", passes),
        Step("add-int", counter, (counter,), (step,)),
        Step("if-lt", None, (counter, 9), (), (2,)),
        RETURN,
    ]


def api_check(level):
    return [Step("api-level", 0, (), (21,)), jump("if-lt", 0, level, 3), call("modern"), RETURN]


def negated_by_branch(type_):
    return [
        Step("call", 0, (), ("ask", type_)),
        const(1, 0),
        jump("if-ne", 0, 0, 4),
        const(1, 1),
        call("use", 1),
        RETURN,
    ]


def negated_by_xor(type_):
    return [Step("call", 0, (), ("ask", type_)), Step("xor-int", 0, (0,), (1,)), call("use", 0), RETURN]


SAME = {
    "inverted test, shared tail": (
        [jump("if-eq", 9, 0, 3), call("a"), RETURN, call("b"), RETURN],
        [jump("if-ne", 9, 0, 3), call("b"), Step("goto", targets=(4,)), call("a"), RETURN],
    ),
    "switch and chain of tests": (
        [Step("switch", None, (9,), (1, 2), (2, 4)), RETURN, call("a"), RETURN, call("b"), RETURN],
        [jump("if-eq", 9, 2, 4), jump("if-ne", 9, 1, 3), call("a"), RETURN, call("b"), RETURN],
    ),
    "negation as a branch and as arithmetic": (negated_by_branch("Z"), negated_by_xor("Z")),
    "registers of a loop": (loop(0, passes=0), loop(1, passes=1)),
    "repeated load": ([load(0), load(1), call("use", 0, 1), RETURN], [load(0), call("use", 0, 0), RETURN]),
    "check for an API level that every device has": (api_check(21), [call("modern"), RETURN]),
}
DIFFERENT = {
    "value of the first round only": (loop(0, passes=0), loop(1, passes=5)),
    "negation of a number that is no boolean": (negated_by_branch("I"), negated_by_xor("I")),
    "step of a loop": (loop(0, passes=0), loop(1, passes=1, step=2)),
    "load after a call": (
        [load(0), call("change"), load(1), call("use", 1), RETURN],
        [load(0), call("change"), call("use", 0), RETURN],
    ),
    "load after a store through another object": (
        [load(0), Step("iput", None, (9, 0), ("field",)), load(1), call("use", 1), RETURN],
        [load(0), Step("iput", None, (9, 0), ("field",)), call("use", 0), RETURN],
    ),
    "repeated volatile load": (
        [load(0, sharing="volatile"), load(1, sharing="volatile"), call("use", 0, 1), RETURN],
        [load(0, sharing="volatile"), call("use", 0, 0), RETURN],
    ),
    "handler": ([call("a", handlers=((("Error",), 1),)), RETURN], [call("a"), RETURN]),
    "less and less or equal": (
        [jump("if-lt", 9, 4, 2), call("a"), RETURN],
        [const(0, 4), Step("if-le", None, (9, 0), (), (3,)), call("a"), RETURN],
    ),
    "division that may throw": ([Step("div-int", 0, (9, 9)), RETURN], [RETURN]),
    "check for an API level that some devices lack": (api_check(22), [call("modern"), RETURN]),
    "endless loop": ([Step("goto", targets=(0,))], [RETURN, RETURN]),
}


def compare(old, new):
    return are_equivalent(Program(old, [9]), Program(new, [9]), exact)


@pytest.mark.parametrize("case", SAME)
def test_shapes_of_one_program_are_equivalent(case):
    old, new = SAME[case]
    assert compare(old, new)
    assert compare(new, old)


@pytest.mark.parametrize("case", DIFFERENT)
def test_programs_that_can_behave_differently_are_not(case):
    old, new = DIFFERENT[case]
    assert not compare(old, new)
    assert not compare(new, old)
