"""The manual inputs of one session."""

import dataclasses
from collections.abc import Generator

import numpy as np

from atua_client.manual import ManualInputs
from atuad.device import Observation, Screen
from atuad.device.actions import Action, Click, EnterText, SendIntent
from atuad.device.screen import WidgetPath
from atuad.device.steering import touches_forbidden
from atuad.inputs.bans import Bans
from atuad.inputs.blanking import Blanker
from atuad.inputs.forms import Forms
from atuad.inputs.intents import Intents
from atuad.inputs.secrets import Secrets

_RANDOM_STREAM = 1  # apart from the strategy's, which has the bare seed


class Inputs:
    """Questions about fields are answered for the screen that was last given to `see`."""

    def __init__(self, manual: ManualInputs | None, package: str, seed: int = 0) -> None:
        manual = manual or ManualInputs()
        self.secrets = Secrets(manual.variables)
        self._package = package
        self._bans = Bans(manual.bans)
        self._blanker = Blanker(self.secrets)
        self._forms = Forms(manual.forms, self.secrets, np.random.default_rng([seed, _RANDOM_STREAM]))
        self._intents = Intents(manual.intents, package)
        self.intents = tuple(
            each for each in self._intents.actions if not self.forbids_activity(each.activity)
        )

    def intents_for(self, activity: str | None) -> tuple[SendIntent, ...]:
        return tuple(intent for intent in self.intents if intent.activity == activity)

    def forbids_activity(self, activity: str) -> bool:
        return self._bans.forbids_activity(activity)

    def allows(self, action: Action, screen: Screen) -> bool:
        if isinstance(action, SendIntent):
            return not self.forbids_activity(action.activity)
        return not touches_forbidden(action, screen)

    def has_value(self, path: WidgetPath) -> bool:
        return self._forms.has_value(path)

    def field_of(self, action: Action) -> WidgetPath | None:
        """The field with a manual value that the action is aimed at, if it is."""
        if not isinstance(action, EnterText | Click):
            return None
        if action.target and self.has_value(action.target.path):
            return action.target.path
        return (
            self._forms.text_field_at(action.at) if isinstance(action, Click) and not action.target else None
        )

    def fill(self, field: WidgetPath | None = None) -> Generator[Action, None, None]:
        """The inputs that fill that field's form, or every form. Send each before taking the next."""
        return self._forms.fill(field)

    def concealed(self, action: Action) -> Action:
        return self.secrets.concealed(action) if isinstance(action, EnterText) else action

    def see(self, seen: Observation) -> Observation:
        """The observation with what is forbidden marked, and without secrets."""
        ours = seen.screen.package == self._package
        screen = self._bans.mark(seen.screen) if ours else seen.screen
        self._forms.see(screen if ours else Screen(screen.package))
        return self._blanker.blank(dataclasses.replace(seen, screen=screen))

    def note_sent(self, action: Action, screen: Screen, refusal: str | None = None) -> None:
        self._forms.note_action(action)
        if isinstance(action, EnterText):
            self._blanker.note_typed(action, screen)
        elif isinstance(action, SendIntent):
            self._intents.note_sent(action, refusal)

    def unmatched(self) -> tuple[str, ...]:
        """A line for each entry of the files that has had no effect so far."""
        return (*self._forms.unmatched(), *self._bans.unmatched(), *self._intents.unmatched())
