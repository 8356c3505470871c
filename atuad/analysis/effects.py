"""What running a method does to the screen, as far as the window graph cares."""

from dataclasses import dataclass
from typing import TypeAlias

from atuad.analysis.values import Declared, Instance, Values
from atuad.apk import Method
from atuad.model.window_graph import InputKind


@dataclass(frozen=True)
class Creates:
    instance: Instance


@dataclass(frozen=True)
class UsesResource:
    """A layout, a menu, a preference screen or a navigation graph is handed to `subject`."""

    id: int
    subject: Values


@dataclass(frozen=True)
class AddsWidget:
    """A menu gets an item, or a dialog a button or a text."""

    widget: Declared
    subject: Values


@dataclass(frozen=True)
class Listens:
    kind: InputKind
    widgets: Values
    listener: Instance
    methods: tuple[Method, ...]
    dialog: Instance | None = None


@dataclass(frozen=True)
class ListensToItems:
    """A listener for the items of a menu, whichever they turn out to be."""

    menu: Values
    listener: Instance
    methods: tuple[Method, ...]


@dataclass(frozen=True)
class ListensToPreferences:
    listener: Instance
    methods: tuple[Method, ...]


@dataclass(frozen=True)
class OffersContextMenu:
    widgets: Values


@dataclass(frozen=True)
class Shows:
    popup: Instance


@dataclass(frozen=True)
class Starts:
    activity: str
    """Its class name."""
    for_result: bool


@dataclass(frozen=True)
class Finishes:
    pass


Effect: TypeAlias = (
    Creates
    | UsesResource
    | AddsWidget
    | Listens
    | ListensToItems
    | ListensToPreferences
    | OffersContextMenu
    | Shows
    | Starts
    | Finishes
)
