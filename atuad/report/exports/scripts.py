"""The suite and the findings as scripts: steps with selectors and checks, in no tool's language yet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from atuad.device import Screen
from atuad.device.actions import Action, Click, EnterText, Install, ItemClick, LongClick, Swipe
from atuad.report import verdict, words
from atuad.report.exports.selectors import Located, Selector, Selectors
from atuad.report.run import Run, Taken
from atuad.runfolder import Finding, SuiteSequence


@dataclass(frozen=True)
class Step:
    action: Action
    in_words: str
    screen: Screen | None
    """The one that it is taken on."""
    display: tuple[int, int]
    located: Located | None
    """None if it has no target, and is then sent to its coordinates."""
    keyboard_after: bool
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
    selectors = _selectors(run, set())
    steps = [replace(step, present=()) for step in _steps(run, selectors, finding.steps)]
    if finding.old and finding.new and finding.new_in_update:
        old, new = (run.folder.screen_named(each.screen) for each in (finding.old, finding.new))
        present = selectors.checks(new, old)
        absent = () if present or finding.kind != "difference" else selectors.checks(old, new)
        steps[-1] = replace(steps[-1], present=present, absent=absent)
    if finding.kind == "difference" and not (steps[-1].present or steps[-1].absent):
        return None
    return Script(
        f"{finding.kind}-{finding.id.lower()}", f"{verdict.kind_name(finding)}: {finding.title}", steps
    )


def _selectors(run: Run, avoided: set[str]) -> Selectors:
    versions = [each.version_name for each in (run.job.new, run.job.base) if each]
    return Selectors(avoided, versions, run.result.comparison.masked if run.result.comparison else ())


def _purpose(run: Run, sequence: SuiteSequence) -> str:
    largest = sorted(sequence.covered, key=lambda method: -sequence.covered[method])
    return f"Runs {words.listed([str(run.names.method(method)) for method in largest], 2)}"


def _steps(run: Run, selectors: Selectors, taken: Sequence[Taken]) -> Iterator[Step]:
    before, display, version = None, (1, 1), "new"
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
        checks = selectors.checks(before, after) if is_checked else ()
        yield Step(action, in_words, before, display, located, after.keyboard is not None, checks)
        before, display = after, run.size(step.screenshot) or _extent(after)


def _extent(screen: Screen) -> tuple[int, int]:
    """The size of the display, as nearly as a screen without a screenshot tells it."""
    corners = [(window.bounds.right, window.bounds.bottom) for window in screen.windows]
    return max([1, *(x for x, _ in corners)]), max([1, *(y for _, y in corners)])
