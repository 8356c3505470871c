"""Stores what a finding shows in the run folder."""

from collections.abc import Sequence

from atuad.coverage import ProbeMap
from atuad.device.actions import SendIntent
from atuad.replay.script import Outcome
from atuad.runfolder import RunFolder, RunWriter
from atuad.runfolder.findings import Finding, FindingStep, Shown

MAX_REPEATS = 100  # keeps result.json small when a crash comes at every start
MAX_METHODS = 20  # a start runs hundreds, and only the latest point to the cause
LAST_STEPS = 6  # what ran before these has seldom to do with the finding


class Evidence:
    def __init__(self, run: RunFolder, writer: RunWriter, probes: ProbeMap) -> None:
        self._writer = writer
        self._probes = probes
        self._screenshots = {
            entry.screen: entry.screenshot for entry in run.trace() if entry.version == "new"
        }

    def attach(self, finding: Finding, steps: Sequence[Outcome], on_base: Outcome | None) -> None:
        shown = [self._shown(step, of_new=True) for step in steps]
        finding.steps = tuple(
            FindingStep(step.command.action, each.screen, each.screenshot)
            for step, each in zip(steps, shown, strict=True)
        )
        finding.needs_upgrade = any(step.command.upgrades for step in steps)
        finding.new = shown[-1]
        finding.old = self._shown(on_base, of_new=False) if on_base else None
        finding.methods = self.changed_methods(steps[-LAST_STEPS:])[:MAX_METHODS]
        if finding.confirmed and any(isinstance(step.sent, SendIntent) for step in steps):
            finding.reason += " Its steps send an intent, which a user may have no way to do."

    def changed_methods(self, steps: Sequence[Outcome]) -> tuple[str, ...]:
        """The latest first."""
        probes = (self._probes.probes[each] for step in reversed(steps) for each in sorted(step.seen.probes))
        return tuple(dict.fromkeys(probe.method for probe in probes if probe.count))

    def _shown(self, step: Outcome, *, of_new: bool) -> Shown:
        screen = self._writer.add_screen(step.screen)
        if step.seen.screenshot:
            return Shown(screen, self._writer.add_screenshot(step.seen.screenshot))
        return Shown(screen, self._screenshots.get(screen) if of_new else None)


def count_repeats(finding: Finding, actions: Sequence[int]) -> None:
    finding.action, finding.count, finding.repeats = (
        actions[0],
        len(actions),
        tuple(actions[1 : MAX_REPEATS + 1]),
    )
