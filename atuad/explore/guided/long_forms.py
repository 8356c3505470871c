"""Fills the rest of a form that scrolls under a button that does not, such as one in the toolbar."""

from atuad.device import actions
from atuad.explore.guided.pages import Move
from atuad.explore.guided.pilot import Pilot
from atuad.explore.guided.typist import Typist

MAX_SCROLLS = 3


async def fill_below(pilot: Pilot, typist: Typist, button: Move) -> None:
    for _ in range(MAX_SCROLLS):
        page = pilot.page
        scroll = next((each for each in page.moves if _scrolls_past(pilot, each, button)), None)
        if scroll is None or not await pilot.make(scroll) or pilot.page is page:
            return
        await typist.fill()


def _scrolls_past(pilot: Pilot, move: Move, button: Move) -> bool:
    action = move.first.action
    if not (isinstance(action, actions.Swipe) and action.direction == "up"):
        return False
    scroller = pilot.control(move)
    path = scroller.target.path
    if button in pilot.atlas.offered and pilot.control(button).target.path[: len(path)] == path:
        return False
    has_fields = any(each.editable for _, each in scroller.widget.walk())
    return has_fields and scroller.widget.class_name.endswith("ScrollView")
