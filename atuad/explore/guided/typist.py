"""Chooses the text for each field: a usual one, or a trial that may send the code another way."""

from collections import Counter

from atuad.explore.guided import values
from atuad.explore.guided.pages import Move
from atuad.explore.guided.pilot import Pilot
from atuad.explore.text import pick


class Typist:
    def __init__(self, pilot: Pilot, proven: dict[Move, str]) -> None:
        """`proven` has a text for some fields, with which their form got further than it had before."""
        self._pilot, self._proven = pilot, proven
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

    def variation(self, button: Move, chance: float) -> dict[Move, str | None]:
        """For one field at most: each field empty in turn, and else by chance."""
        fields = self.fields()
        if button.tries % 2 and (never_emptied := [each for each in fields if not self._typed[each, ""]]):
            return {never_emptied[0]: ""}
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

    async def retype(self, field: Move, *, vary: bool) -> None:
        """Of a field in sight."""
        if not await self.type(field, self._trial_for(field) if vary else None):
            await self.type(field)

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
            if not (trial or self._pilot.control(field).widget.text):
                return False
        return bool(await self._pilot.make(field, text))

    def note_submitted(self, *, gained: bool) -> None:
        if gained:
            self._proven |= self._entered
            self._spoilt -= self._entered.keys()
        self._entered = {}

    def _trial_for(self, field: Move) -> str | None:
        widget, luck = self._pilot.control(field).widget, self._random.random()
        if luck < 0.5:
            return values.unusual(widget, self._random)
        text = self._pilot.walker.texts.text_for(field, widget)
        return text if luck < 0.75 and values.can_type(text, widget) else None

    def _usual(self, field: Move) -> str:
        """Half of the time a new value, since a name that is taken may be refused."""
        proven, control = self._proven.get(field), self._pilot.control(field)
        preset = field.first.control.widget.text if field.first.control else ""
        if preset and preset != control.widget.text and field in self._spoilt and not control.widget.password:
            return preset
        if proven and (not self._typed[field, proven] or self._random.random() < 0.5):
            return proven
        screen = self._pilot.walker.session.screen
        return values.sensible(screen, control.target.path, control.widget, self._random)
