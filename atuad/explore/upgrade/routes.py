"""The base's navigation graph, and the screens in it that show data."""

from collections.abc import Iterator

from atuad.device import Widget
from atuad.explore.forms.roles import Role, role_of
from atuad.explore.session import Session
from atuad.model.navigation import Edge, InputKey, NavigationGraph, Option, ScreenKey, ScreenNode
from atuad.model.navigation.graph import GUESS_COST
from atuad.model.navigation.keys import KeyedScreen
from atuad.similarity import overlap

Route = tuple[InputKey, ...]

# A button's first role in this order is its purpose: "Delete all and continue" is not to be tapped.
_ROLE_ORDER = (
    *(Role.REMOVE, Role.OVERWRITE, Role.CANCEL, Role.UP, Role.CONFIRM, Role.CREATE),
    *(Role.SETTINGS, Role.MENU, Role.READ, Role.CONFIRM_FORM),
)


class DataRoutes:
    """Its screen keys are without rows, so that a list is one screen however it grows or scrolls."""

    def __init__(self, session: Session) -> None:
        self.graph: NavigationGraph[None] = NavigationGraph()
        self.home = self.graph.visit(self.shown(session))
        """Where the app was after its last start."""
        self.harmless: set[InputKey] = set()
        """The inputs that led to another screen, and are not known to change any data."""
        self.with_data: set[ScreenKey] = set()
        """The screens that showed what was typed, or where a choice was changed."""
        self.plain: set[ScreenKey] = set()
        """Other whole screens with no form. They may show sums and counts."""
        self.record_lists: dict[ScreenKey, InputKey] = {}
        """The screens whose records open another screen, each with the tap on a record."""

    def shown(self, session: Session) -> KeyedScreen:
        window = session.model.windows.windows.get(session.model.state.window)
        return self.graph.keyed(session.screen, window)

    def most_like(self, key: ScreenKey) -> ScreenNode:
        """The base's counterpart of a whole screen of the new version. A tie goes to its first screen."""

        def likeness(known: ScreenNode) -> float:
            return overlap(known.key.controls, key.controls) + (known.window.activity == key.window.activity)

        whole = (each for each in (self.home, *self.graph.screens.values()) if not each.window.is_popup)
        return max(whole, key=likeness, default=self.home)

    def routes(self, start: ScreenNode, *, back: bool = True) -> dict[ScreenKey, Route]:
        """The shortest route that changes no data to each screen that has one, nearest first."""

        def cost(edge: Edge[None]) -> float | None:
            if edge.input.kind == "back":
                return 1 if back and edge.is_guess else None
            is_usable = edge.input in self.harmless or edge.input.kind == "close_keyboard"
            return 1 + GUESS_COST * edge.is_guess if is_usable and not edge.misses else None

        routes, found = self.graph.routes(cost, start), dict[ScreenKey, Route]()
        for screen in routes.costs:
            found.setdefault(screen.key.without_rows, tuple(edge.input for edge in routes.path(screen)))
        return found


def purpose_of(widget: Widget) -> Role:
    role = role_of(widget)
    purpose = next((each for each in _ROLE_ORDER if each in role), Role.NONE)
    return Role.NONE if widget.checkable and not purpose & (Role.REMOVE | Role.OVERWRITE) else purpose


def taps_and_scrolls(shown: KeyedScreen) -> Iterator[Option]:
    """For each control its tap, or else its swipe towards the end."""
    last = None
    for option in shown.options:
        is_wanted = option.key.kind in ("click", "item_click") or option.key.detail in ("up", "left")
        if is_wanted and option.control is not last:
            last = option.control
            yield option


def options_for(input_: InputKey, shown: KeyedScreen) -> list[Option]:
    """The options of the screen that stand for the input. An update may keep only a widget's id or label."""
    kinds = ("click", "item_click") if "click" in input_.kind else (input_.kind,)
    alike = [each for each in shown.options if each.key.kind in kinds and each.key.detail == input_.detail]
    if (wanted := input_.widget) is None:
        return alike
    keys = [(each.key.widget, each) for each in alike if each.key.widget]
    is_named = wanted.resource_id and input_.kind != "item_click"  # all the rows of a list have its id
    return (
        [each for key, each in keys if key == wanted]
        or [each for key, each in keys if is_named and key.resource_id == wanted.resource_id]
        or [each for key, each in keys if wanted.label and key.label.casefold() == wanted.label.casefold()]
    )
