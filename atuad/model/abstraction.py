"""The abstraction function: what is left of a screen and of an action at each of the five levels."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import Literal, NamedTuple

import msgspec

from atuad.device import Screen, Widget, actions
from atuad.device.actions import Action, Target
from atuad.device.screen import WidgetPath
from atuad.model.controls import Control
from atuad.model.screen_graph import digest

REDUCERS: dict[str, Callable[[Widget], str | bool]] = {
    "resource_id": attrgetter("resource_id"),
    "class_name": attrgetter("class_name"),
    "description": attrgetter("description"),
    "password": attrgetter("password"),
    "clickable": attrgetter("clickable"),
    "long_clickable": attrgetter("long_clickable"),
    "scrollable": attrgetter("scrollable"),
    "checked": attrgetter("checked"),
    "enabled": attrgetter("enabled"),
    "selected": attrgetter("selected"),
    "input_field": attrgetter("editable"),
    "text": attrgetter("text"),
    "has_children": lambda widget: bool(widget.children),
}


class Reducers(NamedTuple):
    own: tuple[str, ...]
    of_children: tuple[str, ...] = ()


_STRUCTURE = tuple(name for name in REDUCERS if name not in ("text", "has_children"))
_WITH_TEXT = (*_STRUCTURE, "text")
LEVELS = {
    1: Reducers(_STRUCTURE),
    2: Reducers(_WITH_TEXT),
    3: Reducers((*_WITH_TEXT, "has_children")),
    4: Reducers(_WITH_TEXT, _STRUCTURE),
    5: Reducers(_WITH_TEXT, _WITH_TEXT),
}
COARSEST, FINEST = min(LEVELS), max(LEVELS)

Cardinality = Literal["one", "many"]
Attributes = dict[str, str | bool]


class ValuationMap(msgspec.Struct, frozen=True, omit_defaults=True):
    """What the reducers say of a widget. Values that are empty or false are left out."""

    attributes: Attributes
    children: tuple[Attributes, ...] = ()

    @property
    def id(self) -> str:
        return digest(self)


class AbstractAction(NamedTuple):
    kind: str
    widget: str | None = None
    """The id of a valuation map."""
    data: str = ""


def valuation_map(widget: Widget, level: int) -> ValuationMap:
    own, of_children = LEVELS[level]
    # A row's words usually lie a few layouts down, so all descendants count as children.
    below = (each for child in widget.children for _, each in child.walk()) if of_children else ()
    return ValuationMap(_reduce(widget, own), tuple(_reduce(each, of_children) for each in below))


def _reduce(widget: Widget, reducers: Iterable[str]) -> Attributes:
    return {name: value for name in reducers if (value := REDUCERS[name](widget))}


def cardinalities(map_ids: Iterable[str]) -> dict[str, Cardinality]:
    return {each: "one" if count == 1 else "many" for each, count in sorted(Counter(map_ids).items())}


def valuation_maps(found: Iterable[Control], level: int) -> list[ValuationMap]:
    return [valuation_map(control.widget, level) for control in found]


def state_id(window: str, screen: Screen, maps: Mapping[str, Cardinality]) -> str:
    """Rotation and the keyboard belong to a state, since they decide which actions there are."""
    return digest(window, screen.rotation, screen.keyboard is not None, maps)


def target_of(action: Action) -> Target | None:
    return getattr(action, "target", None)


def abstract_action(action: Action, screen: Screen, level: int) -> AbstractAction:
    """`screen` is the one that the action is sent to."""
    target = target_of(action)
    widget = valuation_map(widget_at(screen, target.path), level).id if target else None
    return AbstractAction(kind_of(action), widget, data_of(action))


def widget_at(screen: Screen, path: WidgetPath) -> Widget:
    widget = screen.windows[0]
    for index in path:
        widget = widget.children[index]
    return widget


def kind_of(action: Action) -> str:
    return str(action.__struct_config__.tag)


def data_of(action: Action) -> str:
    """The part of an action's data that an abstract transition keeps."""
    match action:
        case actions.Swipe():
            return action.direction
        case actions.Rotate():
            return str(action.rotation)
        case actions.SendIntent():
            return msgspec.json.encode(action).decode()
    return ""
