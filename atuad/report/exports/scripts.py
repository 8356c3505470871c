"""The suite and the findings as scripts: steps with selectors and checks, in no tool's language yet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from atuad.device import Screen
from atuad.device.actions import Action, Click, EnterText, Install, ItemClick, LongClick, Swipe
from atuad.report import verdict, words
from atuad.report.exports.selectors import Located, Selector, Selectors
from atuad.report.run import Run, Taken
from atuad.runfolder import Finding, SuiteSequence

MAX_CHECKS = 3  # after one step


@dataclass(frozen=True)
class Step:
    action: Action
    in_words: str
    screen: Screen | None
    """The one that it is taken on."""
    display: tuple[int, int]
    located: Located | None
    """None if it has no target, and is then sent to its coordinates."""
    hides_keyboard: bool
    """It typed on a device that showed no keyboard. One that does would cover what comes next."""
    present: Sequence[Selector] = ()
    absent: Sequence[Selector] = ()


@dataclass(frozen=True)
class Script:
    name: str
    """Lower-case letters, digits and hyphens."""
    purpose: str
    steps: list[Step]

    @property
    def is_upgrade(self) -> bool:
        return any(isinstance(step.action, Install) and step.action.version == "base" for step in self.steps)


def suite_scripts(run: Run) -> list[Script]:
    """They check nothing that was reported as a difference, which may be a fault."""
    suspect = {change.new for finding in run.findings for change in finding.changes if change.new}
    selectors = _selectors(run, suspect)
    return [
        Script(f"suite-{number}", _purpose(run, sequence), list(_steps(run, selectors, sequence.steps)))
        for number, sequence in enumerate(run.suite.sequences if run.suite else (), 1)
    ]


def finding_script(run: Run, finding: Finding) -> Script | None:
    """A script that fails for as long as the finding stands. None if nothing could make it fail."""
    if not (finding.confirmed and finding.steps and finding.id.isascii() and finding.id.isalnum()):
        return None
    if finding.screen_check:  # a flow cannot call the plugin
        return None
    selectors = _selectors(run, set())
    steps = [replace(step, present=()) for step in _steps(run, selectors, finding.steps)]
    if finding.old and finding.new and finding.new_in_update:
        old, new = (run.folder.screen_named(each.screen) for each in (finding.old, finding.new))
        present, absent = selectors.news(new, old), []
        if finding.kind == "difference":
            present = [fact for fact in present if _shows(fact, finding, "old")]
            absent = [
                fact for fact in selectors.news(old, new) if not present and _shows(fact, finding, "new")
            ]
        steps[-1] = replace(steps[-1], present=present[:MAX_CHECKS], absent=absent[:MAX_CHECKS])
    if finding.kind == "difference" and not (steps[-1].present or steps[-1].absent):
        return None
    return Script(
        f"{finding.kind}-{finding.id.lower()}", f"{verdict.kind_name(finding)}: {finding.title}", steps
    )


def _shows(fact: Selector, finding: Finding, side: Literal["old", "new"]) -> bool:
    """Two screens may differ in more than was confirmed, so only a reported change is checked."""
    return any(
        change.aspect == "window"
        or (change.aspect == "state" and fact.checked is not None)
        or fact.text in (getattr(change, side) or "")
        for change in finding.changes
    )


def _selectors(run: Run, avoided: set[str]) -> Selectors:
    versions = [each.version_name for each in (run.job.new, run.job.base) if each]
    return Selectors(avoided, versions, run.result.comparison.masked if run.result.comparison else ())


def _purpose(run: Run, sequence: SuiteSequence) -> str:
    largest = sorted(sequence.covered, key=lambda method: -sequence.covered[method])
    return f"Runs {words.listed([str(run.names.method(method)) for method in largest], 2)}"


def _steps(run: Run, selectors: Selectors, taken: Sequence[Taken]) -> Iterator[Step]:
    before, display, version = None, (1, 1), "new"
    checked: set[Selector] = set()
    for step, in_words in zip(taken, run.instructions(taken), strict=True):
        action, after = step.input, run.folder.screen_named(step.screen)
        located = None
        if before and isinstance(action, Click | LongClick | ItemClick | Swipe | EnterText) and action.target:
            by_content = (
                not isinstance(action, Swipe | EnterText) and action.at == action.target.bounds.centre
            )
            located = selectors.locate(before, action.target, by_content=by_content)
        if isinstance(action, Install):
            before, version = None, action.version
        # The base only makes the data, and other apps look different on every device.
        is_checked = version == "new" and after.package == run.result.package
        news = selectors.news(before, after) if is_checked else []
        # On a screen that comes back, other texts get their turn. When all have had one, one will do.
        checks = [fact for fact in news if fact not in checked][:MAX_CHECKS] or news[:1]
        checked.update(checks)
        hides_keyboard = isinstance(action, EnterText) and after.keyboard is None
        yield Step(action, in_words, before, display, located, hides_keyboard, checks)
        before, display = after, run.size(step.screenshot) or _extent(after)


def _extent(screen: Screen) -> tuple[int, int]:
    """The size of the display, as nearly as a screen without a screenshot tells it."""
    corners = [(window.bounds.right, window.bounds.bottom) for window in screen.windows]
    return max([1, *(x for x, _ in corners)]), max([1, *(y for _, y in corners)])
