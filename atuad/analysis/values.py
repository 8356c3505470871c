"""What the interpreter knows about a register or a field: the set of things that it may hold.

Numbers and strings stand for themselves. The empty set means that nothing has arrived yet.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Final, TypeAlias, TypeVar

from atuad.apk import Method

Values: TypeAlias = frozenset[Hashable]

ANYTHING: Final = object()
UNKNOWN: Final[Values] = frozenset([ANYTHING])
NOTHING: Final[Values] = frozenset()

_FIRST_RESOURCE_ID = 0x01000000
_MAX_CONSTANTS = 64


@dataclass(frozen=True, slots=True, eq=False)
class Instance:
    """The objects that one instruction makes for one caller."""

    serial: int
    type: str
    creator: Method | None = None
    """None for what the framework makes."""
    address: int = 0


@dataclass(frozen=True, slots=True)
class ClassLiteral:
    type: str


@dataclass(frozen=True, slots=True)
class ViewRef:
    """A view that was looked up by id, or without an id, the root of an inflated layout."""

    id: int | None
    within: int | Instance | None = None
    """The layout or the dialog that it was looked up in, when that is known."""


@dataclass(frozen=True, slots=True)
class Declared:
    """A view, menu item or preference, as XML or code describes it."""

    class_name: str
    id: int | None = None
    resource_id: str | None = None
    text: str | None = None
    description: str | None = None
    hint: str | None = None
    labelled: bool = False
    source: str | None = None
    parent_id: int | None = None
    key: str | None = None
    """A preference's."""
    on_click: str | None = None
    helper: str | None = None
    """A class that acts for it, such as a behaviour or an action provider."""
    fragment: str | None = None
    """The fragment that it holds or opens."""
    opens: str | None = None
    """The activity or action of a preference's `<intent>`."""
    menu: int | None = None
    """The menu that a navigation view or a toolbar shows."""
    in_action_bar: bool = False
    in_overflow: bool = True


_Kind = TypeVar("_Kind")


def only(value: Hashable) -> Values:
    return frozenset((value,))


def pick(values: Values, kind: type[_Kind]) -> list[_Kind]:
    """The values of one kind, in an order that does not depend on hashing."""
    found = [value for value in values if type(value) is kind]
    if len(found) > 1:
        found.sort(key=_order)
    return found


def is_resource_id(value: Hashable) -> bool:
    return type(value) is int and value >= _FIRST_RESOURCE_ID


def widened(old: Values, new: Values) -> Values:
    """The union, except that a large set takes no more plain constants: they would decide nothing."""
    if len(old) < _MAX_CONSTANTS:
        return old | new
    return old | {
        ANYTHING if isinstance(value, str | int) and not is_resource_id(value) else value
        for value in new - old
    }


def _order(value: object) -> tuple[int, str]:
    return (value.serial, "") if isinstance(value, Instance) else (0, repr(value))
