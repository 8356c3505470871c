"""Fills a form before its button is pressed: sensibly at first, and then with one thing changed at a time."""

from collections.abc import Iterable, Sequence

from atuad.device import actions
from atuad.explore.guided import calendars
from atuad.explore.guided.buttons import confirms, leaves, may_confirm, saves
from atuad.explore.guided.executor import Executor
from atuad.explore.guided.fields import FieldFiller
from atuad.explore.guided.heuristic import Heuristic
from atuad.explore.guided.moves import Move
from atuad.explore.guided.novelty import NOVELTY
from atuad.explore.step import Step
from atuad.explore.text import pick
from atuad.model.navigation import ScreenNode, WindowKey
from atuad.model.navigation.keys import DAY, calendar_days

# Both are below an untried button, so that a form is not submitted over and over while there is more to see.
_SUBMIT_GAIN, _ABANDON_GAIN = 0.3 * NOVELTY, 0.5 * NOVELTY
_EMPTY_FIELD_GAIN = 0.7 * NOVELTY  # an input that has never been tried, though on a known button
_MAX_FLIPS = 2  # with more changes at once, one of them mostly hides the others' effects
_PLAIN_CHANCE = 0.4  # a form that has never been accepted needs new sensible values more than odd ones
_VARY_FIELD_CHANCE, _VARY_BESIDE_PICKER_CHANCE = 0.8, 0.4  # an odd text would get a picked value refused
_SCROLL_CHANCE = 0.2  # the fields out of sight cost several actions
_DATE_CHANCE, _PICKER_CHANCE = 0.8, 0.4  # code branches on dates more often than on other choices


