"""64-bit keys for the strings, types and members that code names, so that numpy can search and compare them.

A key depends on the name alone, and not on its place in a dex file. Keys come from Python's `hash`, so they
hold within one process and must not be stored.
"""

import struct
from functools import lru_cache
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from atuad.apk.dexfile import DexFile
from atuad.apk.names import FieldRef, MethodRef

Keys: TypeAlias = NDArray[np.uint64]
Positions: TypeAlias = NDArray[np.intp]
_KeyOrKeys = TypeVar("_KeyOrKeys", int, Keys)

_MASK = 2**64 - 1
_FIRST_FACTOR, _SECOND_FACTOR = 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F  # any large odd numbers would do


def combine(first: _KeyOrKeys, second: _KeyOrKeys) -> _KeyOrKeys:
    """One key for an ordered pair. It gives the same value for integers as for arrays."""
    mixed = (first * _FIRST_FACTOR + second * _SECOND_FACTOR) & _MASK
    return mixed ^ (mixed >> 29)  # type: ignore[return-value]  # numpy keeps the unsigned type


def string_key(text: str) -> int:
    return hash(text.encode(errors="surrogatepass")) & _MASK


@lru_cache(maxsize=2**16)
def type_key(descriptor: str) -> int:
    name = string_key(descriptor)
    return combine(name, name)


def signature_key(ref: MethodRef) -> int:
    prototype = type_key(ref.returns)
    for parameter in ref.parameters:
        prototype = combine(prototype, type_key(parameter))
    return combine(string_key(ref.name), prototype)


def member_key(ref: MethodRef | FieldRef) -> int:
    if isinstance(ref, MethodRef):
        return combine(type_key(ref.owner), signature_key(ref))
    return combine(combine(string_key(ref.name), type_key(ref.type)), type_key(ref.owner))


def as_keys(keys: "list[int] | set[int]") -> Keys:
    return np.fromiter(keys, np.uint64, len(keys))


class KeyTables:
    """The key of each entry in the tables of one dex file."""

    def __init__(self, dex: DexFile) -> None:
        data, sections = dex.data, struct.unpack_from("<10I", dex.data, 0x38)

        def table(section: int, layout: str) -> NDArray[np.void]:
            return np.frombuffer(data, np.dtype(layout), sections[2 * section], sections[2 * section + 1])

        self.strings = _string_keys(data, table(0, "<u4,")["f0"].astype(np.intp))
        names = self.strings[table(1, "<u4,")["f0"]]
        self.types = combine(names, names)
        fields, methods = table(3, "<u2,<u2,<u4"), table(4, "<u2,<u2,<u4")
        prototypes = self._prototype_keys(data, table(2, "<u4,<u4,<u4"))
        self.field_owners, self.method_owners = self.types[fields["f0"]], self.types[methods["f0"]]
        self.fields = combine(
            combine(self.strings[fields["f2"]], self.types[fields["f1"]]), self.field_owners
        )
        self.field_types = self.types[fields["f1"]]
        self.method_returns = self.types[table(2, "<u4,<u4,<u4")["f1"]][methods["f1"]]
        self.signatures = combine(self.strings[methods["f2"]], prototypes[methods["f1"]])
        self.methods = combine(self.method_owners, self.signatures)

    def _prototype_keys(self, data: bytes, prototypes: NDArray[np.void]) -> Keys:
        units = np.frombuffer(data, "<u2", len(data) // 2)
        keys: Keys = self.types[prototypes["f1"]]
        lists = prototypes["f2"].astype(np.intp) // 2
        counts = np.where(lists > 0, units[lists], 0)
        for position in range(counts.max(initial=0)):
            longer = np.flatnonzero(counts > position)
            keys[longer] = combine(keys[longer], self.types[units[lists[longer] + 2 + position]])
        return keys


def _string_keys(data: bytes, starts: Positions) -> Keys:
    octets = np.frombuffer(data, np.uint8)
    while (continued := octets[starts] >= 0x80).any():  # each string follows its length, in LEB128
        starts = starts + continued
    hashes = [hash(data[start : data.index(0, start)]) for start in (starts + 1).tolist()]
    return np.array(hashes, np.int64).view(np.uint64)
