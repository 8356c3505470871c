"""Names a change so that its repeats, in this run and in others, get the same name.

Two sorts need different names. A rewording is known by its words, wherever it shows. A change of data has
other words each time, and is known by the widget that shows it.
"""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from atuad.device import Screen
from atuad.device.actions import Action
from atuad.oracle.screens.deltas import Delta
from atuad.oracle.screens.noise import Noise
from atuad.oracle.screens.wording import Typed, edits, without_numbers
from atuad.replay.elements import view_of
from atuad.replay.script import Outcome
from atuad.runfolder import AppVersion

ID_BYTES = 6
SAMPLES = 2  # one run of each version cannot tell a change from chance
SAMPLES_OF_FEW_VALUES = 4  # a coin shows the same two faces twice in a row too often
_VERSION_WORD = re.compile(r"\b(version|build|release|ver|rev)\b|\bv\.? ?\d", re.IGNORECASE)
_VERSION = "{version}"


def stable_id(*parts: object) -> str:
    return hashlib.blake2b(ascii(parts).encode(), digest_size=ID_BYTES).hexdigest()


@dataclass(frozen=True)
class Symptom:
    id: str
    delta: Delta
    value: object = None
    """What must come again for a repeat to count as confirmation."""
    is_data: bool = False
    is_rewording: bool = False
    """Neither version ever showed the other's words, so no step can have brought it about."""
    samples: int = SAMPLES
    """How many runs of each version must show it."""
    wording_id: str = ""
    """Its id in a run that takes it for no data."""


class _Vocabulary:
    def __init__(self, screens: Iterable[Screen]) -> None:
        self.words: set[str] = set()
        self.by_slot: dict[tuple[str, str], set[str]] = {}
        for view in map(view_of, set(screens)):
            for element in view.walk():
                widget = element.widget
                words = {widget.text, widget.description, widget.hint, element.words} - {""}
                self.words |= words
                self.by_slot.setdefault((view.window, element.slot), set()).update(words)

    def has_in_slot(self, delta: Delta, text: str | None) -> bool:
        return text in self.by_slot.get((delta.window, delta.slot), ())


class Symptoms:
    """Made from one replay on each version, and fixed from then on, so that a change keeps its name."""

    def __init__(
        self,
        on_base: Sequence[Outcome],
        on_new: Sequence[Outcome],
        actions: Iterable[Action],
        versions: tuple[AppVersion, AppVersion],
        noise: Noise,
    ) -> None:
        self._old = _Vocabulary(each.screen for each in on_base)
        self._new = _Vocabulary(each.screen for each in on_new)
        self._typed = Typed(actions)
        self._versions = versions
        self._noise = noise
        self._known: dict[tuple[Delta, str | None, str | None], Symptom | None] = {}

    def of(self, delta: Delta) -> Symptom | None:
        """None for what is masked."""
        if (values := self._noise.steady_values(delta)) is None:
            return None
        if (key := (delta, *values)) not in self._known:
            self._known[key] = self._classify(delta, values[0] or "", values[1] or "")
        return self._known[key]

    def _classify(self, delta: Delta, old: str, new: str) -> Symptom | None:
        by_widget = stable_id(delta.window, delta.slot, delta.aspect)
        match delta.aspect:
            case "window":
                return Symptom(by_widget, delta, samples=SAMPLES)
            case "state":
                name = stable_id(by_widget, *sorted((old, new)))
                return Symptom(name, delta, (old, new), is_data=True, samples=SAMPLES_OF_FEW_VALUES)
            case "order":
                return Symptom(by_widget, delta, (old, new), is_data=True)
            case "added" | "removed":
                return self._of_presence(delta, old or new, by_widget)
        old, new = without_versions(old, new, self._versions)
        return self._of_words(delta, old, new, by_widget) if old != new else None

    def _of_presence(self, delta: Delta, words: str, by_widget: str) -> Symptom:
        other = self._old if delta.aspect == "added" else self._new
        has_name = not delta.of_row and delta.slot == delta.widget and not delta.widget[:1].isupper()
        name = (
            by_widget
            if has_name
            else stable_id(delta.window, delta.aspect, without_numbers(words) or delta.widget)
        )
        if has_name:
            return Symptom(name, delta, is_data=(delta.window, delta.slot) in other.by_slot)
        if words in other.words or self._typed.is_in(words):
            return Symptom(by_widget, delta, words, is_data=True, wording_id=name)
        return Symptom(name, delta)

    def _of_words(self, delta: Delta, old: str, new: str, by_widget: str) -> Symptom:
        reworded = [tuple(map(without_numbers, each)) for each in edits(old, new) if not each.is_numeric]
        name = stable_id("words", reworded) if reworded else ""
        if reworded and delta.new not in self._old.words and not self._typed.tells_apart(old, new):
            is_rewording = bool(old and new) and not self._new.has_in_slot(delta, delta.old)
            samples = SAMPLES_OF_FEW_VALUES if self._new.has_in_slot(delta, delta.old) else SAMPLES
            return Symptom(name, delta, is_rewording=is_rewording, samples=samples)
        has_few_values = max(len(old), len(new)) == 1 or (
            self._old.has_in_slot(delta, delta.new) or self._new.has_in_slot(delta, delta.old)
        )
        samples = SAMPLES_OF_FEW_VALUES if has_few_values else SAMPLES
        return Symptom(by_widget, delta, (old, new), is_data=True, samples=samples, wording_id=name)


def without_versions(old: str, new: str, versions: tuple[AppVersion, AppVersion]) -> tuple[str, str]:
    """No replay can learn a version string, but each side's is known. A bare number needs a word by it."""
    base, update = versions
    for was, now in ((base.version_name, update.version_name), (base.version_code, update.version_code)):
        is_named = _VERSION in new or bool(_VERSION_WORD.search(new))
        if was != now and was and now and (is_named or not str(now).isdecimal()):
            masked = _without(old, str(was)), _without(new, str(now))
            if masked[0] != old and masked[1] != new:
                old, new = masked
    return old, new


def _without(text: str, version: str) -> str:
    return re.sub(rf"(?<![\d$€£])(?<!\d\.){re.escape(version)}(?!\.?\d)", _VERSION, text)
