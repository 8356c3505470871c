"""Symbolic values. Two registers with the same number hold the same value, whichever method they are in."""

import operator
from collections.abc import Callable, Hashable

_COMMUTATIVE = ("add-", "mul-", "and-", "or-", "xor-")
_MAX_REWRITE_DEPTH = 2
_INT_OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "add-int": operator.add,
    "sub-int": operator.sub,
    "mul-int": operator.mul,
    "and-int": operator.and_,
    "or-int": operator.or_,
    "xor-int": operator.xor,
    "shl-int": lambda value, distance: value << (distance & 31),
    "shr-int": lambda value, distance: value >> (distance & 31),
}
_RIGHT_IDENTITY = {
    "add-int": 0,
    "or-int": 0,
    "xor-int": 0,
    "shl-int": 0,
    "shr-int": 0,
    "mul-int": 1,
    "div-int": 1,
}


def _wrap(value: int) -> int:
    return (value + (1 << 31)) % (1 << 32) - (1 << 31)


class Values:
    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self.constants: dict[int, Hashable] = {}
        self.floors: dict[int, int] = {}
        """The least that some values can be."""
        self.booleans: set[int] = set()
        self._operations: dict[int, tuple[str, int, int]] = {}

    def api_level(self, floor: int) -> int:
        value = self._number("api-level")
        self.floors[value] = floor
        return value

    def unknown(self) -> int:
        return self._number(object())

    def constant(self, constant: Hashable) -> int:
        value = self._number(("const", constant))
        self.constants[value] = constant
        return value

    def integer(self, value: int) -> int | None:
        constant = self.constants.get(value)
        return constant if isinstance(constant, int) else None

    def apply(self, op: Hashable, arguments: list[int]) -> int:
        """The result of an operation that has no effect, simplified as dexers may have done."""
        if isinstance(op, str) and len(arguments) == 2:
            return self._binary(op, *arguments)
        return self._number((op, *arguments))

    def given(self, value: int, known: int, constant: int, depth: int = _MAX_REWRITE_DEPTH) -> int:
        """What a value is once another has proved to be a constant."""
        if value == known:
            return constant
        if not depth or value not in self._operations:
            return value
        op, left, right = self._operations[value]
        return self._binary(op, *(self.given(each, known, constant, depth - 1) for each in (left, right)))

    def _binary(self, op: str, left: int, right: int) -> int:
        if op == "rsub-int":
            op, left, right = "sub-int", right, left
        if op.startswith(_COMMUTATIVE) and (left in self.constants, left) > (right in self.constants, right):
            left, right = right, left
        first, second = self.integer(left), self.integer(right)
        if second is not None:
            if first is not None and op in _INT_OPERATIONS:
                return self.constant(_wrap(_INT_OPERATIONS[op](first, second)))
            if op == "sub-int":
                return self._binary("add-int", left, self.constant(_wrap(-second)))
            if _RIGHT_IDENTITY.get(op) == second:
                return left
        value = self._number((op, left, right))
        self._operations[value] = op, left, right
        return value

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))
