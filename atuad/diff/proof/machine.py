"""Runs one method symbolically, from one thing that it does to the next."""

import operator
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeAlias, cast

from atuad.apk.opcodes import OPCODES, Kind
from atuad.diff.proof.memory import LOADS, Registers, place_of, record_effect
from atuad.diff.proof.steps import Step, jump_targets
from atuad.diff.proof.values import Values
from atuad.diff.symbols import Atoms

Spelling: TypeAlias = Callable[[Atoms], tuple[Hashable, ...]]

_TESTS = {
    "if-eq": operator.eq, "if-ne": operator.ne, "if-lt": operator.lt,
    "if-ge": operator.ge, "if-gt": operator.gt, "if-le": operator.le,
}  # fmt: skip
_ARITHMETIC = frozenset(
    each.family for each in OPCODES.values() if each.kind in (Kind.UNARY, Kind.BINARY, Kind.BINARY_LITERAL)
)
_DIVISIONS = frozenset({"div-int", "rem-int", "div-long", "rem-long"})
_STEPS_ALLOWED_PER_STEP = 300


class OutOfFuel(Exception):
    """The comparison takes too long, or the code makes no sense. The methods count as different."""


class State(NamedTuple):
    position: int
    registers: Registers


class Choice(NamedTuple):
    """A branch. Each outcome of the question has its state; `otherwise` is for all the rest."""

    question: tuple[Hashable, ...]
    outcomes: dict[int, State]
    otherwise: State


class Machine:
    def __init__(self, steps: Sequence[Step], values: Values, spell: Spelling) -> None:
        self.steps, self._values, self.spell = steps, values, spell
        self._joins = jump_targets(steps)
        self._fuel = _STEPS_ALLOWED_PER_STEP * (len(steps) + 10)
        self.passed_join = False

    def arguments(self, state: State) -> list[int]:
        registers = state.registers
        try:
            return [registers[source] for source in self.steps[state.position].sources]
        except KeyError as error:
            raise OutOfFuel from error

    def settle(self, state: State) -> State:
        """Runs up to the next effect or open branch, updating the registers in place."""
        position, registers = state
        values = self._values
        while True:
            self._fuel -= 1
            if self._fuel < 0 or position >= len(self.steps):
                raise OutOfFuel
            self.passed_join |= position in self._joins
            step = self.steps[position]
            op, following = step.op, position + 1
            if op == "goto":
                following = step.targets[0]
            elif op in _TESTS or op == "switch":
                if (decided := self._decide(State(position, registers))) is None:
                    return State(position, registers)
                following = decided
            elif op == "move" and step.result is not None:
                registers[step.result] = registers.get(step.sources[0], -1)
            elif op == "const" and step.result is not None:
                registers[step.result] = values.constant(self.spell(step.operand)[0])
            elif op != "nop":
                value = self._pure_value(State(position, registers))
                if value is None:
                    return State(position, registers)
                if step.result is not None:
                    registers[step.result] = value
            position = following

    def perform(self, state: State, result: int) -> State:
        """Moves past an effect, updating the registers in place."""
        step = self.steps[state.position]
        record_effect(state.registers, step, self.spell(step.operand), self.arguments(state), result)
        if step.op in ("call", "iget", "sget") and step.operand[-1] == "Z":
            self._values.booleans.add(result)
        if step.op == "new-instance":
            self._values.floors[result] = 1  # it is not null
        if step.result is not None:
            state.registers[step.result] = result
        return State(state.position + 1, state.registers)

    def is_branch(self, state: State) -> bool:
        return bool(self.steps[state.position].targets)

    def choice(self, state: State) -> Choice:
        """A switch and a chain of tests for equality give the same choice."""
        choice = self._single_choice(state)
        while choice.question[0] == "which":
            ahead = self.settle(State(choice.otherwise.position, dict(choice.otherwise.registers)))
            further = self._single_choice(ahead) if self.is_branch(ahead) else None
            if further is None or further.question != choice.question:
                break
            choice = Choice(choice.question, further.outcomes | choice.outcomes, further.otherwise)
        return choice

    def _operands(self, state: State) -> list[int]:
        operand = self.steps[state.position].operand
        return self.arguments(state) + [self._values.constant(each) for each in self.spell(operand)]

    def _pure_value(self, state: State) -> int | None:
        step = self.steps[state.position]
        if step.op in ("const-class", "class-name", "instance-of", "box", "final"):
            return self._values.apply((step.op, self.spell(step.operand)), self.arguments(state))
        if step.op in LOADS:
            return state.registers.get(place_of(step, self.spell(step.operand), self.arguments(state)))
        if step.op == "api-level":
            return self._values.api_level(cast(int, step.operand[0]))
        if step.op not in _ARITHMETIC:
            return None
        operands = self._operands(state)
        if step.op in _DIVISIONS and not self._values.integer(operands[1]):
            return None  # it may throw
        return self._values.apply(step.op, operands)

    def _decide(self, state: State) -> int | None:
        """Where a branch on known numbers goes."""
        step, integer = self.steps[state.position], self._values.integer
        if step.op == "switch":
            key = integer(self.arguments(state)[0])
            if step.targets and (key is None or not all(isinstance(each, int) for each in step.operand)):
                return None
            return step.targets[step.operand.index(key)] if key in step.operand else state.position + 1
        holds = self._holds(step.op, *self._operands(state))
        return None if holds is None else step.targets[0] if holds else state.position + 1

    def _holds(self, op: str, left: int, right: int) -> bool | None:
        first, second, test = self._values.integer(left), self._values.integer(right), _TESTS[op]
        if left == right:
            return bool(test(0, 0))
        if first is not None and second is not None:
            return bool(test(first, second))
        if (floor := self._values.floors.get(left)) is not None and second is not None:
            answers = {test(level, second) for level in (floor, max(floor, second), max(floor, second) + 1)}
            return answers.pop() if len(answers) == 1 else None
        return None

    def _single_choice(self, state: State) -> Choice:
        step, values = self.steps[state.position], self._values
        operands = self._operands(state)
        onward = State(state.position + 1, state.registers)
        jumps = [State(target, state.registers) for target in step.targets]
        if step.op in ("switch", "dispatch"):
            question = ("which" if step.op == "switch" else "case", operands[0])
            return Choice(question, dict(zip(operands[1:], jumps, strict=True)), onward)
        yes, no = (jumps[0], onward) if step.op in ("if-eq", "if-lt", "if-gt") else (onward, jumps[0])
        left, right = operands
        if step.op in ("if-eq", "if-ne"):
            left, right = sorted(operands, key=lambda value: (value in values.constants, value))
            if right in values.constants:
                return Choice(("which", left), {right: yes}, no)
            return Choice(("equal", left, right), {-1: yes}, no)
        if step.op in ("if-gt", "if-le"):
            left, right = right, left
        return Choice(("less", left, right), {-1: yes}, no)
