"""Runs the screen checks that plugins add, on every screen of the app that a run saw."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from atua_client.verdict import NotTested
from atuad import plugins
from atuad.device import Screen
from atuad.errors import ToolError
from atuad.oracle.evidence import Evidence, count_repeats
from atuad.oracle.faults import NOT_TRIED, Fault
from atuad.oracle.screens.symptoms import stable_id
from atuad.replay import Outcome
from atuad.runfolder import Finding, RunFolder

ScreenCheck = Callable[[Screen], str | None]
"""Returns a sentence on what is wrong with the screen, or None."""
_MAX_TITLE_CHARACTERS = 300  # a check may quote a whole text of the app


class _Check:
    """An error in a check ends that check, and not the run."""

    def __init__(self, name: str, function: ScreenCheck, package: str) -> None:
        self.name, self._function, self._package = name, function, package
        self.error: str | None = None
        self.complaint = cache(self._complaint)

    def _complaint(self, screen: Screen) -> str | None:
        if screen.package != self._package or screen.forbidden:
            return None
        try:
            answer = self._function(screen)
        except Exception as error:
            self.error = self.error or plugins.describe(error)
            return None
        if answer is not None and not isinstance(answer, str):
            self.error = (
                self.error or f"an answer of the type {type(answer).__name__}, and not a text or None"
            )
            return None
        return answer.encode(errors="replace").decode()[:_MAX_TITLE_CHARACTERS] if answer else None


@dataclass(eq=False, kw_only=True)
class CheckFault(Fault):
    """One check that fails in one activity. Its words may differ each time, as they quote the screen."""

    check: _Check
    activity: str | None

    def is_shown_by(self, step: Outcome) -> bool:
        return step.screen.activity == self.activity and self.check.complaint(step.screen) is not None

    def judge(self, on_base: Sequence[Outcome], evidence: Evidence) -> tuple[bool | None, str]:
        last = on_base[-1]
        if last.sent is None:
            return None, f"The base cannot take its steps: {last.trouble}."
        if self.check.complaint(last.screen):
            return False, "The base fails this check after the same steps too."
        if any(each.seen.crashes for each in on_base):
            return None, "On the base, the same steps end in a crash."
        return True, "The base takes the same steps, and passes this check."


def check_faults(run: RunFolder) -> tuple[list[CheckFault], tuple[NotTested, ...]]:
    """The faults that the trace shows, and the checks that could not be made. Blocks."""
    job, checks, skipped = run.job(), [], []
    for name, entry in plugins.installed(plugins.CHECKS).items():
        try:
            checks.append(_Check(name, plugins.load(entry), job.package))
        except ToolError as error:
            skipped.append(NotTested(f"the screen check {name}", f"{error}."))
    faults = [each for each in _faults(run, checks) if each.finding.id not in job.options.accepted]
    failed = (each for each in checks if each.error)
    return faults, (
        *skipped,
        *(NotTested(f"the screen check {each.name}", f"it failed with {each.error}.") for each in failed),
    )


def _faults(run: RunFolder, checks: Sequence[_Check]) -> Iterable[CheckFault]:
    faults: dict[str, CheckFault] = {}
    screen_named = cache(run.screen_named)
    for entry in (each for each in run.trace() if each.version == "new") if checks else ():
        screen = screen_named(entry.screen)
        for check in checks:
            if title := check.complaint(screen):
                name = stable_id("screen check", check.name, screen.activity)
                finding = Finding(
                    id=name,
                    kind="check",
                    title=title,
                    reason=NOT_TRIED,
                    action=entry.action,
                    screen_check=check.name,
                    place=screen.activity or "",
                )
                fault = faults.setdefault(name, CheckFault(finding, check=check, activity=screen.activity))
                fault.actions.append(entry.action)
    for fault in faults.values():
        count_repeats(fault.finding, fault.actions)
    return faults.values()
