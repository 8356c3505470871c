"""The Enter key in a field. It submits a search, and many a form that has no button."""

from collections.abc import Iterator

from atuad.device import actions
from atuad.explore.guided.options import Option
from atuad.explore.guided.pages import Move
from atuad.explore.guided.pilot import Pilot
from atuad.explore.guided.typist import Typist
from atuad.explore.guided.values import is_search
from atuad.model.controls import controls
from atuad.model.live_graph import LiveGraph
from atuad.model.screen_graph import ConcreteScreen


def enter_options(graph: LiveGraph, shown: ConcreteScreen) -> Iterator[Option]:
    """In other fields than these, the key only moves on to the next one."""
    fields = [each for each in controls(shown.screen) if each.widget.editable]
    for field in fields:
        if (
            field is fields[-1]
            or is_search(field.widget)
            or graph.knows(shown.window, actions.Enter(), field)
        ):
            yield Option((field.identity, "enter"), "enter", actions.Enter(), field, "enter")


async def focus(pilot: Pilot, typist: Typist, enter: Move, *, vary: bool) -> None:
    """Fill the form, and the key's own field last."""
    place = pilot.control(enter).target.path
    own = next((each for each in typist.fields() if pilot.control(each).target.path == place), None)
    for field in typist.unfilled():
        if field is not own:
            await typist.type(field)
    if own and own in pilot.atlas.offered:
        await typist.retype(own, vary=vary)
