"""Chooses the text for each field: a usual one, or a trial that may send the code another way."""

from collections import Counter

from atuad.explore.forms import values
from atuad.explore.guided.executor import Executor
from atuad.explore.guided.moves import Move
from atuad.explore.text import pick

_MAX_SCROLLS = 3  # hardly any form is longer than four screens
# Of the trials, half are edge cases and a quarter are the paper's texts, which include the app's own strings.
_EDGE_CASE_CHANCE, _PAPER_TEXT_CHANCE = 0.5, 0.25
_PROVEN_CHANCE = 0.5  # otherwise a new value is typed, since a name that is taken may be refused


class FieldFiller:
    def __init__(self, executor: Executor, proven: dict[Move, str]) -> None:
        """`proven` has a text for some fields, with which their form got further than it had before."""
        self._executor, self._proven = executor, proven
        self._random = executor.walker.random
        self._typed: Counter[tuple[Move, str]] = Counter()
        self._entered: dict[Move, str] = {}
        self._emptied: set[tuple[Move, Move]] = set()
        self._on_trial: set[Move] = set()
        """The fields that hold a trial, which would stand in the way of the next one."""

    def fields(self) -> list[Move]:
        """The fields in sight, except those with manual values."""
        return [
            each
            for each in self._executor.history.offered
            if each.kind == "text" and not self._executor.is_manual(each)
        ]

    def unfilled(self) -> list[Move]:
        """Text in a search field would hide the rows that the run is after."""
        widgets = {each: self._executor.control(each).widget for each in self.fields()}
        return [
            field
            for field, widget in widgets.items()
            if (field in self._on_trial or not widget.text) and not values.is_search(widget)
        ]

    def never_emptied(self, button: Move) -> list[Move]:
        """The fields in sight that the button has not yet been pressed without."""
        return [each for each in self.fields() if (button, each) not in self._emptied]

    async def fill_all_but_one(self, button: Move) -> None:
        """Leave the next of those empty. Code often has a branch for an optional field that is left out."""
        field = self.never_emptied(button)[0]
        self._emptied.add((button, field))
        for other in self.fields():  # a name that was accepted is taken now, and would get the form refused
            proven = self._proven.get(other, "")
            if " " in proven and self._typed[other, proven]:
                del self._proven[other]
        await self.fill({field: ""})

    def variation(self, chance: float) -> dict[Move, str | None]:
        """By this chance, a trial for one field."""
        fields = self.fields()
        if fields and self._random.random() < chance:
            field = pick(self._random, fields)
            return {field: self._trial_for(field)}
        return {}

    def fresh_start(self) -> dict[Move, str | None]:
        """Other usual values for the fields that were typed in, since any of them may have been refused."""
        return dict.fromkeys(each for each in self.fields() if each.tries)

    async def fill(self, texts: dict[Move, str | None] | None = None) -> None:
        """Type these, and usual values where one is None or a field is unfilled."""
        for field, text in (dict.fromkeys(self.unfilled()) | (texts or {})).items():
            await self.type(field, text)

    async def fill_below(self, button: Move) -> None:
        """Fill the rest of a form that scrolls under a button that does not, such as one in the toolbar."""
        executor = self._executor
        for _ in range(_MAX_SCROLLS):
            before = executor.walker.session.screen
            scroll = next(
                (each for each in executor.history.offered if self._scrolls_past(each, button)), None
            )
            if scroll is None or not await executor.make(scroll) or executor.walker.session.screen == before:
                return
            await self.fill()

    async def fill_for_enter(self, enter: Move, *, vary: bool) -> None:
        """Fill the form, and last the field that is to have the focus when the Enter key is pressed."""
        own = next((each for each in self.fields() if each.key.widget == enter.key.widget), None)
        for field in self.unfilled():
            if field is not own:
                await self.type(field)
        if own and own in self._executor.history.offered:
            await self.retype(own, vary=vary)

    async def retype(self, field: Move, *, vary: bool) -> None:
        if not await self.type(field, self._trial_for(field) if vary else None):
            await self.type(field)

    async def type(self, field: Move, trial: str | None = None) -> bool:
        """Type the trial, or else a usual value. False if the field was left as it is."""
        if not await self._executor.uncover(field):
            return False
        text = self._usual(field) if trial is None else trial
        self._typed[field, text] += 1
        self._entered.pop(field, None)
        if text not in values.UNUSUAL:  # the new code that those run is mostly an error message
            self._entered[field] = text
        if trial is None:
            self._on_trial.discard(field)
        else:
            self._on_trial.add(field)
            if not (trial or self._executor.control(field).widget.text):
                return False
        return bool(await self._executor.make(field, text))

    def note_submitted(self, *, gained: bool) -> None:
        if gained:
            self._proven |= self._entered
            self._on_trial -= self._entered.keys()
        self._entered = {}

    def _scrolls_past(self, move: Move, button: Move) -> bool:
        if move.kind != "swipe" or move.key.detail != "up":
            return False
        executor = self._executor
        scroller = executor.control(move)
        path = scroller.target.path
        if button in executor.history.offered and executor.control(button).target.path[: len(path)] == path:
            return False
        has_fields = any(each.editable for _, each in scroller.widget.walk())
        return has_fields and scroller.widget.class_name.endswith("ScrollView")

    def _trial_for(self, field: Move) -> str | None:
        widget, luck = self._executor.control(field).widget, self._random.random()
        if luck < _EDGE_CASE_CHANCE:
            return values.unusual(widget, self._random)
        text = self._executor.walker.texts.text_for(field, widget)
        return (
            text if luck < _EDGE_CASE_CHANCE + _PAPER_TEXT_CHANCE and values.can_type(text, widget) else None
        )

    def _usual(self, field: Move) -> str:
        proven, control = self._proven.get(field), self._executor.control(field)
        preset = field.control.widget.text if field.control else ""
        if (
            preset
            and preset != control.widget.text
            and field in self._on_trial
            and not control.widget.password
        ):
            return preset
        if proven and (not self._typed[field, proven] or self._random.random() < _PROVEN_CHANCE):
            return proven
        screen = self._executor.walker.session.screen
        return values.sensible(screen, control.target.path, control.widget, self._random)
