"""Tells the texts that a run has typed from the app's own."""

from atuad.device import Screen
from atuad.device.actions import Action, EnterText

_MIN_PART_CHARACTERS = 5  # a shorter text is part of many of the app's own labels by chance


class TypedTexts:
    """A label is judged when it is first seen, so typing the same words later does not make it data."""

    def __init__(self) -> None:
        self._order: dict[str, int] = {}
        self._count = 0
        self._app_labels: set[str] = set()

    def note_action(self, action: Action) -> None:
        if isinstance(action, EnterText) and _is_distinctive(text := action.text.strip()):
            self._count += 1
            self._order[text] = self._count

    def note_screen(self, screen: Screen) -> None:
        labels = (each.text for _, each in screen.widgets() if each.text and not each.editable)
        self._app_labels.update([each for each in labels if each not in self])

    def __contains__(self, label: object) -> bool:
        return isinstance(label, str) and self.recency(label) > 0

    def recency(self, label: str) -> int:
        """Higher for a label that shows a text which was typed later; 0 for one of the app's own."""
        if label in self._app_labels:
            return 0
        parts = (
            at for text, at in self._order.items() if len(text) >= _MIN_PART_CHARACTERS and text in label
        )
        return self._order.get(label.strip()) or max(parts, default=0)


def _is_distinctive(text: str) -> bool:
    """A label that shows a number or one letter need not have it from us."""
    return len(text) > 1 and any(map(str.isalpha, text))
