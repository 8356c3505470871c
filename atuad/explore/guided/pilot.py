"""Makes one move on the device, and tells the atlas and the advisers what came of it."""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence

from msgspec.structs import replace

from atuad.device import actions
from atuad.device.actions import Action
from atuad.explore.guided import touches
from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.atlas import Atlas
from atuad.explore.guided.options import Option, texts_of
from atuad.explore.guided.pages import Move, Page
from atuad.explore.guided.stakes import Stakes
from atuad.explore.step import Step
from atuad.explore.text import pick
from atuad.explore.walker import Walker
from atuad.model.controls import Control

GUIDED, DIRECT = "guided", "direct"
"""The phases of the trace. A screen that a made-up intent opened may lack what its usual opener passes it."""


class Pilot:
    def __init__(self, walker: Walker, atlas: Atlas, stakes: Stakes, made_up: Collection[Action]) -> None:
        self.walker = walker
        self.atlas = atlas
        self.advisers: list[Adviser] = []
        self._stakes = stakes
        self._tries: Counter[Hashable] = Counter()
        self._crashes: Counter[Hashable] = Counter()
        self._made_up = made_up
        self._own_ways: set[str | None] = set()
        """The activities that the GUI itself has opened since the app was last started."""
        walker.phase = GUIDED

    @property
    def page(self) -> Page:
        assert self.atlas.page, "the session keeps the app in front"
        return self.atlas.page

    def risk(self, move: Move) -> float:
        """The chance that it crashes the app, going by the moves of its kind in its scope."""
        return self._crashes[move.scope, move.kind] / (1 + self._tries[move.scope, move.kind])

    def _option(self, move: Move) -> Option | None:
        """One of the widgets that stand for the move, if it is on offer."""
        if move.kind == "start":
            return move.first
        options, random = self.atlas.offered.get(move), self.walker.random
        if not options:
            return None

        def typed_at(option: Option) -> int:
            texts = texts_of(option.control.widget) if option.control else ()
            return max((self.atlas.typed.get(each, -1) for each in texts), default=-1)

        newest = max(options, key=typed_at)  # the record that was just made is the one to look at
        return newest if typed_at(newest) >= 0 and random.random() < 0.7 else pick(random, options)

    def control(self, move: Move) -> Control:
        """Of a move on a widget in sight."""
        control = self.atlas.offered[move][0].control
        assert control
        return control

    def is_manual(self, move: Move) -> bool:
        """Whether the engineer gave a value for its widget."""
        return move in self.atlas.offered and self.walker.session.inputs.has_value(
            self.control(move).target.path
        )

    async def uncover(self, move: Move) -> bool:
        """Close the keyboard if the move may be under it. Whether it is on offer then."""
        if move.first.control and move not in self.atlas.offered and self.walker.session.screen.keyboard:
            await self.send(actions.CloseKeyboard())
        return move in self.atlas.offered

    async def make(self, move: Move, text: str | None = None) -> list[Step]:
        """Does nothing if the move is not on offer, as after a surprise in the middle of a form."""
        session = self.walker.session
        if move.kind == "back" and session.screen.keyboard:
            await self.send(actions.CloseKeyboard())
            if session.screen.keyboard:  # Back would only close it
                move.tries, move.mishaps = move.tries + 1, move.mishaps + 1
                return []
        if (option := self._option(move)) is None:
            return []
        action = option.action
        if isinstance(action, actions.EnterText) and text is not None:
            action = replace(action, text=text)
        elif option.kind == "touch":
            action = touches.elsewhere(action, self.walker.random)
        tries, mishaps = move.tries, move.mishaps
        steps = await self.send(action) if session.inputs.allows(action, session.screen) else []
        if not steps or any(
            step.refusal or step.recovery not in (None, "prompt", "dead_end") for step in steps
        ):
            move.mishaps = mishaps + 1  # the atlas sees no crashes and no refusals
        if move.tries == tries:  # the atlas took the action for another move, or a manual value replaced it
            move.tries, move.vain = tries + 1, move.vain + 1
        self._tries[move.scope, move.kind] += 1
        self._crashes[move.scope, move.kind] += any(step.after.crashes for step in steps)
        if self.walker.turned:
            steps += await self.send(actions.Rotate(0))
        for adviser in self.advisers:
            adviser.note(move, steps)
        return steps

    async def send(self, action: Action) -> list[Step]:
        if action in self._made_up:
            self.walker.phase = DIRECT
        elif isinstance(action, actions.Restart | actions.SendIntent):
            self.walker.phase = GUIDED
            self._own_ways.clear()
        steps = await self.walker.send(action)
        self.take_in(steps)
        return steps

    def take_in(self, steps: Sequence[Step]) -> None:
        self.atlas.catch_up(gained=any(step.gain.probes for step in steps))
        self._stakes.update(name for step in steps for name in step.gain.instructions)
        activity = self.walker.session.screen.activity
        if steps and isinstance(steps[-1].action, actions.Restart):
            self._own_ways = {activity}
        first = steps[0].action if steps else None
        if activity in self._own_ways and not (
            isinstance(first, actions.SendIntent) and first.activity == activity
        ):
            self.walker.phase = GUIDED
        if self.walker.phase == GUIDED:
            self._own_ways.add(activity)
