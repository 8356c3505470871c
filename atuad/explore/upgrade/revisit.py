"""After the upgrade, shows again each place that showed the base's data, and changes none of it."""

from collections.abc import Callable

from atuad.device.actions import Back, Restart, Swipe
from atuad.explore.session import Session
from atuad.explore.upgrade.places import Atlas, Move, Place, action_for, action_on, place_of
from atuad.explore.upgrade.words import Purpose, purpose_of

UPGRADE_PHASE = "upgrade"

MAX_RECORDS = 3
MAX_SCROLLS = 2
MAX_NOTICES = 2

Route = tuple[Move, ...]


async def revisit(session: Session, atlas: Atlas, is_over: Callable[[], bool]) -> None:
    """The app must just have started. A route that the new version no longer has is given up."""
    await _dismiss_notices(session)
    tour = _Tour(session)
    for route in _routes(atlas, atlas.most_like(place_of(session))):
        if is_over():
            return
        if await tour.go(route):
            await tour.scroll()


async def _dismiss_notices(session: Session) -> None:
    """An update often opens with a list of what is new."""
    for _ in range(MAX_NOTICES):
        if place_of(session).popup:
            buttons = (each for each in session.model.controls if purpose_of(each.widget) is Purpose.SUBMIT)
            tap = next((action for each in buttons if (action := action_on(each))), None)
            await session.perform(tap or Back(), UPGRADE_PHASE)


def _routes(atlas: Atlas, home: Place) -> list[Route]:
    """Those to data come first. Home comes last of them, since scrolling it may hide the ways on."""
    routes = atlas.routes(home, back=False)
    to_data = [route for place, route in routes.items() if place in atlas.with_data and route]
    others = [route for place, route in routes.items() if place in atlas.plain - atlas.with_data and route]
    records = [
        (*route, row) for place, route in routes.items() for row in atlas.records.get(place, ())[:MAX_RECORDS]
    ]
    return list(dict.fromkeys([*records, *to_data, *others, ()]))


class _Tour:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._taken: list[Move] = []
        self._places: list[Place] = [place_of(session)]
        """Home, and where each move of `_taken` led on this version."""

    async def go(self, route: Route) -> bool:
        await self._return_to(route)
        for move in route[len(self._taken) :]:
            action = action_for(move, self._session)
            if action is None:
                return False
            steps = await self._session.perform(action, UPGRADE_PHASE)
            if steps[-1].recovery:
                self._locate()
                return False
            self._taken.append(move)
            self._places.append(place_of(self._session))
        return True

    async def scroll(self) -> None:
        for _ in range(MAX_SCROLLS):
            before = self._session.screen
            swipes = (action_on(each) for each in self._session.model.controls if each.widget.scrollable)
            swipe = next(
                (each for each in swipes if isinstance(each, Swipe) and each.direction == "up"), None
            )
            if swipe is None:
                return
            await self._session.perform(swipe, UPGRADE_PHASE)
            if self._session.screen == before:
                return

    async def _return_to(self, route: Route) -> None:
        """Go back until the moves taken are a start of the route."""
        tries = len(self._taken) + 1  # one Back may only close the keyboard
        while tuple(self._taken) != route[: len(self._taken)]:
            if tries:
                tries -= 1
                await self._session.perform(Back(), UPGRADE_PHASE)
                self._locate()
            else:
                await self._session.perform(Restart(), UPGRADE_PHASE)
                self._taken, self._places = [], [place_of(self._session)]

    def _locate(self) -> None:
        if (place := place_of(self._session)) in self._places:
            depth = self._places.index(place)
            del self._taken[depth:], self._places[depth + 1 :]
