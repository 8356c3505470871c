"""Fills a form before its button is pressed: sensibly at first, and then with one thing changed at a time."""

from collections.abc import Sequence

from atuad.device import actions
from atuad.explore.guided import calendars
from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.enter_key import focus
from atuad.explore.guided.long_forms import fill_below
from atuad.explore.guided.novelty import NOVELTY
from atuad.explore.guided.options import DAY, Scope
from atuad.explore.guided.pages import Move, Page
from atuad.explore.guided.pilot import Pilot
from atuad.explore.guided.roles import confirms, leaves, may_confirm, saves
from atuad.explore.guided.typist import Typist
from atuad.explore.step import Step
from atuad.explore.text import pick

MAX_FLIPS = 2
PLAIN_SHARE = 0.4
"""Of the tries at a form that has never been accepted: these have sensible values and nothing else."""


class Forms(Adviser):
    def __init__(self, pilot: Pilot, typist: Typist) -> None:
        self._pilot, self._typist = pilot, typist
        self._random = pilot.walker.random
        self._buttons: dict[Move, Page] = {}
        """The moves that act on a form, each with its latest page."""
        self._pending: set[Scope] = set()
        """Where something was entered that no button has acted on."""
        self._abandoners: set[Move] = set()
        self._accepted: set[Move] = set()
        """The buttons that have closed their form."""
        self._dates = 0

    def prepare(self) -> None:
        page = self._pilot.page
        buttons = [each for each in page.moves if confirms(each, page)]
        buttons = buttons or [each for each in page.moves if may_confirm(each, page)]
        if page.beneath and page.beneath.has_fields:
            for item in filter(saves, page.moves):
                self._buttons[item], item.varies = page.beneath, True
        varies = any(each.is_edit or _is_day(each) or _opens_choice(each) for each in page.moves)
        for button in buttons:
            self._buttons[button] = page
            button.varies |= varies

    def worth(self, move: Move) -> float:
        if move not in self._buttons:
            return 0.5 * NOVELTY * self._is_first_to_abandon(move)
        return 0.3 * NOVELTY * (move.varies + (move.scope in self._pending)) / (1 + move.vain)

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        if move.scope is None:
            return
        if move.is_edit:
            self._pending.add(move.scope)
        elif move.scope in self._pending and (move in self._buttons or leaves(move)):
            self._abandoners.add(move)
            self._pending.remove(move.scope)
        if move in self._buttons:
            self._typist.note_submitted(gained=any(step.gain.probes for step in steps))
            form, now = self._buttons[move], self._pilot.page
            if not form.has_fields or not (now.has_fields or now.scope.is_popup):
                self._accepted.add(move)
        chose = move.scope.is_popup and (move in self._buttons or move.kind == "item_click")
        if chose and self._pilot.page.scope._replace(destination=None) == Scope(move.scope.activity):
            self._pending.add(self._pilot.page.scope)

    async def make(self, move: Move, goal: Move) -> None:
        """Make the move, with all that has to come before it. On the way to a goal nothing is varied."""
        is_goal = move is goal
        if keeping := self._instead_of(move, is_goal=is_goal):
            move, is_goal = keeping, False
        vary, typist = is_goal and move.tries > 0, self._typist
        if move.kind == "text":
            await typist.retype(move, vary=vary)
            return
        if move.kind == "enter":
            await focus(self._pilot, typist, move, vary=vary)
        elif move in self._buttons and not saves(move):
            await self._fill(move, vary=vary)
        elif saves(goal) and self._pilot.page.has_fields and move.leads_to and goal in move.leads_to.moves:
            await self._fill(goal, vary=goal.tries > 0)
        elif move.kind == "swipe" and len(typist.unfilled()) > 1:  # they would scroll out of sight
            await typist.fill()
        await self._pilot.uncover(move)
        await self._pilot.make(move)

    def _is_first_to_abandon(self, move: Move) -> bool:
        """Leaving with unsaved changes often runs code of its own, so each way out does it once."""
        is_form = move.scope in self._pending and move.scope is not None and not move.scope.is_popup
        return is_form and leaves(move) and move not in self._abandoners

    def _instead_of(self, move: Move, *, is_goal: bool) -> Move | None:
        """The button that keeps what a way out would drop. It mostly closes the window just as well."""
        page = self._pilot.page
        if page.scope not in self._pending or not (leaves(move) or move.kind == "start"):
            return None
        asks_first = page.beneath and page.beneath.scope.is_popup and not page.scope.is_popup
        is_wanted = is_goal and (not move.tries or self._is_first_to_abandon(move))
        if is_wanted or (asks_first and move.kind == "back"):
            return None
        return next((each for each in page.moves if confirms(each, page) and not each.mishaps), None)

    async def _fill(self, button: Move, *, vary: bool) -> None:
        pilot, page = self._pilot, self._pilot.page
        pilot.take_in(await pilot.walker.session.fill_form(pilot.walker.phase))
        choosers = [each for each in page.moves if _opens_choice(each) and each not in self._buttons]
        if vary and button not in self._accepted and self._random.random() < PLAIN_SHARE:
            await self._typist.fill(self._typist.fresh_start())
            await fill_below(pilot, self._typist, button)
            return
        await self._typist.fill(self._typist.variation(button, 0.4 if choosers else 0.8) if vary else None)
        if vary and self._random.random() < 0.2:
            await fill_below(pilot, self._typist, button)
        if calendars.days(pilot.walker.model.controls):
            await self._pick_date()
        elif vary or (page.scope.is_popup and page.scope not in self._pending):
            await self._flip(page)
        for chooser in choosers if vary and not page.scope.is_popup else ():
            is_date = chooser.leads_to is not None and any(map(_is_day, chooser.leads_to.moves))
            if self._random.random() < (0.8 if is_date else min(0.4, 1 / len(choosers))):
                await self._choose(chooser)

    async def _flip(self, page: Page) -> None:
        """A pop-up is there to have something changed."""
        switches = [each for each in page.moves if each.is_edit and each.kind not in ("text", "long_click")]
        count = int(self._random.integers(page.scope.is_popup, MAX_FLIPS + 1))
        for index in self._random.permutation(len(switches))[: min(count, (len(switches) + 1) // 2)]:
            if not self._pilot.is_manual(switches[index]):
                await self._pilot.make(switches[index])

    async def _choose(self, chooser: Move) -> None:
        """Open a spinner or a picker, and take something else from it."""
        pilot = self._pilot
        if not await pilot.make(chooser) or not pilot.page.scope.is_popup:
            return
        self.prepare()
        popup = pilot.page
        if button := next((each for each in popup.moves if confirms(each, popup)), None):
            await self.make(button, button)
        elif rows := [each for each in popup.moves if each.kind == "item_click"]:
            await pilot.make(pick(self._random, rows))
        if pilot.page.scope == popup.scope:
            await pilot.send(actions.Back())

    async def _pick_date(self) -> None:
        for stage in calendars.journey(self._dates):
            if control := calendars.control_for(stage, self._pilot.walker.model.controls, self._random):
                await self._pilot.send(control.actions[0])
        self._dates += 1


def _opens_choice(move: Move) -> bool:
    control, popup = move.first.control, move.leads_to
    if move.kind != "click" or control is None:
        return False
    if control.widget.class_name.endswith("Spinner"):
        return True
    if popup is None or not popup.scope.is_popup or popup.scope == move.scope:
        return False
    is_icon = bool(control.widget.description)  # which opens a menu, unless it is a calendar's
    return any(_is_day(each) or (each.is_edit and not is_icon) for each in popup.moves)


def _is_day(move: Move) -> bool:
    return move.first.family == (DAY, "click", None)
