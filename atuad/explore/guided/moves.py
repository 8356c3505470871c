"""A move is an input of the navigation graph, with what the run has learned of it."""

from dataclasses import dataclass, field

from atuad.explore.forms.roles import Role
from atuad.model.controls import Control
from atuad.model.navigation import InputKey, Option, ScreenNode, WindowKey


@dataclass(eq=False)
class MoveGroup:
    """Moves that are likely to do the same, such as the taps on the rows of one list."""

    tries: int = 0
    finds: int = 0

    @property
    def chance(self) -> float:
        """The chance that the next untried member shows something new."""
        return (1 + self.finds) / (1 + self.tries)


@dataclass(eq=False)
class Move:
    first: Option
    """The option as it was first offered."""
    window: str
    """The id of its window in the window graph."""
    group: MoveGroup
    role: Role = Role.NONE
    inputs: tuple[str, ...] = ()
    """The inputs of the window graph that it is an instance of."""
    tries: int = 0
    idle_tries: int = 0
    """The tries since it last showed something new."""
    failures: int = 0
    """How often it crashed the app, left it or was refused."""
    varies: bool = False
    """Whether each try can be a different one: with other text, at another place, from another form."""
    is_route: bool = True
    """Whether routes may lead over it."""
    tried_on: set[ScreenNode] = field(default_factory=set)
    ran: set[str] = field(default_factory=set)
    """The methods that it has run."""
    ran_before: set[str] = field(default_factory=set)
    """The methods that it ran in the earlier version, by today's names."""
    meets_change: bool | None = None
    """Whether any of those has changed since. None if the move was not tried in the earlier version."""
    found_before: bool = False
    """Whether it was the first to run some method in the earlier version."""

    def __post_init__(self) -> None:
        self.key: InputKey = self.first.key
        self.kind: str = self.key.kind
        self.window_key: WindowKey | None = self.key.window
        self.control: Control | None = self.first.control
        self.is_edit = self._sets_value()
        """Whether it sets a value, which some other move may then act on."""

    @property
    def is_in_popup(self) -> bool:
        return self.window_key is not None and self.window_key.is_popup

    def _sets_value(self) -> bool:
        if self.control is None:
            return False
        widget = self.control.widget
        turns_picker = widget.class_name.endswith("NumberPicker") and self.kind == "swipe"
        return self.kind in ("text", "touch") or turns_picker or (widget.checkable and "click" in self.kind)
