"""The calls out of the app that only move or compare values: strings, collections and an intent's address."""

from atuad.analysis.machine import Machine
from atuad.analysis.outside import Call
from atuad.analysis.program import OBJECT, STRING
from atuad.analysis.values import NOTHING, UNKNOWN, ClassLiteral, Instance, Values, is_resource_id, pick
from atuad.apk import java_name

INTENT = "Landroid/content/Intent;"

_CONTENTS = "contents"
_ADDRESSES = (INTENT, "Landroid/content/ComponentName;")
_COLLECTIONS = (
    "List;",
    "Set;",
    "Map;",
    "Deque;",
    "Queue;",
    "Vector;",
    "Stack;",
    "Reference;",
    "SparseArray;",
)
_VIEWS_OF_COLLECTIONS = tuple(f"Ljava/util/{name};" for name in ("Iterator", "Collection", "List", "Set"))
_STORING = ("add", "put", "set", "offer", "push", "<init>")


def is_container(type_: str) -> bool:
    """Whether we follow what is put into objects of this type."""
    is_collection = type_.endswith(_COLLECTIONS) and type_.startswith(("Ljava/", "Landroid/"))
    return is_collection or type_ in _ADDRESSES or type_[0] == "["


class Basics:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine

    def store(self, containers: Values, values: Values) -> None:
        """A container is one cell. Plain constants are left out: among others they decide nothing."""
        kept = frozenset(each for each in values if not isinstance(each, int | str) or is_resource_id(each))
        for container in pick(containers, Instance):
            self._machine.write((container, _CONTENTS), kept)

    def contents(self, containers: Values) -> Values:
        return NOTHING.union(*(self._machine.peek((each, _CONTENTS)) for each in pick(containers, Instance)))

    def result(self, call: Call) -> Values | None:
        """None if the call is not one of these."""
        ref = call.ref
        if ref.name in ("equals", "areEqual") and ref.returns == "Z":
            return _compare_strings(*([] if len(call.arguments) == 2 else [call.receiver]), *call.arguments)
        if ref.owner in (STRING, "Ljava/lang/StringBuilder;"):
            texts = pick(call.receiver, str) if ref.name == "hashCode" else []
            return (
                frozenset(map(_java_hash, texts)) if texts and len(texts) == len(call.receiver) else UNKNOWN
            )
        if ref.owner == "Ljava/lang/Integer;" and ref.name in ("valueOf", "intValue"):
            number = call.arguments[0] if call.arguments else call.receiver
            return frozenset(filter(is_resource_id, number)) | UNKNOWN
        if ref.owner == "Ljava/lang/Class;" and ref.name == "getName":
            return frozenset(java_name(each.type) for each in pick(call.receiver, ClassLiteral)) | UNKNOWN
        if ref.owner in _ADDRESSES:
            return self._address(call)
        if any(is_container(each.type) for each in pick(call.receiver, Instance)):
            return self._collection(call)
        return None

    def _address(self, call: Call) -> Values:
        if call.ref.name.startswith(("<init>", "setClass", "setComponent", "setAction")):
            for intent in pick(call.receiver, Instance):
                for values in call.arguments:
                    self._machine.write((intent, _CONTENTS), values | self.contents(values))
        return call.receiver if call.ref.returns == INTENT and call.receiver else UNKNOWN

    def _collection(self, call: Call) -> Values:
        ref, arguments = call.ref, call.arguments
        # A cache of views by their id, as Kotlin's synthetic properties keep, only repeats the lookup.
        is_by_id = bool(arguments) and any(map(is_resource_id, arguments[0]))
        if ref.name.startswith(_STORING) and arguments and not (is_by_id and len(arguments) == 2):
            self.store(call.receiver, arguments[-1] | self.contents(arguments[-1]))
        if ref.returns in _VIEWS_OF_COLLECTIONS:
            return call.receiver
        return UNKNOWN | self.contents(call.receiver) if ref.returns == OBJECT else UNKNOWN


def _compare_strings(*sides: Values) -> Values:
    if len(sides) != 2 or not all(side and all(type(each) is str for each in side) for side in sides):
        return UNKNOWN
    return frozenset(int(this == that) for this in sides[0] for that in sides[1])


def _java_hash(text: str) -> int:
    """`String.hashCode`, on which a switch over strings turns."""
    total = 0
    for unit in memoryview(text.encode("utf-16-le", "surrogatepass")).cast("H"):
        total = (31 * total + unit) & 0xFFFFFFFF
    return total - (1 << 32) if total >> 31 else total
