"""Replays a run, or one of its findings, on any version, into a run folder of its own."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import replace as changed
from pathlib import Path

import trio
from msgspec.structs import replace

from atua_client.manual import ManualInputs
from atua_client.manual.templates import variable_names
from atua_client.options import JobOptions
from atuad.device import Device, Observation, Versions
from atuad.device.actions import EnterText, Install, SendIntent, VersionName
from atuad.errors import DeviceError, InputError
from atuad.explore import Step
from atuad.explore.session import as_modelled
from atuad.job.closing import save_judged
from atuad.job.exploring import record_failure
from atuad.job.folder import job_record
from atuad.job.preparation import Prepared, Stage, Summary, prepare
from atuad.job.recorder import Progress, Recorder
from atuad.job.runner import STOP_APP_LIMIT_SECONDS
from atuad.model.window_graph import WindowGraph
from atuad.oracle import crash_findings
from atuad.oracle.checks import check_faults
from atuad.oracle.differences.divergences import divergences
from atuad.replay import Command, Outcome, RecordedRoutes, Replayer, Sent, episodes, recorded
from atuad.report import write_reports
from atuad.runfolder import Finding, RunFolder, RunResult, RunWriter, hold_folder
from atuad.runfolder.replay import REPLAY_FILE, ReplayRecord
from atuad.toolchain.signing import SigningKey

PHASE = "replay"


@dataclass(frozen=True)
class ReplayPlan:
    """All that can be settled, and refused, without a device."""

    source: RunFolder
    finding: str | None
    steps: Sequence[Outcome]
    prepared: Prepared
    options: JobOptions


async def plan_replay(
    source: RunFolder,
    apk: Path | None = None,
    finding: str | None = None,
    *,
    allow_reset: bool = False,
    key: SigningKey | None = None,
    environment: Mapping[str, str] = os.environ,
    on_stage: Callable[[Stage], None] | None = None,
) -> ReplayPlan:
    job = source.job()
    steps = await trio.to_thread.run_sync(_steps, source, finding)
    options = replace(
        job.options,
        upgrade=False,
        compare=False,
        suite=False,
        allow_reset=allow_reset,
        manual_inputs=_with_secrets(job.options.manual_inputs, steps, environment),
    )
    if apk is None:
        for name in job.apks:
            if not source.file(name).is_file():
                raise InputError(f"the run folder {source.path} lacks {name}")
        summary = Summary(package=job.package, new=job.new, base=job.base, literals=(), warnings=())
        return ReplayPlan(source, finding, steps, Prepared(source.path, summary, source.probes(), 0), options)
    options = replace(options, mapping=None, base_mapping=None)
    base = source.file(job.base.apks[0]) if job.base else None
    base = base.parent if base and job.base and len(job.base.apks) > 1 else base
    prepared = await prepare(apk, base, options, key=key, on_stage=on_stage)
    if prepared.package != job.package:
        raise InputError(f"{apk} is {prepared.package}, but the run is of {job.package}")
    if not prepared.has_targets:  # it is the base, or as good as
        options = replace(options, all_methods=True)
        prepared = await prepare(apk, base, options, key=key, on_stage=on_stage)
    if not prepared.has_targets:
        raise InputError(f"{apk} has no code of its own to run")
    summary = replace(prepared.summary, check_findings=())  # a replay tells only what its steps show
    prepared = changed(prepared, summary=summary)
    return ReplayPlan(source, finding, steps, prepared, options)


def _steps(source: RunFolder, finding: str | None) -> list[Outcome]:
    if finding is None:
        steps = [each for episode in episodes(recorded(source)) for each in episode]
    else:
        chosen = next((each for each in source.result().findings if each.id == finding.lower()), None)
        if chosen is None:
            raise InputError(f"the run in {source.path} has no finding with the id {finding}")
        if chosen.is_static:
            raise InputError(
                f"{finding} is a check on the binaries, so it has no steps; `atuad diff` repeats it"
            )
        steps = _steps_of_finding(source, chosen)
    if not steps:
        raise InputError(f"the {'finding' if finding else 'run'} in {source.path} has no steps to replay")
    return steps


def _steps_of_finding(source: RunFolder, finding: Finding) -> list[Outcome]:
    entries = (entry for entry in source.trace() if entry.action == finding.action)
    crashes = next(map(source.crashes, entries), ()) if finding.is_crash else ()
    steps: list[Outcome] = []
    for number, step in enumerate(finding.steps, 1):
        before, after = steps[-1].screen if steps else None, source.screen_named(step.screen)
        seen = Observation(after, crashes=crashes if number == len(finding.steps) else ())
        steps.append(Outcome(Command(step.input, number, before, after), step.input, before, seen))
    return steps


def _with_secrets(
    stored: ManualInputs | None, steps: Sequence[Outcome], environment: Mapping[str, str]
) -> ManualInputs:
    """What is never to be touched, and the secrets that the steps type, of which a run keeps only names."""
    templates = (
        (action.text if isinstance(action, EnterText) else action.data) or ""
        for action in (step.command.action for step in steps)
        if isinstance(action, EnterText | SendIntent) and action.secret
    )
    # A password that stood in the inputs file is named after its place there, with dots.
    variables = {name: re.sub(r"\W", "_", name) for each in templates for name in variable_names(each)}
    if missing := [each for each in variables.values() if not environment.get(each)]:
        raise InputError(
            f"the run typed secrets, which it does not store; set {', '.join(missing)} to replay it"
        )
    known = {name: value for name in (stored.variables if stored else ()) if (value := environment.get(name))}
    values = known | {name: environment[variable] for name, variable in variables.items()}
    for name, value in values.items():
        if re.search("[\ud800-\udfff]", value):
            raise InputError(f"the environment variable {name} is not UTF-8")
    return ManualInputs(bans=stored.bans if stored else (), variables=values)


async def run_replay(
    plan: ReplayPlan, device: Device, out: Path, on_progress: Callable[[Progress], None]
) -> tuple[RunResult, ReplayRecord]:
    prepared = plan.prepared
    versions = Versions(device, prepared.app, prepared.base_app, allow_reset=plan.options.allow_reset)
    await versions.install(prepared.app, keep_data=False)  # a refusal should leave no folder
    with hold_folder(out, resume=False):
        writer = RunWriter(out)
        recorder = Recorder(writer, prepared, plan.options, WindowGraph())
        try:
            await trio.to_thread.run_sync(recorder.save, "running")
            job = job_record(prepared, plan.options, device.info)
            await trio.to_thread.run_sync(writer.add_inputs, job, prepared.folder, prepared.probes)
            replayer = Replayer(versions, recorder.inputs, _ReplayRecorder(recorder, on_progress).note)
            routes = await trio.to_thread.run_sync(RecordedRoutes, episodes(plan.steps))
            playback = await replayer.play(_commands(plan), "new", routes=routes, pictured=())
        except BaseException as error:
            await record_failure(recorder, error)
            raise
        finally:
            with trio.move_on_after(STOP_APP_LIMIT_SECONDS, shield=True), suppress(DeviceError):
                if versions.installed:
                    await device.stop_app()
        return await trio.to_thread.run_sync(_close, plan, playback.outcomes, recorder, writer)


def _commands(plan: ReplayPlan) -> list[Command]:
    """A version that cannot be installed over the base makes its data itself."""
    new, base = plan.prepared.summary.new, plan.prepared.summary.base
    can_upgrade = base is not None and base.probed is not None and base.version_code <= new.version_code
    return [
        changed(command, action=Install("new", command.upgrades))
        if isinstance(command.action, Install) and not can_upgrade
        else command
        for command in (step.command for step in plan.steps)
    ]


class _ReplayRecorder:
    """Records each input of the replay as a session would."""

    def __init__(self, recorder: Recorder, on_progress: Callable[[Progress], None]) -> None:
        self._recorder = recorder
        self._on_progress = on_progress
        self._started = trio.current_time()
        self._version: VersionName = "new"
        self._state: str | None = None

    def note(self, sent: Sent) -> None:
        recorder, action, screen = self._recorder, sent.action, sent.seen.screen
        if isinstance(action, Install):
            self._version, self._state = action.version, None
        gain, before = recorder.coverage.add(sent.seen.probes), self._state
        is_modelled = self._version == "new"
        self._state = (
            recorder.model.record(as_modelled(action), screen, gain.ran).id if is_modelled else screen.shape()
        )
        step = Step(
            number=recorder.actions + 1,
            seconds=trio.current_time() - self._started,
            phase=PHASE,
            action=action,
            recovery=sent.purpose,
            before=sent.before,
            after=sent.seen,
            gain=gain,
            waited_seconds=sent.waited,
            refusal=None,
            state_before=before,
            state_after=self._state,
            version=self._version,
        )
        self._on_progress(recorder.record(step))


def _close(
    plan: ReplayPlan, outcomes: Sequence[Outcome], recorder: Recorder, writer: RunWriter
) -> tuple[RunResult, ReplayRecord]:
    earlier, versions = plan.source.result(), (plan.source.job().new, plan.prepared.summary.new)
    masked = earlier.comparison.masked if earlier.comparison else ()
    record = ReplayRecord(
        recorded_sha256=versions[0].sha256,
        finding=plan.finding,
        steps=len(plan.steps),
        taken=sum(each.sent is not None for each in outcomes),
        divergences=tuple(divergences(plan.steps, outcomes, versions, masked)),
    )
    writer.save_record(REPLAY_FILE, record)
    detail = f"a replay that took {record.taken:,} of its {record.steps:,} steps"
    if record.divergences:
        detail += f", and first diverged at step {record.divergences[0].step}: {record.divergences[0].reason}"
    result = recorder.save("exhausted", detail, "reporting")
    failed_checks, skipped_checks = check_faults(run := RunFolder(writer.path))
    findings = (*crash_findings(run), *(each.finding for each in failed_checks))
    if versions[0].sha256 == versions[1].sha256:  # what the run learned of its crashes still holds
        judged = {each.id: each for each in earlier.findings}
        for finding in findings:
            if known := judged.get(finding.id):
                finding.new_in_update, finding.reason = known.new_in_update, known.reason
    result = save_judged(writer, replace(result, findings=findings, skipped_checks=skipped_checks))
    write_reports(writer.path)
    writer.save_result(result := replace(result, stage="done"))
    return result, record
