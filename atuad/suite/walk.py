"""One sequence of inputs on the device, from an install that keeps no data."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import trio

from atuad.device import Screen
from atuad.device.actions import Action, Click, CloseKeyboard, EnterText, Install, Rotate, Target
from atuad.oracle import Cue, Outcome, Playback, Replayer
from atuad.oracle.aiming import aim, aim_at_stand_in, element_of
from atuad.suite.moves import Code, CodeIndex, Move, MoveReader, checked_state
from atuad.suite.offers import Catalogue, Offer, Offers
from atuad.suite.recipes import ENTERED, Recipe
from atuad.suite.routes import Routes

MAX_MISSES = 4
MAX_ROUTE_MOVES = 20
MAX_MATCHED_CHOICES = 4


@dataclass
class Stride:
    """A step of a walk."""

    outcome: Outcome
    move: Move
    gain: Code
    """Of what was wanted, the part that this step was the first to run."""
    prepares: bool = False
    """It is part of a recipe that succeeded."""
    belongs_to_next: bool = False
    """It only fills in the screen for the step after it."""


@dataclass
class Walk:
    replayer: Replayer
    catalogue: Catalogue
    index: CodeIndex
    routes: Routes
    wanted: Code
    strides: list[Stride] = field(default_factory=list)
    has_crashed: bool = False
    """The step that crashed is not among the strides, and nothing more is sent."""

    def __post_init__(self) -> None:
        self._reader = MoveReader(self.catalogue, self.index)

    @property
    def offers(self) -> Offers:
        return self.catalogue.offers(self.replayer.screen)

    @property
    def first_offers(self) -> Offers:
        return self.strides[0].move.leads_to if self.strides else frozenset()

    @property
    def is_over(self) -> bool:
        return self.has_crashed or self.replayer.is_out_of_time

    @property
    def gain(self) -> Code:
        return sum(stride.gain for stride in self.strides)

    async def install(self) -> None:
        await self._send(Install("new", keep_data=False))

    async def replay(self, moves: Iterable[Move]) -> None:
        """Send just these inputs, but for those that the screen does not offer."""
        for move in moves:
            action = move.cue.action
            if isinstance(action, Install) or self._may_take(move):
                await self._send(self._aimed(move.cue), move.cue.waited_seconds)

    async def follow(self, recipe: Recipe) -> None:
        """Go to each of its moves in turn and make it."""
        start, goal = None, recipe.moves[-1]
        for move in recipe.moves:
            if await self._reach(move.need):
                start = len(self.strides) if start is None else start
                if move is goal and recipe.level >= ENTERED:
                    await self._match_screen(move)
                await self._make(move, is_goal=move is goal)
        if start is not None and self.strides[-1].gain:
            for stride in self.strides[start:]:
                stride.prepares = True
        if self._reader.turned:
            await self._send(Rotate(0))

    def _may_take(self, move: Move) -> bool:
        """An input with no widget does no harm elsewhere, if that is still the same window."""
        before = move.cue.before
        is_key = before is not None and element_of(move.cue.action, before) is None
        return move.need in self.offers or (
            is_key and before is not None and before.activity == self.replayer.screen.activity
        )

    async def _reach(self, offer: Offer) -> bool:
        misses = 0
        for _ in range(MAX_ROUTE_MOVES):
            if offer in self.offers or self.is_over or misses > MAX_MISSES:
                break
            route = (await trio.to_thread.run_sync(self.routes.search, self.offers)).get(offer)
            if route is None or route.first is None:
                break
            await self._make(route.first)
            if route.then not in self.offers:
                self.routes.note_miss(route.first, route.then)
                misses += 1
        return offer in self.offers and not self.is_over

    async def _make(self, move: Move, *, is_goal: bool = False) -> None:
        cue, screen = move.cue, self.replayer.screen
        for fill in move.fills:
            action = self._aimed(fill)
            field = element_of(action, self.replayer.screen) if action else None
            if isinstance(action, EnterText) and field and field.widget.text != action.text:
                await self._send(action, belongs_to_next=True)
        if self.replayer.screen.keyboard and cue.before and not cue.before.keyboard:
            await self._send(CloseKeyboard(), belongs_to_next=True)
        action = (
            Rotate(0 if self._reader.turned else 1) if isinstance(cue.action, Rotate) else self._aimed(cue)
        )
        if action and not is_goal and _is_done_already(cue, action, screen):
            return
        await self._send(action, cue.waited_seconds)

    async def _match_screen(self, move: Move) -> None:
        """Turn the screen and set its check boxes as they were for the move."""
        if move.turned and not self._reader.turned:
            await self._send(Rotate(1), belongs_to_next=True)
        if move.cue.before is None:
            return
        recorded = self.catalogue.widgets(move.cue.before).values()
        wanted = {offer: each.widget.checked for offer, each in recorded if each.widget.checkable}
        for _ in range(MAX_MATCHED_CHOICES):
            live = self.catalogue.widgets(self.replayer.screen).values()
            for offer, element in live:
                widget = element.widget
                can_change = widget.interactive and not (widget.checked and element.kind == "RadioButton")
                if widget.checkable and can_change and wanted.pop(offer, widget.checked) != widget.checked:
                    await self._send(
                        Click(widget.bounds.centre, Target.of(element.path, widget)), belongs_to_next=True
                    )
                    break

    def _aimed(self, cue: Cue) -> Action | None:
        screen = self.replayer.screen
        if cue.before is None:
            return cue.action
        found = aim(cue.action, cue.before, screen)
        return found.action if found else aim_at_stand_in(cue.action, cue.before, screen, 0)

    async def _send(self, action: Action | None, waited: float = 0, *, belongs_to_next: bool = False) -> None:
        if action is None or self.is_over:
            return
        before = None if isinstance(action, Install) else self.replayer.screen
        taken = await self.replayer.step(Cue(action, before=before, waited_seconds=waited))
        outcomes = Playback((taken,)).as_it_went()
        for outcome in outcomes:
            move = self._reader.read(outcome)
            self.routes.learn(move)
            self.has_crashed |= move.crashed
            if not self.has_crashed:
                gain = move.runs & self.wanted
                self.wanted &= ~gain
                leads_in = belongs_to_next or outcome is not outcomes[-1]
                self.strides.append(Stride(outcome, move, gain, belongs_to_next=leads_in))


def _is_done_already(cue: Cue, action: Action, screen: Screen) -> bool:
    """A check box that is as the move left it must not be tapped again."""
    if cue.after is None or cue.before is None or cue.before.shape() != cue.after.shape():
        return False
    was, became = (checked_state(element_of(cue.action, each)) for each in (cue.before, cue.after))
    return was != became and became is not None and checked_state(element_of(action, screen)) == became
