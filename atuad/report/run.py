"""A run folder as the reports see it: read once, with the facts that several of them need."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache
from pathlib import Path

from msgspec.structs import replace
from PIL import Image

from atuad.device.actions import Click, Install, ItemClick, LongClick
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph, WindowKind
from atuad.report import words
from atuad.report.names import Names, simple_name
from atuad.report.review import review_list
from atuad.runfolder import Finding, RunFolder, SuiteStep, TraceEntry, failing_findings
from atuad.runfolder.findings import FindingStep, by_suspicion
from atuad.runfolder.records import MODEL_FILE

Taken = TraceEntry | FindingStep | SuiteStep
"""An input, with the screen and the screenshot after it."""

MAX_UNREDUCED_STEPS = 6
MIN_LETTERS = 3
CACHED_SCREENS = 256
_POPUPS = {
    WindowKind.DIALOG: "Dialog",
    WindowKind.OPTIONS_MENU: "Menu",
    WindowKind.CONTEXT_MENU: "Context menu",
}


class Run:
    def __init__(self, path: Path) -> None:
        self.folder = RunFolder(path)
        self.result = self.folder.result()
        self.job = self.folder.job()
        self.probes = self.folder.probes()
        # A run that was killed, or is still going, has a trace that is ahead of its summary.
        self.trace = list(self.folder.trace())[: self.result.actions]
        self.suite = self.folder.suite()
        self.model: SavedModel | None = self.folder.model() if self.folder.file(MODEL_FILE).exists() else None
        self.graph = self.model.window_graph if self.model else WindowGraph()
        self.names = Names(self.job.options.mapping)
        self.failing = failing_findings(self.result, self.job.options.fail_on)
        self._windows = {window.id: window for window in self.graph.windows}
        self._screen = lru_cache(CACHED_SCREENS)(self.folder.screen_named)
        self._sizes: dict[str, tuple[int, int] | None] = {}

    @cached_property
    def findings(self) -> list[Finding]:
        """What the update did comes first, and what the base did too comes last."""
        return list(by_suspicion(self.result.findings))

    @cached_property
    def review(self) -> dict[int, list[int]]:
        return review_list(self.trace)

    @cached_property
    def hit_probes(self) -> frozenset[int]:
        hits = (index for entry in self.trace for index in entry.covered.probes)
        return frozenset(index for index in hits if 0 <= index < len(self.probes.probes))

    @cached_property
    def visits(self) -> Counter[str]:
        """For each window of the new version, the number of actions after which it showed."""
        return Counter(filter(None, map(self.window_after, self.trace)))

    def before(self, entry: TraceEntry) -> TraceEntry | None:
        """The action that left the screen on which this one was taken."""
        starts_anew = isinstance(entry.input, Install) and not entry.input.keep_data
        return None if starts_anew else self.entry(entry.action - 1)

    def describe(self, step: Taken, before: Taken | None) -> str:
        """A row that starts with a number or an initial is named by more of its words."""
        action = step.input
        target = action.target if isinstance(action, Click | ItemClick | LongClick) else None
        if before and target and target.label and sum(map(str.isalpha, target.label)) < MIN_LETTERS:
            row = dict(self._screen(before.screen).widgets()).get(target.path)
            if row and row.children and row.label == target.label:
                texts = [widget.text for _, widget in row.walk() if widget.text][:2]
                action = replace(action, target=replace(target, label=" ".join(texts) or target.label))
        return words.describe(action)

    def steps_to(self, finding: Finding) -> Sequence[Taken]:
        """A finding that was never replayed has the end of the trace before it."""
        return finding.steps or self.trace[max(0, finding.action - MAX_UNREDUCED_STEPS) : finding.action]

    def instructions(self, steps: Sequence[Taken]) -> list[str]:
        return [self.describe(step, before) for before, step in zip([None, *steps], steps, strict=False)]

    def entry(self, action: int) -> TraceEntry | None:
        return self.trace[action - 1] if 1 <= action <= len(self.trace) else None

    def window_after(self, entry: TraceEntry) -> str | None:
        """None on the base, and outside the app."""
        is_own = entry.version == "new" and entry.window_after in self._own_activities
        return entry.window_id or entry.window_after if is_own else None

    @cached_property
    def _own_activities(self) -> set[str]:
        """An app's classes need not be in the package that it is named after, so the screens decide."""
        seen = {entry.window_after: entry for entry in self.trace}
        screens = (self.folder.screen(entry) for entry in seen.values())
        return {each.activity for each in screens if each.activity and each.package == self.result.package}

    def place(self, entry: TraceEntry) -> str:
        """The name of what showed after an action, whichever app and version that was."""
        if entry.window_after not in self._own_activities:
            return f"outside the app: {simple_name(entry.window_after)}"
        return self.window_name(entry.window_id or entry.window_after)

    def window_name(self, window_id: str) -> str:
        window = self._windows.get(window_id)
        if window is None or window.kind is WindowKind.ACTIVITY:
            return simple_name(window_id)
        if window.kind is WindowKind.DESTINATION:
            return f"Screen {words.quoted(window.title or simple_name(window_id.partition(':')[2]))}"
        if window.kind is WindowKind.DIALOG and (title := window.title or self._dialog_titles.get(window_id)):
            return f"Dialog {words.quoted(title)}"
        named_class = re.sub(r"\$\d.*", "", simple_name(window.class_name))
        return f"{_POPUPS[window.kind]} of {named_class}"

    @cached_property
    def _dialog_titles(self) -> dict[str, str]:
        """The first words that each showed."""
        dialogs = {window.id for window in self.graph.windows if window.kind is WindowKind.DIALOG}
        firsts = {entry.window_id: entry for entry in reversed(self.trace) if entry.window_id in dialogs}
        roots = {name: self.folder.screen(entry).windows[:1] for name, entry in firsts.items() if name}
        return {name: root.label for name, first in roots.items() for root in first}

    def size(self, screenshot: str | None) -> tuple[int, int] | None:
        """None for a picture that was not taken, or is no longer there."""
        if screenshot and screenshot not in self._sizes:
            try:
                with Image.open(self.folder.file(screenshot), formats=["JPEG"]) as image:
                    self._sizes[screenshot] = image.size
            except (OSError, Image.DecompressionBombError):
                self._sizes[screenshot] = None
        return self._sizes[screenshot] if screenshot else None
