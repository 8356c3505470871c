"""Chooses the text for each field: a usual one, or a trial that may send the code another way."""

from collections import Counter
from typing import NamedTuple

from atuad.explore.guided import values
from atuad.explore.guided.atlas import Move, Page
from atuad.explore.guided.guards import Guards
from atuad.explore.guided.pilot import Pilot
from atuad.explore.text import pick

_MISFIT = 0.25  # for a number in a text field


class Trial(NamedTuple):
    field: Move
    text: str
    worth: float


class Typist:
    def __init__(self, pilot: Pilot, guards: Guards | None, proven: dict[Move, str]) -> None:
        """`proven` has a text for some fields, with which their form got further than it had before."""
        self._pilot, self._guards, self._proven = pilot, guards, proven
        self._random = pilot.walker.random
        self._typed: Counter[tuple[Move, str]] = Counter()
        self._entered: dict[Move, str] = {}
        self._spoilt: set[Move] = set()
        """The fields that hold a trial, which would stand in the way of the next one."""

    def fields(self) -> list[Move]:
        """Those in sight, but for the ones with manual values."""
        return [
            each
            for each in self._pilot.atlas.offered
            if each.kind == "text" and not self._pilot.is_manual(each)
        ]

    def unfilled(self) -> list[Move]:
        """Text in a search field would hide the rows that the run is after."""
        widgets = {each: self._pilot.control(each).widget for each in self.fields()}
        return [
            field
            for field, widget in widgets.items()
            if (field in self._spoilt or not widget.text) and not values.is_search(widget)
        ]

    def never_emptied(self) -> list[Move]:
        return [each for each in self.fields() if not self._typed[each, ""]]

    def asked_for(self, move: Move, page: Page) -> list[Trial]:
        """The values that the move's open guards compare with, for each field that has not had them."""
        wanted = self._guards.values_for(move) if self._guards and page.has_fields else {}
        return [
            Trial(
                field, text, worth * (_MISFIT if text[0].isdigit() > values.is_numeric(control.widget) else 1)
            )
            for field in (page.moves if wanted else ())
            if field.kind == "text" and (control := field.first.control)
            for text, worth in wanted.items()
            if not self._typed[field, text] and values.can_type(text, control.widget)
        ]

    def trial_for(self, field: Move) -> str | None:
        widget, luck = self._pilot.control(field).widget, self._random.random()
        if asked := [each.text for each in self.asked_for(field, self._pilot.page) if each.field is field]:
            return pick(self._random, asked)
        if luck < 0.5:
            return values.unusual(widget, self._random)
        text = self._pilot.walker.texts.text_for(field, widget)
        return text if luck < 0.75 and values.can_type(text, widget) else None

    async def type(self, field: Move, trial: str | None = None) -> bool:
        """Type the trial, or else a usual value. False if the field was left as it is."""
        if not await self._pilot.uncover(field):
            return False
        text = self._usual(field) if trial is None else trial
        self._typed[field, text] += 1
        self._entered.pop(field, None)
        if text not in values.UNUSUAL:  # the new code that those run is mostly an error message
            self._entered[field] = text
        if trial is None:
            self._spoilt.discard(field)
        else:
            self._spoilt.add(field)
            if self._guards:
                self._guards.note_typed(trial)
            if not (trial or self._pilot.control(field).widget.text):
                return False
        return bool(await self._pilot.make(field, text))

    def note_submitted(self, *, gained: bool) -> None:
        if gained:
            self._proven |= self._entered
            self._spoilt -= self._entered.keys()
        self._entered = {}

    def _usual(self, field: Move) -> str:
        """Half of the time a new value, since a name that is taken may be refused."""
        proven, control = self._proven.get(field), self._pilot.control(field)
        if proven and (not self._typed[field, proven] or self._random.random() < 0.5):
            return proven
        screen = self._pilot.walker.session.screen
        return values.sensible(screen, control.target.path, control.widget, self._random)
