"""The outcome of the static analysis. It lies here so that the explorer needs no APK reader for it."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import msgpack
import msgspec

from atuad.errors import InputError
from atuad.model.window_graph import HiddenHandler, Input, WindowGraph

FORMAT = 1


class Ties(NamedTuple):
    """The ways to one target."""

    inputs: list[Input]
    hidden_handlers: list[HiddenHandler]

    @property
    def windows(self) -> list[str]:
        """Those of its inputs and of its hidden handlers."""
        windows = [each.window for each in self.inputs] + [each.window for each in self.hidden_handlers]
        return list(dict.fromkeys(filter(None, windows)))


class Analysis(msgspec.Struct, frozen=True, dict=True, kw_only=True):
    format: int = FORMAT
    graph: WindowGraph
    targets: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    renamed: Mapping[str, str] = {}
    """As the diff has them, for reading what a run on the base has recorded."""
    callers: Mapping[str, tuple[str, ...]] = {}
    """The call graph backwards, for the targets and all that leads to them."""
    changed_resources: Mapping[str, tuple[str, ...]] = {}
    """The windows that each changed layout, menu or manifest entry is part of."""
    affected_windows: tuple[str, ...] = ()
    """Where a change that is no target can show. After a change to the whole app, all its activities."""
    other_launchers: tuple[str, ...] = ()
    """The app's further icons, by the name that an intent gives."""
    warnings: tuple[str, ...] = ()

    @cached_property
    def touched_windows(self) -> tuple[str, ...]:
        """All that a run should visit and operate."""
        ways: list[Input | HiddenHandler] = [*self.graph.inputs, *self.graph.hidden_handlers]
        of_targets = (each.window for each in ways if each.window and each.target_methods)
        of_resources = (window for each in self.changed_resources.values() for window in each)
        icons = (window.id for each in self.other_launchers if (window := self.graph.activity(each)))
        return tuple(dict.fromkeys([*of_targets, *of_resources, *self.affected_windows, *icons]))

    @cached_property
    def ties(self) -> Mapping[str, Ties]:
        """For every target, also one that nothing leads to."""
        ties = {target: Ties([], []) for target in self.targets}
        for input_ in self.graph.inputs:
            for target in input_.target_methods:
                ties[target].inputs.append(input_)
        for handler in self.graph.hidden_handlers:
            for target in handler.target_methods:
                ties[target].hidden_handlers.append(handler)
        return ties

    def save(self, path: Path) -> None:
        # An app's string may hold half a surrogate pair, which msgspec refuses to write.
        path.write_bytes(msgpack.packb(msgspec.to_builtins(self), unicode_errors="replace"))

    @classmethod
    def load(cls, path: Path) -> "Analysis":
        try:
            analysis = msgspec.msgpack.decode(path.read_bytes(), type=cls)
        except (OSError, msgspec.DecodeError, UnicodeDecodeError) as error:
            raise InputError(f"cannot read the analysis {path}: {error}") from error
        if analysis.format != FORMAT:
            raise InputError(f"{path} has format {analysis.format}; this atuad reads format {FORMAT}")
        return analysis

    def distances_to(self, targets: Iterable[str]) -> dict[str, int]:
        """For each method that leads to one of these, the fewest calls that it takes. Nearest first."""
        distances = dict.fromkeys(targets, 0)
        order = list(distances)
        for method in order:
            for caller in self.callers.get(method, ()):
                if caller not in distances:
                    distances[caller] = distances[method] + 1
                    order.append(caller)
        return distances
