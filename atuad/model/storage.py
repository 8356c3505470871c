"""model.msgpack: the three graphs as plain values that refer to each other by id and by position."""

from collections.abc import Iterator
from pathlib import Path

import msgpack
import msgspec
from msgspec import Struct
from msgspec.structs import replace

from atuad.device import Screen, Widget
from atuad.device.actions import Action
from atuad.errors import InputError
from atuad.model.abstraction import AbstractAction, Cardinality, ValuationMap
from atuad.model.app_model import AppModel
from atuad.model.screen_graph import widget_hash
from atuad.model.window_graph import WindowGraph

FORMAT = 1


class SavedState(Struct, frozen=True):
    window: str
    maps: dict[str, Cardinality]
    inputs: tuple[str, ...]


class SavedTransition(Struct, frozen=True):
    source: str
    action: AbstractAction
    destination: str


class SavedSubtree(Struct, frozen=True):
    widget_hash: str
    widget: Widget
    """Without its children."""
    children: tuple[str, ...]


class SavedScreen(Struct, frozen=True):
    screen: Screen
    """Without its windows."""
    trees: tuple[str, ...]
    state: str


class SavedAction(Struct, frozen=True):
    """It starts on the screen that the one before it led to."""

    action: Action
    screen: str
    inputs: tuple[str, ...]
    transition: int | None
    ran: tuple[int, ...]
    """Positions in `methods`."""


def _without_strings(graph: WindowGraph) -> WindowGraph:
    """A constant in an app's code may be the very password that must stay out of a run folder."""
    windows = tuple(replace(window, literals=(), terms={}) for window in graph.windows)
    return replace(graph, windows=windows, handler_terms={})


class _Header(Struct, frozen=True):
    format: int


class SavedModel(_Header, frozen=True, kw_only=True):
    package: str
    targets: tuple[str, ...]
    static_graph: WindowGraph
    window_graph: WindowGraph
    """With the windows, inputs and transitions that the run added."""
    unreachable: tuple[str, ...]
    levels: dict[str, int]
    maps: dict[str, ValuationMap]
    states: dict[str, SavedState]
    transitions: tuple[SavedTransition, ...]
    subtrees: dict[str, SavedSubtree]
    """By tree hash, children before their parents."""
    screens: dict[str, SavedScreen]
    actions: tuple[SavedAction, ...]
    methods: tuple[str, ...]

    @classmethod
    def of(cls, model: AppModel) -> "SavedModel":
        graph, states, taken = model.states, model.states.states(), model.screens.transitions
        transitions = [
            each for state in states for group in state.transitions.values() for each in group.values()
        ]
        positions = {transition: index for index, transition in enumerate(transitions)}
        method_sets = {each.ran for each in taken}
        methods = {name: index for index, name in enumerate(sorted(frozenset[str]().union(*method_sets)))}
        numbered = {ran: tuple(sorted(methods[name] for name in ran)) for ran in method_sets}
        return cls(
            FORMAT,
            package=model.package,
            targets=model.targets,
            static_graph=_without_strings(model.windows.static),
            window_graph=_without_strings(model.windows.snapshot()),
            unreachable=tuple(model.unreachable),
            levels=dict(graph.levels),
            maps={name: graph.maps[name] for state in states for name in state.maps},
            states={each.id: SavedState(each.window, each.maps, tuple(each.inputs)) for each in states},
            transitions=tuple(
                SavedTransition(each.source.id, each.action, each.destination.id) for each in transitions
            ),
            subtrees={
                name: SavedSubtree(widget_hash(widget), replace(widget, children=()), children)
                for name, (widget, children) in model.screens.subtrees.items()
            },
            screens={
                name: SavedScreen(replace(each.screen, windows=()), each.trees, graph.state_of(each).id)
                for name, each in model.screens.screens.items()
            },
            actions=tuple(
                SavedAction(
                    each.action,
                    each.destination.id,
                    each.inputs,
                    positions[abstract] if (abstract := graph.transition_of(each)) else None,
                    numbered[each.ran],
                )
                for each in taken
            ),
            methods=tuple(methods),
        )

    def encode(self) -> bytes:
        try:
            return msgspec.msgpack.encode(self)
        except UnicodeEncodeError:  # an app's string may hold half a surrogate pair
            return bytes(msgpack.packb(msgspec.to_builtins(self), unicode_errors="replace"))

    @classmethod
    def load(cls, path: Path) -> "SavedModel":
        try:
            return cls._parse(path.read_bytes(), f"the model {path}")
        except OSError as error:
            raise InputError(f"cannot read the model {path}: {error.strerror}") from error

    @classmethod
    def decode(cls, data: bytes, package: str) -> "SavedModel":
        """The model of `--model`, for a run on this app."""
        saved = cls._parse(data, "the model of --model")
        if saved.package != package:
            raise InputError(f"the model of --model is one of {saved.package}, and this app is {package}")
        for _ in saved.history():  # so that damage shows before a device is used
            pass
        return saved

    @classmethod
    def _parse(cls, data: bytes, name: str) -> "SavedModel":
        try:
            version = msgspec.msgpack.decode(data, type=_Header).format
            if version != FORMAT:
                raise InputError(f"{name} has format {version}; this atuad reads format {FORMAT}")
            return msgspec.msgpack.decode(data, type=cls)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise InputError(f"{name} is damaged: {error}") from error

    def restore(self) -> AppModel:
        """A model that can be searched and extended. It is derived again from the concrete actions."""
        model = AppModel(self.package, self.static_graph, self.targets)
        for action, screen, ran in self.history():
            model.record(action, screen, ran)
        model.unreachable = dict.fromkeys(self.unreachable)
        return model

    def history(self) -> Iterator[tuple[Action, Screen, list[str]]]:
        """Each action, with the screen that it led to and the methods that it ran."""
        trees: dict[str, Widget] = {}
        try:
            for name, saved in self.subtrees.items():
                trees[name] = replace(saved.widget, children=tuple(trees[each] for each in saved.children))
            for taken in self.actions:
                shown = self.screens[taken.screen]
                screen = replace(shown.screen, windows=tuple(trees[each] for each in shown.trees))
                yield taken.action, screen, [self.methods[index] for index in taken.ran]
        except LookupError as error:
            raise InputError(f"the model is damaged: it refers to a part that it lacks ({error})") from error
