"""The `monkey` baseline: random events at random places, with no regard for the widgets."""

from collections.abc import Callable

from atuad.device import actions
from atuad.device.actions import Action, Target
from atuad.device.screen import Point
from atuad.explore.walker import Walker

_MARGIN = 0.04  # of the display, where the system bars and their gestures are


class Monkey:
    def __init__(self, walker: Walker) -> None:
        self._walker = walker
        self._random = walker.random
        # Android's own monkey spends most of its events on keys and a trackball that today's apps ignore.
        self._events: list[tuple[float, Callable[[], Action | None]]] = [
            (60, lambda: actions.Click(self._point())),
            (6, lambda: actions.LongClick(self._point())),
            (12, self._swipe),
            (10, self._type),
            (7, actions.Back),
            (3, actions.Menu),
            (1, actions.HomeAndReturn),
            (1, self._intent),
            (1, lambda: None if walker.turned else actions.Rotate(1)),
            (8, lambda: actions.Rotate(0) if walker.turned else None),
        ]
        total = sum(weight for weight, _ in self._events)
        self._chances = [weight / total for weight, _ in self._events]

    async def run(self) -> None:
        session = self._walker.session
        await self._walker.send(actions.Launch())
        while True:
            _, draw = self._events[self._random.choice(len(self._events), p=self._chances)]
            action = draw()
            if action and session.inputs.allows(action, session.screen):
                await self._walker.send(action)

    def _point(self) -> Point:
        """In the window that takes input, since a tap beside a pop-up only closes it."""
        across, down = self._random.uniform(_MARGIN, 1 - _MARGIN, size=2)
        return self._walker.session.screen.windows[0].bounds.point_at(across, down)

    def _swipe(self) -> Action:
        start, end = self._point(), self._point()
        right, down = end[0] - start[0], end[1] - start[1]
        if abs(right) > abs(down):
            return actions.Swipe("right" if right > 0 else "left", start, end)
        return actions.Swipe("down" if down > 0 else "up", start, end)

    def _type(self) -> Action | None:
        """Keys go to the field that has the focus."""
        for path, widget in self._walker.session.screen.widgets():
            if widget.editable and widget.focused:
                text = self._walker.texts.text_for(widget.resource_id or path, widget)
                return actions.EnterText(text, Target.of(path, widget))
        return None

    def _intent(self) -> Action | None:
        intents = self._walker.session.inputs.intents
        return intents[int(self._random.integers(len(intents)))] if intents else None
