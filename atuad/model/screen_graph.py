"""Every screen that was seen and every action between two (the paper's GSTG)."""

import hashlib
from dataclasses import dataclass

import msgspec
from msgspec.structs import replace

from atuad.device import Screen, Widget
from atuad.device.actions import Action


def digest(*parts: object) -> str:
    return hashlib.blake2b(msgspec.msgpack.encode(parts), digest_size=8).hexdigest()


def widget_hash(widget: Widget) -> str:
    """Of all its own properties."""
    return digest(replace(widget, children=()))


@dataclass(frozen=True, eq=False, slots=True)
class ConcreteScreen:
    id: str
    screen: Screen
    trees: tuple[str, ...]
    """The tree hash of each of its windows."""
    window: str


@dataclass(frozen=True, eq=False, slots=True)
class ScreenTransition:
    source: ConcreteScreen | None
    """None for the first launch."""
    action: Action
    destination: ConcreteScreen
    inputs: tuple[str, ...]
    """The inputs of the window graph that the action is an instance of."""
    ran: frozenset[str]
    """The methods that it ran, also those that only a later update will change."""


class ScreenGraph:
    """A long run sees thousands of screens that differ in one label, so equal subtrees are held once."""

    def __init__(self) -> None:
        self.screens: dict[str, ConcreteScreen] = {}
        self.transitions: list[ScreenTransition] = []
        self.subtrees: dict[str, tuple[Widget, tuple[str, ...]]] = {}
        """By tree hash: the widget, and the tree hashes of its children."""

    def identify(self, screen: Screen) -> tuple[str, Screen, tuple[str, ...]]:
        """The screen's hash, an equal screen made of shared subtrees, and its tree hashes."""
        trees = tuple(map(self._tree_hash, screen.windows))
        shared = replace(screen, windows=tuple(self.subtrees[tree][0] for tree in trees))
        return digest(replace(screen, windows=()), trees), shared, trees

    def _tree_hash(self, widget: Widget) -> str:
        children = tuple(map(self._tree_hash, widget.children))
        tree = digest(widget_hash(widget), children)
        if tree not in self.subtrees:
            shared = tuple(self.subtrees[child][0] for child in children)
            self.subtrees[tree] = replace(widget, children=shared), children
        return tree
