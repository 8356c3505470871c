"""The Enter key in a field. It submits a search, and many a form that has no button."""

from collections.abc import Iterator

from atuad.device import actions
from atuad.explore.forms.values import is_search
from atuad.model.live_graph import LiveGraph
from atuad.model.navigation import InputKey, Option
from atuad.model.navigation.keys import KeyedScreen


def enter_options(graph: LiveGraph, window: str, shown: KeyedScreen) -> Iterator[Option]:
    """In other fields than these, the key only moves the focus on to the next one."""
    fields = [(each.key, each.control) for each in shown.options if each.key.kind == "text" and each.control]
    for key, field in fields:
        if field is fields[-1][1] or is_search(field.widget) or graph.knows(window, actions.Enter(), field):
            yield Option(InputKey(shown.window, "enter", key.widget), actions.Enter(), field, "enter")
