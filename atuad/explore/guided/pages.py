"""Moves, and the pages that offer them."""

from dataclasses import dataclass, field

from atuad.explore.guided.options import Layout, Option, Scope


@dataclass(eq=False)
class Family:
    tries: int = 0
    finds: int = 0

    @property
    def chance(self) -> float:
        """That the next member finds something."""
        return (1 + self.finds) / (1 + self.tries)


@dataclass(eq=False)
class Move:
    """One thing that can be done in a scope. A start can be done anywhere."""

    scope: Scope | None
    window: str
    first: Option
    """As it was first offered."""
    family: Family
    names: frozenset[str] = frozenset()
    inputs: tuple[str, ...] = ()
    """Those of the window graph that it is an instance of."""
    leads_to: "Page | None" = None
    tries: int = 0
    vain: int = 0
    """The tries since it last found something."""
    mishaps: int = 0
    """How often it crashed the app, left it or was refused."""
    varies: bool = False
    """Whether each try can be a different one: with other text, at another place, from another form."""
    is_way: bool = True
    """Whether routes may lead over it."""
    layouts: set[Layout] = field(default_factory=set)
    """Those that it was tried in."""
    meets_change: bool | None = None
    """Whether it ran code in the earlier version that has changed since. None if it was not tried there."""
    found_before: bool = False
    """Whether it was the first to run anything there."""
    ran: set[str] = field(default_factory=set)
    """The methods that it has run."""
    ran_before: set[str] = field(default_factory=set)
    """The methods that it ran there, by today's names."""

    @property
    def kind(self) -> str:
        return self.first.kind

    @property
    def is_edit(self) -> bool:
        """Whether it sets a value, which some other move may then act on."""
        control = self.first.control
        if control is None:
            return False
        turned = control.widget.class_name.endswith("NumberPicker") and self.kind == "swipe"
        return self.kind in ("text", "touch") or turned or (control.widget.checkable and "click" in self.kind)


@dataclass(eq=False)
class Page:
    """The screens of a scope that offer the same moves."""

    scope: Scope
    keyboard: bool
    moves: dict[Move, None] = field(default_factory=dict)
    outcomes: dict[Move, dict["Page", float]] = field(default_factory=dict)
    """Where each move has led from here, and how often it has missed that page since."""
    beneath: "Page | None" = None
    """Where Back is likely to lead."""
    back_is_known: bool = False
    has_fields: bool = False
    first_way: Move | None = None
    """While it is known only from the earlier version: the move that first led to it there."""
