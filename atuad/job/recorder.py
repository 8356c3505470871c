"""Turns a session's steps into the run folder's trace and result, and a trace back into a session's state.

The trace is the only checkpoint. Everything else that exploring needs is derived from it, so no moment of
death can leave two files that disagree.
"""

import functools

import msgspec
import trio

from atua_client.options import JobOptions
from atuad.coverage import Coverage, Totals
from atuad.device import Crash, DeviceInfo, Screen
from atuad.explore import Step
from atuad.explore.session import as_modelled
from atuad.inputs import Inputs
from atuad.job.exposure import Exposure
from atuad.job.preparation import Prepared
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel
from atuad.model.window_graph import WindowGraph
from atuad.runfolder import (
    DeviceLimit,
    Finding,
    NewlyCovered,
    PhaseSummary,
    RunFolder,
    RunResult,
    RunStage,
    RunWriter,
    Seconds,
    SkippableStage,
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
        self,
        writer: RunWriter,
        prepared: Prepared,
        options: JobOptions,
        graph: WindowGraph,
        device: DeviceInfo | None = None,
    ) -> None:
        self.coverage = Coverage(prepared.probes)
        self.model = AppModel(prepared.package, graph, prepared.probes.targets)
        self.inputs = Inputs(options.manual_inputs, prepared.package, options.seed)
        self.skipped: dict[SkippableStage, str] = {}
        self.phases: dict[str, PhaseSummary] = {}
        self.actions = 0
        self.seconds = 0.0
        self._writer = writer
        self._prepared = prepared
        self._options = options
        self._device = device
        self._exposure = Exposure(prepared, self.coverage, self.model)
        self._checks = tuple(
            each for each in prepared.summary.check_findings if each.id not in options.accepted
        )
        self._updated = self.coverage.updated
        self._findings: dict[tuple[str, str], Finding] = {}
        self._limits: dict[tuple[str, str], DeviceLimit] = {}
        self._unmatched_before: tuple[str, ...] | None = None
        self._next_save = SAVE_INTERVAL_SECONDS
        self._actions_in_saved_model = 0
        self._analysis: Analysis | None = None

    @property
    def analysis(self) -> Analysis:
        """The one that the run goes by. Blocks on first use."""
        self._analysis = self._analysis or self._prepared.analysis
        return self._analysis

    def is_analysis_newer(self) -> bool:
        return self._prepared.is_analyzed and self._analysis is not self._prepared.analysis

    def take_analysis(self) -> None:
        """If it has ended since the run began, reads the run so far again with its graph. Blocks."""
        self._analysis = self._prepared.analysis
        if self.model.windows.static is not self.analysis.graph:
            self.model.adopt(self.analysis.graph)

    def restore(self, earlier: RunResult) -> None:
        """Take up the folder's trace. Blocks."""
        run, probes = RunFolder(self._writer.path), self._prepared.probes.probes
        screen_named = functools.cache(run.screen_named)
        for entry in run.trace():
            self.coverage.add(entry.covered.probes)
            if entry.version == "new":
                ran = {*(probes[each].method for each in entry.ran), *entry.handlers}
                self.model.record(as_modelled(entry.input), screen_named(entry.screen), ran)
                self._exposure.note(screen_named(entry.screen))
            self._count(entry, run.crashes(entry))
        self.model.unreachable = {
            window: None for window in earlier.unreachable_windows if not self.model.arrivals[window]
        }
        if "upgrade" in earlier.skipped:  # the other stages are still to come, perhaps on another device
            self.skipped["upgrade"] = earlier.skipped["upgrade"]
        self._unmatched_before = earlier.unmatched_inputs if earlier.actions else None

    def record(self, step: Step) -> Progress:
        entry = self._entry(step)
        self._writer.append(entry)
        self._count(entry, step.after.crashes)
        if step.version == "new":
            self._exposure.note(step.after.screen)
        if step.after.crashes:
            self._next_save = 0
        window = _window(step.after.screen)
        return Progress(
            step.number,
            step.seconds,
            self.coverage.covered,
            self._updated,
            len(self._findings) + len(self._checks),
            window,
        )

    async def save_if_due(self) -> None:
        """Await this between two steps: the model must stand still while it is saved."""
        if self.seconds >= self._next_save:
            await trio.to_thread.run_sync(self.save, "running")

    def save(self, reason: StopReason, detail: str | None = None, stage: RunStage = "exploring") -> RunResult:
        """Blocks, for a second or so when the model is large."""
        # So a running job saves the model only when it has doubled.
        modelled = len(self.model.screens.transitions)
        result = RunResult(
            package=self._prepared.package,
            strategy=self._options.strategy,
            seed=self._options.seed,
            stop_reason=reason,
            stop_detail=detail,
            stage=stage,
            skipped=dict(self.skipped),
            actions=self.actions,
            seconds=Seconds(round(self._prepared.seconds, 3), round(self.seconds, 3)),
            updated=self._updated,
            covered=self.coverage.covered,
            phases=tuple(self.phases.values()),
            findings=(*self._findings.values(), *self._checks),
            device_limits=tuple(self._limits.values()),
            warnings=(*self._prepared.summary.warnings, *self._analysis_warnings()),
            unmatched_inputs=self._unmatched_inputs(),
            unreachable_windows=tuple(self.model.unreachable),
            libraries=self._prepared.summary.libraries,
            impacts=self._exposure.outcomes(),
            affected_methods=self._exposure.methods(),
            affected_windows=self._exposure.windows(),
            unvisited_windows=self._exposure.unvisited_windows(),
            blind_spots=self._exposure.blind_spots(self._device),
            skipped_checks=self._prepared.summary.skipped_checks,
            methods=self.coverage.methods(),
        )
        if modelled > (2 * self._actions_in_saved_model if reason == "running" else 0):
            self._writer.save_model(self.model)
            self._actions_in_saved_model = modelled
        self._writer.save_result(result)  # last, because it may say that the exploring is over
        self._next_save = self.seconds + SAVE_INTERVAL_SECONDS
        return result

    def _analysis_warnings(self) -> tuple[str, ...]:
        """The baselines and a replay go by no analysis."""
        return self.analysis.warnings if self.model.windows.static.windows else ()

    def _unmatched_inputs(self) -> tuple[str, ...]:
        before, now = self._unmatched_before, self.inputs.unmatched() if self.actions else ()
        return now if before is None else tuple(line for line in now if line in before)

    def _count(self, entry: TraceEntry, crashes: tuple[Crash, ...]) -> None:
        self.actions, self.seconds = entry.action, entry.seconds
        phase = self.phases.setdefault(entry.phase, PhaseSummary(entry.phase))
        phase.actions += 1
        phase.covered_instructions += sum(entry.covered.instructions.values())
        for crash in crashes:
            if crash.device_limit or entry.version == "new":  # the base's faults are not the update's
                self._count_crash(crash, entry.action)

    def _count_crash(self, crash: Crash, action: int) -> None:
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
