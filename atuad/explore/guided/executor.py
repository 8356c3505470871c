"""Makes one move on the device, and tells the history and the heuristics what came of it."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from atuad.device import actions
from atuad.device.actions import Action
from atuad.explore.guided import touches
from atuad.explore.guided.heuristic import Heuristic
from atuad.explore.guided.history import History
from atuad.explore.guided.moves import Move
from atuad.explore.guided.uncovered import Uncovered
from atuad.explore.step import Step
from atuad.explore.text import pick
from atuad.explore.walker import Walker
from atuad.model.controls import Control
from atuad.model.navigation import Option, ScreenNode
from atuad.model.navigation.keys import texts_of

GUIDED, DIRECT = "guided", "direct"
"""The phases of the trace. A screen that a made-up intent opened may lack what its usual opener passes it."""
_NEWEST_RECORD_CHANCE = 0.7  # the record that was just made shows the latest input; the others get a turn too


class Executor:
    def __init__(
        self, walker: Walker, history: History, uncovered: Uncovered, made_up: Collection[Action]
    ) -> None:
        self.walker = walker
        self.history = history
        self.heuristics: list[Heuristic] = []
        self._uncovered = uncovered
        self._made_up = made_up
        self._opened_by_gui: set[str | None] = set()
        """The activities that the GUI itself has opened since the app was last started."""
        walker.phase = GUIDED

    @property
    def screen(self) -> ScreenNode:
        assert self.history.screen, "the session keeps the app in front"
        return self.history.screen

    def control(self, move: Move) -> Control:
        """The control of a move on a widget that is in sight."""
        control = self.history.offered[move][0].control
        assert control
        return control

    def is_manual(self, move: Move) -> bool:
        """Whether the engineer gave a value for its widget."""
        inputs = self.walker.session.inputs
        return move in self.history.offered and inputs.has_value(self.control(move).target.path)

    async def uncover(self, move: Move) -> bool:
        """Close the keyboard if the move may be under it. Returns whether the move is on offer then."""
        if move.control and move not in self.history.offered and self.walker.session.screen.keyboard:
            await self.send(actions.CloseKeyboard())
        return move in self.history.offered

    async def make(self, move: Move, text: str | None = None) -> list[Step]:
        """Does nothing if the move is not on offer, as after a surprise in the middle of a form."""
        session = self.walker.session
        if move.kind == "back" and session.screen.keyboard:
            await self.send(actions.CloseKeyboard())
            if session.screen.keyboard:  # Back would only close it
                self._note([], move)
                return []
        if (option := self._option(move)) is None:
            return []
        action = option.action
        if isinstance(action, actions.EnterText) and text is not None:
            action = replace(action, text=text)
        elif move.kind == "touch":
            action = touches.elsewhere(action, self.walker.random)
        steps = await self._perform(action) if session.inputs.allows(action, session.screen) else []
        self._note(steps, move)
        if self.walker.turned:
            steps += await self.send(actions.Rotate(0))
        for heuristic in self.heuristics:
            heuristic.note(move, steps)
        return steps

    async def send(self, action: Action) -> list[Step]:
        steps = await self._perform(action)
        self._note(steps)
        return steps

    async def fill_manual_values(self) -> None:
        self._note(await self.walker.session.fill_form(self.walker.phase))

    def _option(self, move: Move) -> Option | None:
        """One of the options that stand for the move, if it is on offer."""
        if move.kind == "start":
            return move.first
        options, random = self.history.offered.get(move), self.walker.random
        if not options:
            return None

        def recency(option: Option) -> int:
            texts = texts_of(option.control.widget) if option.control else ()
            return max(map(self.history.graph.typed.recency, texts), default=0)

        newest = max(options, key=recency)
        return (
            newest if recency(newest) and random.random() < _NEWEST_RECORD_CHANCE else pick(random, options)
        )

    async def _perform(self, action: Action) -> list[Step]:
        if action in self._made_up:
            self.walker.phase = DIRECT
        elif isinstance(action, actions.Restart | actions.SendIntent):
            self.walker.phase = GUIDED
            self._opened_by_gui.clear()
        return await self.walker.send(action)

    def _note(self, steps: Sequence[Step], intended: Move | None = None) -> None:
        self.history.update(steps, intended)
        self._uncovered.update(name for step in steps for name in step.gain.instructions)
        activity = self.walker.session.screen.activity
        if steps and isinstance(steps[-1].action, actions.Restart):
            self._opened_by_gui = {activity}
        first = steps[0].action if steps else None
        was_launched = isinstance(first, actions.SendIntent) and first.activity == activity
        if activity in self._opened_by_gui and not was_launched:
            self.walker.phase = GUIDED
        if self.walker.phase == GUIDED:
            self._opened_by_gui.add(activity)
