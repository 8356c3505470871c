"""The API level from which each class, method and field of Android's SDK exists.

R8 carries the SDK's `api-versions.xml` as a binary table, in which a class also lists what it inherits.
"""

import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

import msgspec

from atuad.apk import FieldRef, MethodRef
from atuad.cache import cached, content_key
from atuad.toolchain.artifacts import pinned_groups

_TABLE_IN_JAR = "resources/api_database.ser"
_FILE = "levels.msgpack"
_SLOT = struct.Struct(">IH")  # a position in the payload, and a length
_NAME_SLOTS, _ENTRY_SLOTS = 2**17, 2**18
_CLASS, _FIELD = 0, 1
_MIN_TELLING_MEMBERS = 30
_OBJECT = "Ljava/lang/Object;"


class ApiLevels:
    def __init__(self, packed: bytes) -> None:
        self._classes = msgspec.msgpack.decode(packed, type=dict[str, tuple[int, msgspec.Raw]])
        self.members_of = cache(self._decode_members)

    def __contains__(self, descriptor: str) -> bool:
        return descriptor in self._classes

    def __iter__(self) -> Iterator[str]:
        return iter(self._classes)

    def of_class(self, descriptor: str) -> int | None:
        """None for a class that the SDK does not have."""
        return found[0] if (found := self._classes.get(descriptor)) else None

    def of_member(self, owner: str, member: MethodRef | FieldRef) -> int | None:
        """For a member that this class of the SDK declares or inherits."""
        name = member.signature if isinstance(member, MethodRef) else member.name
        level = self.members_of(owner).get(name)
        return self.members_of(_OBJECT).get(name) if level is None and member.name != "<init>" else level

    def inherits_from(self, descriptor: str, ancestor: str) -> bool:
        """The table has no hierarchy, but only a subclass has every member of a large class."""
        inherited = [name for name in self.members_of(ancestor) if not name.startswith("<init>")]
        is_telling = len(inherited) >= _MIN_TELLING_MEMBERS
        return descriptor == ancestor or (
            is_telling and all(map(self.members_of(descriptor).__contains__, inherited))
        )

    def _decode_members(self, owner: str) -> Mapping[str, int]:
        found = self._classes.get(owner)
        return msgspec.msgpack.decode(found[1], type=dict[str, int]) if found else {}


def api_levels() -> ApiLevels:
    """Fetches the table on first use. Raises `ToolError` if it cannot."""
    (artifact,) = pinned_groups()["api-levels"]

    def build(folder: Path) -> None:
        with zipfile.ZipFile(artifact.fetch()) as jar:
            classes, members = {}, defaultdict[str, dict[str, int]](dict)
            for tag, (owner, *names), level in _entries(jar.read(_TABLE_IN_JAR)):
                if tag == _CLASS:
                    classes[owner] = level
                else:
                    name = names[0] if tag == _FIELD else f"{names[0]}({''.join(names[1:-1])}){names[-1]}"
                    members[owner][name] = level
        table = {owner: (level, members[owner]) for owner, level in classes.items()}
        (folder / _FILE).write_bytes(msgspec.msgpack.encode(table))

    folder = cached("tools", f"api-levels-{content_key(artifact.sha256, Path(__file__))}", build)
    return ApiLevels((folder / _FILE).read_bytes())


def _entries(data: bytes) -> Iterator[tuple[int, list[str], int]]:
    """The file is a list of names, two hash tables of slots, and the payload that the slots point into."""
    names_end = 4 + _SLOT.size * int.from_bytes(data[:4], "big")
    entries_start = names_end + _SLOT.size * _NAME_SLOTS
    payload = data[entries_start + _SLOT.size * _ENTRY_SLOTS :]
    names = [
        payload[at : at + size].rstrip(b"\0").decode() for at, size in _SLOT.iter_unpack(data[4:names_end])
    ]
    for start, length in _SLOT.iter_unpack(data[entries_start : entries_start + _SLOT.size * _ENTRY_SLOTS]):
        at = start
        while at < start + length:
            size, tag = struct.unpack_from(">HB", payload, at)
            indexes = struct.unpack_from(f">{size // 2}H", payload, at + 3)
            yield tag, [names[each] for each in indexes], payload[at + 2 + size] // 2  # an odd level is N.1
            at += size + 3
