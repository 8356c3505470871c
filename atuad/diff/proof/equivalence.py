"""Proves that two methods do the same.

Hashing a normal form fails here, because dexers differ in the shape of the code: they order blocks
differently, invert tests, share or repeat tails, and load constants early or late. So both methods
are run side by side on symbolic values. They are the same if, on every path, they perform the same
effects on the same values under the same handlers, and branch on the same questions.

Where paths meet, the registers are generalised: those that differ between visits become unknowns,
one for each pair of differing values, so what is equal on every visit stays equal. The run goes on
from there until nothing changes. Whatever cannot be proved counts as a difference.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

from atuad.diff.proof.machine import Machine, OutOfFuel, Spelling, State
from atuad.diff.proof.memory import Registers, forget_what_may_change
from atuad.diff.proof.steps import CAUGHT, ENDS, Step, successors
from atuad.diff.proof.values import Values
from atuad.diff.symbols import Atoms

_Pair = tuple[State, State]


@dataclass(frozen=True)
class Program:
    steps: Sequence[Step]
    parameters: Sequence[int]
    parameter_types: tuple[Atoms, ...] = ()
    has_leftovers: bool = False
    """Rewriting has left constants in it that nothing uses."""


def are_equivalent(old: Program, new: Program, spell: Spelling) -> bool:
    if len(old.parameters) != len(new.parameters):
        return False
    if _has_same_layout(old, new) and _has_same_types(old, new, spell):
        pairs = enumerate(zip(old.steps, new.steps, strict=True))
        different = [at for at, (first, second) in pairs if not _same_step(first, second, spell)]
        if not new.has_leftovers:
            # No dexer's whim changes only an operand, so that is an edit even if it has no effect.
            return not different
        if all(_loads_in_vain(old.steps, at) and new.steps[at].op == "const" for at in different):
            return True
    if _only_swaps_arguments(old, new, spell):
        return False
    try:
        return _Comparison(old, new, spell).run()
    except OutOfFuel:
        return False


def _has_same_types(old: Program | Step, new: Program | Step, spell: Spelling) -> bool:
    """False if their order differs. Then the same registers hold other arguments."""
    places = range(len(old.parameter_types))
    return _in_new_order(places, old.parameter_types, new.parameter_types, spell) == list(places)


def _loads_in_vain(steps: Sequence[Step], load: int) -> bool:
    """Whether it is a constant that nothing reads."""
    register, seen, pending = steps[load].result, set(), [load + 1]
    while pending and steps[load].op == "const":
        if (index := pending.pop()) not in seen and index < len(steps):
            seen.add(index)
            if register in steps[index].sources:
                return False
            pending += (target for _, target in steps[index].handlers)
            if steps[index].result != register:
                pending += successors(steps, index)
    return steps[load].op == "const"


def _has_same_layout(old: Program, new: Program) -> bool:
    return (
        len(old.steps) == len(new.steps)
        and old.parameters == new.parameters
        and all(
            first.result == second.result
            and first.sources == second.sources
            and (first.op == second.op or first.op[:3] == second.op[:3] == "if-")
            and (first.op != "switch" or first == second)
            and len(first.handlers) == len(second.handlers)
            for first, second in zip(old.steps, new.steps, strict=True)
        )
    )


def _only_swaps_arguments(old: Program, new: Program, spell: Spelling) -> bool:
    """That too is an edit, even where the two arguments happen to be equal."""
    if len(old.steps) != len(new.steps) or new.parameter_types:
        return False
    pairs = list(zip(old.steps, new.steps, strict=True))
    swapped = [(first, second) for first, second in pairs if first.sources != second.sources]
    return (
        len(swapped) == 1
        and swapped[0][0].op.startswith("call")
        and sorted(swapped[0][0].sources) == sorted(swapped[0][1].sources)
        and all(first.result == second.result and _same_step(first, second, spell) for first, second in pairs)
    )


def _same_step(old: Step, new: Step, spell: Spelling) -> bool:
    if old == new:
        return True
    old_handlers, new_handlers = ([(spell(type_), at) for type_, at in each.handlers] for each in (old, new))
    same_flow = old.op == new.op and old.targets == new.targets and old_handlers == new_handlers
    return same_flow and spell(old.operand) == spell(new.operand) and _has_same_types(old, new, spell)


@dataclass
class _Meeting:
    """What is known each time that both methods arrive at one pair of positions."""

    registers: tuple[Registers, Registers]
    unknowns: set[int] = field(default_factory=set)

    def absorb(self, arrival: _Pair, values: Values) -> bool:
        """Generalises to cover this arrival too. False if it was covered already."""
        pairs = {
            (value, state.registers.get(register))
            for known, state in zip(self.registers, arrival, strict=True)
            for register, value in known.items()
        }
        consistent = len({known for known, _ in pairs}) == len(pairs)
        if consistent and all(
            each == known or (known in self.unknowns and each is not None) for known, each in pairs
        ):
            return False
        general = {
            (known, each): known if known == each and known not in self.unknowns else values.unknown()
            for known, each in pairs
        }
        self.unknowns = {value for (known, _), value in general.items() if value != known}
        for known, state in zip(self.registers, arrival, strict=True):
            for register in list(known):
                if register in state.registers:
                    known[register] = general[known[register], state.registers[register]]
                else:
                    del known[register]
        return True


def _in_new_order(
    items: Sequence[int], old_types: Sequence[Atoms], new_types: Sequence[Atoms], spell: Spelling
) -> list[int]:
    """R8 sorts a method's parameters by type, keeping the order among those of one type.

    It may also narrow a type in just one build. Such parameters take the places that are left.
    """
    if old_types == new_types or not len(items) == len(old_types) == len(new_types):
        return list(items)
    left = dict(enumerate(map(spell, old_types)))
    places = []
    for type_ in map(spell, new_types):
        places.append(place := next((at for at, each in left.items() if each == type_), None))
        left.pop(-1 if place is None else place, None)
    others = iter(left)
    return [items[next(others) if place is None else place] for place in places]


def _copy(state: State) -> State:
    return State(state.position, dict(state.registers))


def _handling(state: State, handler: int, exception: int) -> State:
    registers = state.registers | {CAUGHT: exception}
    forget_what_may_change(registers)
    return State(handler, registers)


class _Comparison:
    def __init__(self, old: Program, new: Program, spell: Spelling) -> None:
        self._spell = spell
        self._values = values = Values()
        self._old, self._new = Machine(old.steps, values, spell), Machine(new.steps, values, spell)
        self._meetings: dict[tuple[int, int], _Meeting] = {}
        self._waiting: list[tuple[int, int]] = []
        arguments = [values.unknown() for _ in old.parameters]
        registers = _in_new_order(old.parameters, old.parameter_types, new.parameter_types, spell)
        first, second = (
            State(0, dict(zip(each, arguments, strict=True))) for each in (registers, new.parameters)
        )
        self._paths: list[_Pair] = [(first, second)]

    def run(self) -> bool:
        """Paths run until they meet others. Meetings resume in code order, so most are resumed once."""
        while self._paths or self._waiting:
            if self._paths:
                pair = self._advance(*self._paths.pop())
                if pair is None:
                    continue
            else:
                positions = heapq.heappop(self._waiting)
                old, new = self._meetings[positions].registers
                pair = State(positions[0], dict(old)), State(positions[1], dict(new))
            if not self._compare(*pair):
                return False
        return True

    def _advance(self, old: State, new: State) -> _Pair | None:
        self._old.passed_join = self._new.passed_join = False
        pair = self._old.settle(old), self._new.settle(new)
        if not (self._old.passed_join or self._new.passed_join):
            return pair
        positions = pair[0].position, pair[1].position
        if positions not in self._meetings:
            self._meetings[positions] = _Meeting((pair[0].registers, pair[1].registers))
        elif not self._meetings[positions].absorb(pair, self._values):
            return None
        if positions not in self._waiting:
            heapq.heappush(self._waiting, positions)
        return None

    def _compare(self, old: State, new: State) -> bool:
        if self._split_on_boolean(old, new):
            return True
        if self._old.is_branch(old) and self._new.is_branch(new):
            return self._compare_branches(old, new)
        old_step, new_step = self._old.steps[old.position], self._new.steps[new.position]
        types = old_step.parameter_types, new_step.parameter_types
        old_arguments = _in_new_order(self._old.arguments(old), *types, self._spell)
        if self._effect(old_step, old_arguments) != self._effect(new_step, self._new.arguments(new)):
            return False
        if old_step.op != "return":
            for (_, old_target), (_, new_target) in zip(old_step.handlers, new_step.handlers, strict=True):
                caught = self._values.unknown()
                self._paths.append((_handling(old, old_target, caught), _handling(new, new_target, caught)))
        if old_step.op not in ENDS:
            result = self._values.unknown()
            self._paths.append((self._old.perform(old, result), self._new.perform(new, result)))
        return True

    def _split_on_boolean(self, old: State, new: State) -> bool:
        """One dexer branches on a boolean where another computes with it: `b ? 0 : 1` and `b ^ 1`."""
        sides = ((self._old, old), (self._new, new))
        branching = [(machine, state) for machine, state in sides if machine.is_branch(state)]
        if len(branching) != 1:
            return False
        kind, tested, *_ = branching[0][0].choice(branching[0][1]).question
        if kind != "which" or not isinstance(tested, int) or tested not in self._values.booleans:
            return False
        for constant in map(self._values.constant, (0, 1)):
            self._paths.append((self._given(old, tested, constant), self._given(new, tested, constant)))
        return True

    def _given(self, state: State, known: int, constant: int) -> State:
        registers = {at: self._values.given(value, known, constant) for at, value in state.registers.items()}
        return State(state.position, registers)

    def _effect(self, step: Step, arguments: list[int]) -> tuple[object, ...]:
        op, operand = step.op, self._spell(step.operand)
        if op == "filled-new-array" and all(each in self._values.constants for each in arguments):
            op, operand, arguments = "array-of", (*operand, *map(self._values.constants.get, arguments)), []
        caught = [] if op == "return" else [self._spell(type_) for type_, _ in step.handlers]
        return op, operand, arguments, caught

    def _compare_branches(self, old: State, new: State) -> bool:
        first, second = self._old.choice(old), self._new.choice(new)
        if first.question != second.question:
            return False
        if first.question[0] == "case":
            # The cases that are gone leave nothing to test.
            pairs = [(first.outcomes.get(case), state) for case, state in second.outcomes.items()]
            self._paths += [(_copy(one), _copy(other)) for one, other in pairs if one]
            return all(one for one, _ in pairs)
        tested = first.question[1]
        for outcome in first.outcomes | second.outcomes:
            one, other = (each.outcomes.get(outcome, each.otherwise) for each in (first, second))
            if first.question[0] == "which" and isinstance(tested, int):
                # Where a value has proved to be a constant, a dexer may use either.
                one, other = self._given(one, tested, outcome), self._given(other, tested, outcome)
            self._paths.append((_copy(one), _copy(other)))
        self._paths.append((_copy(first.otherwise), _copy(second.otherwise)))
        return True
