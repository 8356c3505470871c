"""The values that compiled XML attributes and resources hold."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

_NULL, _REFERENCE, _ATTRIBUTE, _STRING, _FLOAT, _DIMENSION, _FRACTION = range(7)
_DYNAMIC_REFERENCE, _DYNAMIC_ATTRIBUTE, _BOOLEAN = 0x07, 0x08, 0x12
_UNITS = {_DIMENSION: ("px", "dp", "sp", "pt", "in", "mm"), _FRACTION: ("%", "%p")}
_FRACTION_BITS = (0, 7, 15, 23)


@dataclass(frozen=True, slots=True)
class Reference:
    """`@string/title`, or with `themed`, `?attr/title`. `Resources.name_of` names the id."""

    id: int
    themed: bool = False


@dataclass(frozen=True, slots=True)
class Quantity:
    amount: float
    unit: str


Value: TypeAlias = str | bool | int | float | Reference | Quantity | None
"""Flags, enums and colours are integers."""


@dataclass(frozen=True, slots=True)
class Bag:
    """A style, an array or a plural: values keyed by attribute id or by position."""

    parent: int
    items: tuple[tuple[int, Value], ...]


def decode_value(type_: int, data: int, string: Callable[[int], str]) -> Value:
    if type_ in (_REFERENCE, _DYNAMIC_REFERENCE):
        return Reference(data) if data else None
    if type_ in (_ATTRIBUTE, _DYNAMIC_ATTRIBUTE):
        return Reference(data, themed=True)
    if type_ == _NULL:
        return None
    if type_ == _STRING:
        return string(data)
    if type_ == _BOOLEAN:
        return data != 0
    if type_ == _FLOAT:
        return float(struct.unpack("<f", struct.pack("<I", data))[0])
    signed = data - (1 << 32) if data >> 31 else data
    if units := _UNITS.get(type_):
        amount = (signed >> 8) / (1 << _FRACTION_BITS[data >> 4 & 3])
        return Quantity(amount * 100 if type_ == _FRACTION else amount, units[(data & 15) % len(units)])
    return signed
