"""Fills a form before its button is pressed: sensibly at first, and then with one thing changed at a time."""

from collections import Counter
from collections.abc import Sequence

from atuad.device import actions
from atuad.explore.guided import calendars, values
from atuad.explore.guided.adviser import Adviser
from atuad.explore.guided.atlas import Move, Page
from atuad.explore.guided.guards import Guards
from atuad.explore.guided.novelty import NOVELTY
from atuad.explore.guided.options import DAY, Scope
from atuad.explore.guided.pilot import Pilot
from atuad.explore.guided.roles import confirms, leaves, may_confirm
from atuad.explore.step import Step
from atuad.explore.text import pick

MAX_FLIPS = 3


class Forms(Adviser):
    def __init__(self, pilot: Pilot, guards: Guards | None, proven: dict[Move, str]) -> None:
        """`proven` has a text for some fields, with which the form got further than it had before."""
        self._pilot, self._atlas, self._guards = pilot, pilot.atlas, guards
        self._random = pilot.walker.random
        self._proven = proven
        self._pending: set[Scope] = set()
        """Where something was entered that no button has acted on."""
        self._abandoned: set[Move] = set()
        self._typed: Counter[tuple[Move, str]] = Counter()
        self._entered: dict[Move, str] = {}
        self._spoilt: set[Move] = set()
        """The fields that hold a trial value, which would stand in the way of the next trial."""
        self._buttons: dict[Move, Page] = {}
        self._pages: set[Page] = set()
        self._dates = 0

    def prepare(self) -> None:
        if (page := self._pilot.page) not in self._pages:
            self._pages.add(page)
            self._buttons |= {
                each: page for each in page.moves if confirms(each, page) or may_confirm(each, page)
            }
        if any(each.is_edit or _is_day(each) or _opens_choice(each) for each in page.moves):
            for button in page.moves.keys() & self._buttons.keys():
                button.varies = True

    def worth(self, move: Move) -> float:
        if move not in self._buttons:
            return NOVELTY * 0.5 * (self._is_first_to_abandon(move))
        wanted = (worth for _, _, worth in self._untyped(move, self._buttons[move]))
        return (0.3 * NOVELTY * (move.scope in self._pending) + 0.5 * max(wanted, default=0)) / (
            1 + move.vain
        )

    def note(self, move: Move, steps: Sequence[Step]) -> None:
        page = self._atlas.page
        if move.scope is None or page is None:
            return
        if move.is_edit:
            self._pending.add(move.scope)
        elif move in self._buttons or leaves(move):
            if move.scope in self._pending:
                self._abandoned.add(move)
            self._pending.discard(move.scope)
        if move in self._buttons:
            if any(step.gain.probes for step in steps):
                self._proven |= self._entered
                self._spoilt -= self._entered.keys()
            self._entered = {}
        chose = move in self._buttons or move.kind == "item_click"
        if chose and move.scope.is_popup and page.scope == Scope(move.scope.activity):
            self._pending.add(page.scope)

    def _is_first_to_abandon(self, move: Move) -> bool:
        """Leaving with unsaved changes often runs code of its own, so each way out does it once."""
        is_form = move.scope in self._pending and move.scope is not None and not move.scope.is_popup
        return is_form and leaves(move) and move not in self._abandoned

    def _instead_of(self, move: Move, *, is_goal: bool) -> Move | None:
        """The button that keeps what was entered. It mostly closes the window, just as Back would."""
        page = self._pilot.page
        asks_first = page.beneath and page.beneath.scope.is_popup and not page.scope.is_popup
        is_wanted = is_goal and (not move.tries or self._is_first_to_abandon(move))
        if not (leaves(move) or move.kind == "start") or is_wanted or (asks_first and move.kind == "back"):
            return None
        buttons = (each for each in page.moves if confirms(each, page) and not each.mishaps)
        return next(buttons, None) if page.scope in self._pending else None

    async def make(self, move: Move, *, is_goal: bool) -> None:
        """Make the move, with all that has to come before it. On the way to a goal nothing is varied."""
        keeping = self._instead_of(move, is_goal=is_goal)
        move, vary = keeping or move, is_goal and not keeping
        if move.kind == "text":
            if not await self._type(move, self._text_for(move) if vary and move.tries else None):
                await self._type(move, None)
            return
        if move in self._buttons:
            await self._fill(move, vary=vary and move.tries > 0)
        elif move.kind == "swipe" and len(self._fields(empty=True)) > 1:  # they would scroll out of sight
            await self._fill(move, vary=False)
        if move not in self._atlas.offered and self._pilot.walker.session.screen.keyboard:
            await self._pilot.send(actions.CloseKeyboard())
        await self._pilot.make(move)

    async def _fill(self, button: Move, *, vary: bool) -> None:
        pilot, page = self._pilot, self._pilot.page
        pilot.take_in(await pilot.walker.session.fill_form(pilot.walker.phase))
        spoilt = (each for each in self._fields(empty=False) if each in self._spoilt)
        texts: dict[Move, str | None] = dict.fromkeys((*self._fields(empty=True), *spoilt))
        choosers = [each for each in page.moves if _opens_choice(each) and each not in self._buttons]
        if vary and (fields := self._fields(empty=False)):
            if untyped := self._untyped(button, page):
                field, text, _ = max(untyped, key=lambda each: each[2] * self._random.uniform(0.5, 1))
                texts[field] = text
            elif (never_empty := [each for each in fields if not self._typed[each, ""]]) and button.tries % 2:
                texts[never_empty[0]] = ""  # forms check their fields from the top
            elif self._random.random() < (0.4 if choosers else 0.8):
                field = pick(self._random, fields)
                texts[field] = self._text_for(field)
        for field, text in texts.items():
            await self._type(field, text)
        if calendars.days(pilot.walker.model.controls):
            await self._pick_date()
        elif vary or (page.scope.is_popup and page.scope not in self._pending):
            await self._flip(page)
        for chooser in choosers if vary and not page.scope.is_popup else ():
            is_date = chooser.leads_to is not None and any(map(_is_day, chooser.leads_to.moves))
            if self._random.random() < (0.8 if is_date else min(0.4, 1 / len(choosers))):
                await self._choose(chooser)

    async def _type(self, field: Move, trial: str | None) -> bool:
        """Type the trial value, or else a usual one. False if the field was left as it is."""
        if field not in self._atlas.offered and self._pilot.walker.session.screen.keyboard:
            await self._pilot.send(actions.CloseKeyboard())
        if field not in self._atlas.offered:
            return False
        text = self._usual(field) if trial is None else trial
        self._typed[field, text] += 1
        if self._guards and trial:
            self._guards.note_typed(trial)
        self._entered.pop(field, None)
        if text not in values.UNUSUAL:  # the new code that those run is mostly an error message
            self._entered[field] = text
        (self._spoilt.discard if trial is None else self._spoilt.add)(field)
        control = self._atlas.offered[field][0].control
        is_needed = bool(text or trial is None or (control and control.widget.text))
        return is_needed and bool(await self._pilot.make(field, text))

    async def _flip(self, page: Page) -> None:
        switches = [each for each in page.moves if each.is_edit and each.kind not in ("text", "long_click")]
        count = int(self._random.integers(page.scope.is_popup, MAX_FLIPS))
        for index in self._random.permutation(len(switches))[: min(count, (len(switches) + 1) // 2)]:
            option = self._pilot.option(switches[index])
            if option and option.control and not self._is_manual(switches[index]):
                await self._pilot.make(switches[index])

    async def _choose(self, chooser: Move) -> None:
        """Open a spinner or a picker, and take something else from it."""
        pilot = self._pilot
        if not await pilot.make(chooser) or not pilot.page.scope.is_popup:
            return
        self.prepare()
        popup = pilot.page
        if button := next((each for each in popup.moves if confirms(each, popup)), None):
            await self.make(button, is_goal=True)
        elif rows := [each for each in popup.moves if each.kind == "item_click"]:
            await pilot.make(pick(self._random, rows))
        if pilot.page.scope == popup.scope:
            await pilot.send(actions.Back())

    async def _pick_date(self) -> None:
        for stage in calendars.journey(self._dates):
            if control := calendars.control_for(stage, self._pilot.walker.model.controls, self._random):
                await self._pilot.send(control.actions[0])
        self._dates += 1

    def _fields(self, *, empty: bool) -> list[Move]:
        """Text in a search field would hide the rows that the run is after."""
        return [
            move
            for move, (option, *_) in self._atlas.offered.items()
            if move.kind == "text" and option.control and not self._is_manual(move)
            if not (empty and (option.control.widget.text or values.is_search(option.control.widget)))
        ]

    def _is_manual(self, move: Move) -> bool:
        controls = (each.control for each in self._atlas.offered.get(move, ()))
        return any(self._pilot.walker.session.inputs.has_value(each.target.path) for each in controls if each)

    def _usual(self, field: Move) -> str:
        control = self._atlas.offered[field][0].control
        assert control
        # Half of the time a new value, since a name that is taken may be refused.
        if (text := self._proven.get(field)) and (
            not self._typed[field, text] or self._random.random() < 0.5
        ):
            return text
        screen = self._pilot.walker.session.screen
        return values.sensible(screen, control.target.path, control.widget, self._random)

    def _text_for(self, field: Move) -> str | None:
        control, luck = field.first.control, self._random.random()
        assert control
        if untyped := [text for each, text, _ in self._untyped(field, self._pilot.page) if each is field]:
            return pick(self._random, untyped)
        if luck < 0.5:
            return values.unusual(control.widget, self._random)
        text = self._pilot.walker.texts.text_for(field, control.widget)
        return text if luck < 0.75 and values.can_type(text, control.widget) else None

    def _untyped(self, move: Move, page: Page) -> list[tuple[Move, str, float]]:
        """The values that the move's open guards ask for, with each field that has not had them."""
        wanted = self._guards.values_for(move) if self._guards and page.has_fields else {}
        return [
            (field, text, worth / (1 if text[0].isdigit() == values.is_numeric(control.widget) else 4))
            for field in (page.moves if wanted else ())
            if field.kind == "text" and (control := field.first.control)
            for text, worth in wanted.items()
            if not self._typed[field, text] and values.can_type(text, control.widget)
        ]


def _opens_choice(move: Move) -> bool:
    control = move.first.control
    if move.kind != "click" or control is None or control.widget.description:  # an icon opens a menu
        return False
    popup = move.leads_to
    return control.widget.class_name.endswith("Spinner") or (
        popup is not None
        and popup.scope.is_popup
        and any(each.is_edit or _is_day(each) for each in popup.moves)
    )


def _is_day(move: Move) -> bool:
    return move.first.family == (DAY, "click", None)
