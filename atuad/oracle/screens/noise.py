"""Learns what varies by itself, from replays of the same steps on the same version.

Nothing is masked for looking like a date: a wrong date is a fault like any other. And a mask covers only
the part of a text that was seen to vary, so the words around a clock are still compared.
"""

import re
from collections.abc import Collection, Hashable, Iterable

from atuad.device import Screen
from atuad.device.actions import Install, VersionName
from atuad.device.screen import WidgetPath
from atuad.model.abstraction import target_of
from atuad.oracle.screens.deltas import Delta, deltas
from atuad.oracle.screens.wording import NUMBER, common_ends, tokens, without_numbers
from atuad.replay.elements import LIST, view_of
from atuad.replay.script import Outcome

_MAX_PATTERNS = 20  # a widget that needs more has no fixed words
_HIDDEN = "…"
_ANYTHING = re.compile("(.*)", re.DOTALL)


class Noise:
    def __init__(self) -> None:
        self._first_seen: dict[int, Screen] = {}
        self._patterns: dict[tuple[str, str, str], dict[re.Pattern[str], None]] = {}
        self._unsteady: set[tuple[str, str, Hashable]] = set()

    def learn(self, outcomes: Iterable[Outcome], version: VersionName) -> None:
        """Give this every replay. Those that begin alike are compared for as long as they stay alike."""
        history = 0
        for outcome in outcomes:
            history = _extended(history, outcome, version)
            found = deltas(self._first_seen.setdefault(history, outcome.screen), outcome.screen)
            for delta in found:
                self._add(delta)
            if any(delta.aspect == "window" for delta in found):
                return

    def steady_values(self, delta: Delta) -> tuple[str | None, str | None] | None:
        """Its old and new value without what varies. None if they then no longer differ."""
        old, new = delta.old, delta.new
        if not delta.is_of_words:
            return None if _unsteady_key(delta) in self._unsteady else (old, new)
        for pattern in self._patterns.get((delta.window, delta.slot, delta.aspect), ()):
            if (was := pattern.fullmatch(delta.old or "")) and (now := pattern.fullmatch(delta.new or "")):
                old, new = _hidden(was), _hidden(now)
                if old == new:
                    return None
        return old, new

    def masked(self) -> tuple[str, ...]:
        places = (*self._patterns, *self._unsteady)
        return tuple(sorted({mask_name(window, slot) for window, slot, what in places if what != "window"}))

    def _add(self, delta: Delta) -> None:
        if delta.is_of_words:
            patterns = self._patterns.setdefault((delta.window, delta.slot, delta.aspect), {})
            is_open = len(patterns) < _MAX_PATTERNS
            patterns[_pattern(delta.old or "", delta.new or "") if is_open else _ANYTHING] = None
        else:
            self._unsteady.add(_unsteady_key(delta))


def is_masked(masked: Collection[str], screen: Screen, path: WidgetPath) -> bool:
    """Whether a comparison's `masked` names this widget, or the list that it is in."""
    view = view_of(screen)
    return any(
        mask_name(view.window, each.slot) in masked
        for each in view.walk()
        if each.path == (path[: len(each.path)] if each.kind == LIST else path)
    )


def mask_name(window: str, slot: str) -> str:
    return f"{window}: {slot}"


def _extended(history: int, outcome: Outcome, version: VersionName) -> int:
    action = outcome.command.action
    if isinstance(action, Install):
        installed = version if action.version == "new" else action.version
        return hash((history if action.keep_data else 0, installed))
    # A step is known by its number where it has one, since its target's label may be what varies.
    target = target_of(outcome.sent) if outcome.sent else None
    step = outcome.command.number or action
    return hash((history, step, outcome.sent is None, target and target.path, len(outcome.detours)))


def _unsteady_key(delta: Delta) -> tuple[str, str, Hashable]:
    """The same whichever of the two screens came first."""
    if delta.aspect == "window":
        first, second = sorted([delta.window, delta.slot])
        return first, second, "window"
    if delta.aspect == "state":
        return delta.window, delta.slot, frozenset((delta.old, delta.new))
    return delta.window, delta.slot, "presence"


def _pattern(one: str, other: str) -> re.Pattern[str]:
    """Matches texts like these two, with a group for each part that differs."""
    ours, theirs = tokens(one), tokens(other)
    if len(ours) == len(theirs) and without_numbers(one) == without_numbers(other):
        parts = (_literal([a]) if a == b else f"((?>{NUMBER}))" for a, b in zip(ours, theirs, strict=True))
        return re.compile("".join(parts))
    head, tail = common_ends(ours, theirs)
    return re.compile(f"{_literal(ours[:head])}(.*){_literal(ours[len(ours) - tail :])}", re.DOTALL)


def _literal(words: list[str]) -> str:
    """Any number matches a number, and is then still compared."""
    return "".join(f"(?>{NUMBER})" if each[0].isdecimal() else re.escape(each) for each in words)


def _hidden(match: re.Match[str]) -> str:
    text = match.string
    for group in range(match.re.groups, 0, -1):
        text = text[: match.start(group)] + _HIDDEN + text[match.end(group) :]
    return text
