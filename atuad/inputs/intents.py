"""The engineer's intents as actions, and what became of each."""

from collections.abc import Iterator, Sequence

from atua_client.manual.values import Intent
from atuad.device.actions import SendIntent


class Intents:
    def __init__(self, intents: Sequence[Intent], package: str) -> None:
        self._sources = {_as_action(intent, package): intent.source for intent in intents}
        self._refusals: dict[SendIntent, str | None] = {}

    @property
    def actions(self) -> tuple[SendIntent, ...]:
        return tuple(self._sources)

    def note_sent(self, action: SendIntent, refusal: str | None) -> None:
        """One success is enough."""
        if refusal is None or action not in self._refusals:
            self._refusals[action] = refusal

    def unmatched(self) -> Iterator[str]:
        for action, source in self._sources.items():
            if action not in self._refusals:
                yield f"{source}: an intent for {action.activity} was never sent"
            elif refusal := self._refusals[action]:
                yield f"{source}: {refusal}"


def _as_action(intent: Intent, package: str) -> SendIntent:
    name = intent.activity
    if name.startswith(".") or "." not in name:
        name = f"{package}.{name.lstrip('.')}"
    data, secret = (intent.data.text, intent.data.has_variables) if intent.data else (None, False)
    return SendIntent(name, intent.action, intent.categories, data, intent.mime_type, secret=secret)
