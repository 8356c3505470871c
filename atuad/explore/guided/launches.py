"""Intents that another app could send: they go straight to a window, however deep it lies in the GUI."""

from collections.abc import Iterable, Iterator

from atuad.device.actions import SendIntent
from atuad.explore.triggers import filter_intents
from atuad.inputs import Inputs
from atuad.model.window_graph import InputKind, Window, WindowGraph, WindowKind

MAX_INTENTS_PER_FILTER = 4  # a filter may list dozens of hosts that all run the same code


def windows_worth_launching(graph: WindowGraph, changed: Iterable[str]) -> list[Window]:
    """The activities that have targets or changed resources, or that open a window with some.

    A crash of any other would be a finding that has nothing to do with the update.
    """
    wanted = {
        *changed,
        *(each.window for each in graph.inputs if each.target_methods),
        *(each.window for each in graph.hidden_handlers),
    }
    # An exported window needs no opener, and Back leads to every window from somewhere.
    ways = (way for way in graph.transitions if graph.input(way.input).kind is not InputKind.BACK)
    wanted |= {
        way.source for way in ways if way.destination in wanted and not graph.window(way.destination).exported
    }
    wanted |= {
        each.host for each in graph.windows if each.id in wanted and each.kind is WindowKind.DESTINATION
    }
    return [window for window in graph.windows if window.id in wanted and window.kind is WindowKind.ACTIVITY]


def direct_launches(graph: WindowGraph, windows: Iterable[Window], inputs: Inputs) -> Iterator[SendIntent]:
    """For those that are exported. Where the engineer gave intents, none is made up."""
    for window in windows:
        names = (window.id, *window.aliases)
        if any(inputs.forbids_activity(name) or inputs.intents_for(name) for name in names):
            continue
        filters = [each.intent for each in graph.inputs_of(window.id) if each.kind is InputKind.INTENT]
        for wanted in filter(None, filters):
            yield from filter_intents(wanted)[:MAX_INTENTS_PER_FILTER]
        if window.exported and not window.launcher and not any(filters):
            yield SendIntent(window.id)


def launcher_intents(names: Iterable[str], inputs: Inputs) -> Iterator[SendIntent]:
    """What the home screen sends for each of these icons."""
    allowed = (name for name in names if not inputs.forbids_activity(name))
    return (
        SendIntent(name, "android.intent.action.MAIN", ("android.intent.category.LAUNCHER",))
        for name in allowed
    )