class Forms(Heuristic):
    def __init__(self, executor: Executor, fields: FieldFiller) -> None:
        self._executor, self._history, self._fields = executor, executor.history, fields
        self._random = executor.walker.random
        self._buttons: dict[Move, ScreenNode] = {}
        """The moves that act on a form, each with the screen that last showed the form."""
        self._pending: set[WindowKey | None] = set()
        """The windows in which something was entered that no button has acted on."""
        self._abandoners: set[Move] = set()
        self._accepted: set[Move] = set()
        """The buttons that have closed their form."""
        self._to_empty: dict[Move, int] = {}
        """For each button, how many of its fields have not yet been left empty."""
        self._dates = 0

    def prepare(self) -> None:
        screen, moves = self._executor.screen, self._history.offered
        buttons = [each for each in moves if confirms(each, screen)]
        buttons = buttons or [each for each in moves if may_confirm(each, screen)]
        if screen.beneath and screen.beneath.has_fields:
            for item in filter(saves, moves):
                self._buttons[item], item.varies = screen.beneath, True
        varies = any(each.is_edit or each.key.widget == DAY or self._opens_picker(each) for each in moves)
        for button in buttons:
            self._buttons[button] = screen
            button.varies |= varies
            self._to_empty[button] = len(self._fields.never_emptied(button))

    def expected_gain(self, move: Move) -> float:
        if move not in self._buttons:
            return _ABANDON_GAIN * self._is_first_to_abandon(move)
        if move in self._accepted and self._to_empty.get(move):
            return _EMPTY_FIELD_GAIN
        return _SUBMIT_GAIN * (move.varies + (move.window_key in self._pending)) / (1 + move.idle_tries)

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        window, now = move.window_key, self._executor.screen
        if window is None:
            return
        if move.is_edit:
            self._pending.add(window)
        elif window in self._pending and (move in self._buttons or leaves(move)):
            self._abandoners.add(move)
            self._pending.remove(window)
        if move in self._buttons:
            self._fields.note_submitted(gained=any(step.gain.probes for step in steps))
            if not self._buttons[move].has_fields or not (now.has_fields or now.window.is_popup):
                self._accepted.add(move)
        has_picked = window.is_popup and (move in self._buttons or move.kind == "item_click")
        if has_picked and not now.window.is_popup and now.window.activity == window.activity:
            self._pending.add(now.window)

    async def make(self, move: Move, goal: Move) -> None:
        """Make the move, with all that has to come before it. On the way to a goal nothing is varied."""
        is_goal = move is goal
        if keeping := self._saving_instead_of(move, is_goal=is_goal):
            move, is_goal = keeping, False
        vary, fields, menu = is_goal and move.tries > 0, self._fields, self._history.destination_of(move)
        if move.kind == "text":
            await fields.retype(move, vary=vary)
            return
        if move.kind == "enter":
            await fields.fill_for_enter(move, vary=vary)
        elif move in self._buttons and not saves(move):
            await self._fill(move, vary=vary)
        elif saves(goal) and self._executor.screen.has_fields and menu and goal.key in menu.inputs:
            await self._fill(goal, vary=goal.tries > 0)
        elif move.kind == "swipe" and len(fields.unfilled()) > 1:  # they would scroll out of sight
            await fields.fill()
        await self._executor.uncover(move)
        await self._executor.make(move)

    def _is_first_to_abandon(self, move: Move) -> bool:
        """Leaving with unsaved changes often runs code of its own, so each way out does it once."""
        is_form = move.window_key in self._pending and not move.is_in_popup
        return is_form and leaves(move) and move not in self._abandoners

    def _saving_instead_of(self, move: Move, *, is_goal: bool) -> Move | None:
        """The button that keeps what a way out would drop. It mostly closes the window just as well."""
        screen = self._executor.screen
        if screen.window not in self._pending or not (leaves(move) or move.kind == "start"):
            return None
        asks_first = screen.beneath and screen.beneath.window.is_popup and not screen.window.is_popup
        is_wanted = is_goal and (not move.tries or self._is_first_to_abandon(move))
        if is_wanted or (asks_first and move.kind == "back"):
            return None
        return next(
            (each for each in self._history.offered if confirms(each, screen) and not each.failures), None
        )

    async def _fill(self, button: Move, *, vary: bool) -> None:
        executor, fields, chance = self._executor, self._fields, self._random.random
        window, moves = executor.screen.window, list(self._history.offered)
        await executor.fill_manual_values()
        pickers = [each for each in moves if self._opens_picker(each) and each not in self._buttons]
        if vary and button not in self._accepted and chance() < _PLAIN_CHANCE:
            await fields.fill(fields.fresh_start())
            await fields.fill_below(button)
            return
        vary_chance = _VARY_BESIDE_PICKER_CHANCE if pickers else _VARY_FIELD_CHANCE
        if vary and fields.never_emptied(button) and (button.tries % 2 or button in self._accepted):
            await fields.fill_all_but_one(button)
            self._to_empty[button] = len(fields.never_emptied(button))
            return
        await fields.fill(fields.variation(vary_chance) if vary else None)
        if vary and chance() < _SCROLL_CHANCE:
            await fields.fill_below(button)
        if calendar_days(executor.walker.model.controls):
            await self._pick_date()
        elif vary or (window.is_popup and window not in self._pending):
            await self._flip(moves, at_least=int(window.is_popup))  # a pop-up is there to change something
        for picker in pickers if vary and not window.is_popup else ():
            is_date = any(each.key.widget == DAY for each in self._moves_behind(picker))
            if chance() < (_DATE_CHANCE if is_date else min(_PICKER_CHANCE, 1 / len(pickers))):
                await self._pick(picker)

    async def _flip(self, moves: Iterable[Move], at_least: int) -> None:
        switches = [each for each in moves if each.is_edit and each.kind not in ("text", "long_click")]
        count = int(self._random.integers(at_least, _MAX_FLIPS + 1))
        for index in self._random.permutation(len(switches))[: min(count, (len(switches) + 1) // 2)]:
            if not self._executor.is_manual(switches[index]):
                await self._executor.make(switches[index])

    async def _pick(self, picker: Move) -> None:
        """Open a spinner or a picker, and take something else from it."""
        executor = self._executor
        if not await executor.make(picker) or not executor.screen.window.is_popup:
            return
        self.prepare()
        popup, moves = executor.screen, self._history.offered
        if button := next((each for each in moves if confirms(each, popup)), None):
            await self.make(button, button)
        elif rows := [each for each in moves if each.kind == "item_click"]:
            await executor.make(pick(self._random, rows))
        if executor.screen.window == popup.window:
            await executor.send(actions.Back())

    async def _pick_date(self) -> None:
        for stage in calendars.stages(self._dates):
            if control := calendars.control_for(stage, self._executor.walker.model.controls, self._random):
                await self._executor.send(control.actions[0])
        self._dates += 1

    def _opens_picker(self, move: Move) -> bool:
        if move.kind != "click" or move.control is None:
            return False
        widget = move.control.widget
        is_icon = bool(widget.description)  # an icon opens a menu, unless it is a calendar's
        return widget.class_name.endswith("Spinner") or any(
            each.key.widget == DAY or (each.is_edit and not is_icon) for each in self._moves_behind(move)
        )

    def _moves_behind(self, move: Move) -> list[Move]:
        """The moves of the pop-up that it opens."""
        popup = self._history.destination_of(move)
        is_opened = popup and popup.window.is_popup and popup.window != move.window_key
        return self._history.moves_on(popup) if popup and is_opened else []
