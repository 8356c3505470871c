"""Turns a session's steps into the run folder's trace and result."""

import msgspec

from atua_client.options import JobOptions
from atuad.coverage import Coverage, Totals
from atuad.device import Crash, Screen
from atuad.explore import Step
from atuad.inputs import Inputs
from atuad.job.preparation import Prepared
from atuad.model.app_model import AppModel
from atuad.model.window_graph import WindowGraph
from atuad.runfolder import (
    DeviceLimit,
    Finding,
    NewlyCovered,
    PhaseSummary,
    RunResult,
    RunStage,
    RunWriter,
    Seconds,
    StopReason,
    TraceEntry,
)

SAVE_INTERVAL_SECONDS = 2.0


class Progress(msgspec.Struct, frozen=True):
    actions: int
    seconds: float
    covered: Totals
    updated: Totals
    findings: int
    window: str
    stage: RunStage = "exploring"
    stage_actions: int = 0
    """The inputs that a stage after exploring has replayed so far."""


class Recorder:
    def __init__(
        self, writer: RunWriter, prepared: Prepared, options: JobOptions, graph: WindowGraph
    ) -> None:
        self.coverage = Coverage(prepared.probes)
        self.model = AppModel(prepared.package, graph, prepared.probes.targets)
        self.inputs = Inputs(options.manual_inputs, prepared.package, options.seed)
        self._writer = writer
        self._prepared = prepared
        self._options = options
        self._updated = self.coverage.updated
        self._phases: dict[str, PhaseSummary] = {}
        self._findings: dict[tuple[str, str], Finding] = {}
        self._limits: dict[tuple[str, str], DeviceLimit] = {}
        self._actions = 0
        self._seconds = 0.0
        self._saved_at = 0.0
        self._actions_in_saved_model = 0

    def record(self, step: Step) -> Progress:
        self._actions, self._seconds = step.number, step.seconds
        phase = self._phases.setdefault(step.phase, PhaseSummary(step.phase))
        phase.actions += 1
        phase.covered_instructions += step.gain.instruction_count
        for crash in step.after.crashes:
            self._count(crash, step.number)
        self._writer.append(self._entry(step))
        if step.after.crashes or step.seconds - self._saved_at >= SAVE_INTERVAL_SECONDS:
            self.save("running")
        window = _window(step.after.screen)
        return Progress(
            step.number, step.seconds, self.coverage.covered, self._updated, len(self._findings), window
        )

    def save(self, reason: StopReason, detail: str | None = None) -> RunResult:
        result = RunResult(
            package=self._prepared.package,
            strategy=self._options.strategy,
            seed=self._options.seed,
            stop_reason=reason,
            stop_detail=detail,
            actions=self._actions,
            seconds=Seconds(round(self._prepared.seconds, 3), round(self._seconds, 3)),
            updated=self._updated,
            covered=self.coverage.covered,
            phases=tuple(self._phases.values()),
            findings=tuple(self._findings.values()),
            device_limits=tuple(self._limits.values()),
            warnings=self._prepared.summary.warnings,
            unmatched_inputs=self.inputs.unmatched() if self._actions else (),
            unreachable_windows=tuple(self.model.unreachable),
            methods=self.coverage.methods(),
        )
        self._writer.save_result(result)
        self._saved_at = self._seconds
        # The model is large, so a running job saves it only when it has doubled.
        if self._actions > (2 * self._actions_in_saved_model if reason == "running" else 0):
            self._writer.save_model(self.model)
            self._actions_in_saved_model = self._actions
        return result

    def _count(self, crash: Crash, action: int) -> None:
        key = (crash.device_limit or crash.kind, crash.signature)
        if earlier := self._limits.get(key) or self._findings.get(key):
            earlier.count += 1
        elif crash.device_limit:
            self._limits[key] = DeviceLimit(
                cause=crash.device_limit, title=crash.title, action=action, log=crash.log
            )
        else:
            self._findings[key] = Finding(
                kind=crash.kind, title=crash.title, action=action, process=crash.process, log=crash.log
            )

    def _entry(self, step: Step) -> TraceEntry:
        before, after, gain = step.before, step.after, step.gain
        probes, on_new = self._prepared.probes, step.version == "new"
        modelled = self.model.screens.transitions[-1].ran if on_new else frozenset()
        return TraceEntry(
            version=step.version,
            window_id=self.model.state.window if on_new else None,
            ran=tuple(each for each in sorted(after.probes) if probes.probes[each].count),
            handlers=tuple(sorted(modelled - probes.targets.keys())),
            crash_files=tuple(map(self._writer.add_crash, after.crashes)),
            action=step.number,
            seconds=round(step.seconds, 3),
            phase=step.phase,
            recovery=step.recovery,
            input=step.action,
            refusal=step.refusal,
            waited_seconds=step.waited_seconds,
            window=_window(before) if before else None,
            window_after=_window(after.screen),
            state_before=step.state_before,
            state_after=step.state_after,
            covered=NewlyCovered(gain.methods, dict(gain.instructions), gain.probes),
            crashes=tuple(crash.title for crash in after.crashes),
            screen=self._writer.add_screen(after.screen),
            screenshot=self._writer.add_screenshot(after.screenshot) if after.screenshot else None,
        )


def _window(screen: Screen) -> str:
    return screen.activity or screen.package
