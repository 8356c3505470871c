"""Control flow inside one method: its basic blocks, and which way a branch can go."""

import operator
from dataclasses import dataclass
from itertools import pairwise

from atuad.analysis.values import Declared, Values, ViewRef
from atuad.apk import Instruction, Kind, Method

_COMPARISONS = {name: getattr(operator, name) for name in ("eq", "ne", "lt", "ge", "gt", "le")}


@dataclass(frozen=True, slots=True)
class Block:
    instructions: tuple[Instruction, ...]
    following: int | None
    """The address of the next block, if the last instruction can fall through to it."""
    handlers: tuple[int, ...]


def split_blocks(method: Method) -> dict[int, Block]:
    """By address."""
    body = method.body
    instructions = body.instructions
    leaders = {0}
    for index, instruction in enumerate(instructions):
        if instruction.targets or not instruction.falls_through:
            leaders.add(index + 1)
            leaders.update(body.index_at[target] for target in instruction.targets)
    catching: dict[int, tuple[int, ...]] = {}
    for covered in body.tries:
        handlers = tuple(handler.address for handler in covered.handlers)
        leaders.update(body.index_at[address] for address in (covered.start, *handlers))
        catching |= dict.fromkeys(range(covered.start, covered.end), handlers)
    blocks = {}
    for start, end in pairwise(sorted(leaders | {len(instructions)})):
        falls = end < len(instructions) and instructions[end - 1].falls_through
        address = instructions[start].address
        following = instructions[end].address if falls else None
        blocks[address] = Block(instructions[start:end], following, catching.get(address, ()))
    return blocks


def successors(block: Block, registers: list[Values]) -> list[int]:
    """Where the block can go on to, leaving out the ways that known constants rule out."""
    last = block.instructions[-1]
    default = [] if block.following is None else [block.following]
    if last.kind is Kind.SWITCH and (keys := _numbers(registers[last.registers[0]])):
        taken = [last.cases[key] for key in keys if key in last.cases]
        return taken if len(taken) == len(keys) else taken + default
    if last.kind is Kind.IF:
        outcomes = _outcomes(last, registers)
        return ([last.literal] if True in outcomes else []) + (default if False in outcomes else [])
    return [*last.targets, *default]


def _outcomes(branch: Instruction, registers: list[Values]) -> set[bool]:
    compare = _COMPARISONS[branch.opcode.family[3:5]]
    left = registers[branch.registers[0]]
    right = registers[branch.registers[1]] if len(branch.registers) == 2 else frozenset([0])
    if (these := _numbers(left)) and (those := _numbers(right)):
        return {compare(this, that) for this in these for that in those}
    if (mine := _widgets(left)) and (theirs := _widgets(right)):
        if mine.isdisjoint(theirs):
            return {compare(0, 1)}
        if len(mine | theirs) == 1:
            return {compare(0, 0)}
    return {True, False}


def _numbers(values: Values) -> list[int]:
    """Empty unless all are numbers."""
    numbers = [value for value in values if type(value) is int]
    return numbers if len(numbers) == len(values) else []


def _widgets(values: Values) -> set[int | str]:
    """The ids or preference keys, or nothing unless all the values have one."""
    names = set()
    for value in values:
        name = value.key if isinstance(value, Declared) and value.key else None
        if not isinstance(value, ViewRef | Declared) or not (identity := name or value.id):
            return set()
        names.add(identity)
    return names
