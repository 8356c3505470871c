"""After the upgrade, shows again each screen that showed the base's data, and changes none of it."""

from collections.abc import Callable

from atuad.device.actions import Back, Restart
from atuad.explore.forms.roles import Role
from atuad.explore.session import Session
from atuad.explore.upgrade.routes import DataRoutes, options_for, purpose_of, taps_and_scrolls
from atuad.model.navigation import InputKey, ScreenKey
from atuad.renames import takes_old_arguments

UPGRADE_PHASE = "upgrade"

MAX_RECORDS = 3  # as many as were made of each kind
MAX_SCROLLS = 2  # the data that was made fills no more than that
MAX_NOTICES = 2  # such as a list of what is new, and a request to rate the app

_Way = tuple[tuple[InputKey, int], ...]
"""Inputs, each with the position of the record that it is to be sent to."""


@takes_old_arguments
async def revisit(session: Session, routes: DataRoutes, is_over: Callable[[], bool]) -> None:
    """The app must just have started. A route that the new version no longer has is given up."""
    await _dismiss_notices(session, routes)
    visitor = _Visitor(session, routes)
    for way in _ways(routes, routes.shown(session).key):
        if is_over():
            return
        if await visitor.go(way):
            await visitor.scroll()


async def _dismiss_notices(session: Session, routes: DataRoutes) -> None:
    for _ in range(MAX_NOTICES):
        if (shown := routes.shown(session)).window.is_popup:
            taps = (
                each.action
                for each in taps_and_scrolls(shown)
                if each.control and purpose_of(each.control.widget) & (Role.CONFIRM | Role.CONFIRM_FORM)
            )
            await session.perform(next(taps, Back()), UPGRADE_PHASE)


def _ways(routes: DataRoutes, home: ScreenKey) -> list[_Way]:
    """Those to data come first. Home comes last, since scrolling it may hide the ways on."""
    found = routes.routes(routes.most_like(home), back=False)
    ways: dict[ScreenKey, _Way] = {key: tuple((each, 0) for each in route) for key, route in found.items()}
    records = [
        (*way, (routes.record_lists[key], position))
        for key, way in ways.items()
        if key in routes.record_lists
        for position in range(MAX_RECORDS)
    ]
    to_data = [way for key, way in ways.items() if key in routes.with_data and way]
    others = [way for key, way in ways.items() if key in routes.plain and way]
    return list(dict.fromkeys([*records, *to_data, *others, ()]))


class _Visitor:
    def __init__(self, session: Session, routes: DataRoutes) -> None:
        self._session, self._routes = session, routes
        self._taken: _Way = ()
        self._screens = [self._here]
        """Home, and where each input of `_taken` led on this version."""

    @property
    def _here(self) -> ScreenKey:
        return self._routes.shown(self._session).key.without_rows

    async def go(self, way: _Way) -> bool:
        await self._return_to(way)
        for input_, position in way[len(self._taken) :]:
            options = options_for(input_, self._routes.shown(self._session))
            if position >= len(options):
                return False
            steps = await self._session.perform(options[position].action, UPGRADE_PHASE)
            if steps[-1].recovery:
                self._locate()
                return False
            self._taken += ((input_, position),)
            self._screens.append(self._here)
        return True

    async def scroll(self) -> None:
        for _ in range(MAX_SCROLLS):
            before, options = self._session.screen, self._routes.shown(self._session).options
            swipe = next((each.action for each in options if each.key.detail == "up"), None)
            if swipe is None:
                return
            await self._session.perform(swipe, UPGRADE_PHASE)
            if self._session.screen == before:
                return

    async def _return_to(self, way: _Way) -> None:
        """Go back until the inputs taken are a start of the way."""
        tries = len(self._taken) + 1  # one Back may only close the keyboard
        while self._taken != way[: len(self._taken)]:
            if tries:
                steps = await self._session.perform(Back(), UPGRADE_PHASE)
                tries = 0 if steps[-1].recovery else tries - 1  # from a tab, Back leaves the app
                self._locate()
            else:
                await self._session.perform(Restart(), UPGRADE_PHASE)
                self._taken, self._screens = (), [self._here]

    def _locate(self) -> None:
        if self._here in self._screens:
            depth = self._screens.index(self._here)
            self._taken, self._screens = self._taken[:depth], self._screens[: depth + 1]
