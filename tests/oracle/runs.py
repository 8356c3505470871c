"""Records a run of the notes app from a few words, and judges it."""

from atua_client.options import JobOptions
from atuad.coverage import Totals
from atuad.device import Versions
from atuad.device.actions import Back, Click, EnterText, Install, Restart, Target
from atuad.inputs import Inputs
from atuad.model.controls import swipe
from atuad.oracle import judge
from atuad.runfolder import (
    AppVersion,
    JobRecord,
    NewlyCovered,
    ProbedBuild,
    RunFolder,
    RunResult,
    RunWriter,
    Seconds,
    TraceEntry,
)
from tests.oracle.notes_app import APPS, PACKAGE, PROBES, Build, NotesDevice

FRESH, BASE, UPGRADE = Install("new", False), Install("base", False), Install("new", True)
BACK, RESTART, SCROLL = Back(), Restart(), "scroll"


def adding(*notes):
    """A string is a label to tap, and one in a list is text to type."""
    return [step for note in notes for step in ("Add", [note], "Save")]


def versions_on(device):
    return Versions(device, APPS["new"], APPS["base"])


def notes_device(base=None, new=None, **options):
    return NotesDevice({"base": base or Build(), "new": new or Build()}, **options)


def _action(step, screen):
    if not isinstance(step, str | list):
        return step
    for path, widget in screen.widgets():
        if isinstance(step, list) and widget.editable:
            secret = "${" in step[0]
            return EnterText(step[0], Target.of(path, widget), secret)
        if step == SCROLL and widget.scrollable:
            return swipe("up", widget.bounds, Target.of(path, widget))
        if widget.text == step and widget.clickable:
            return Click(widget.bounds.centre, Target.of(path, widget))
    raise AssertionError(f"{screen.activity} has no {step}")


async def record(folder, device, steps, **options):
    writer, versions, screen = RunWriter(folder), versions_on(device), None
    new, base = (
        AppVersion(
            code, device.builds[name].name, name, (), ProbedBuild((), "com.notes.Main", (PACKAGE,), name, ())
        )
        for code, name in ((2, "new"), (1, "base"))
    )
    job = JobRecord(package=PACKAGE, new=new, base=base, options=JobOptions(**options), device=device.info)
    writer.add_inputs(job, folder, PROBES)
    for number, step in enumerate(steps, 1):
        await versions.act(action := _action(step, screen))
        seen = await versions.observe()
        screen = seen.screen
        entry = TraceEntry(
            action=number,
            seconds=number,
            version=device.version,
            phase="1",
            recovery=None,
            input=action,
            waited_seconds=0,
            window=None,
            window_after=screen.activity,
            state_before=None,
            state_after="",
            covered=NewlyCovered((), {}, ()),
            ran=tuple(seen.probes),
            crashes=tuple(each.title for each in seen.crashes),
            crash_files=tuple(map(writer.add_crash, seen.crashes)),
            screen=writer.add_screen(screen),
            screenshot=None,
        )
        writer.append(entry)
    save_result(writer, len(steps))
    return RunFolder(folder)


def save_result(writer, actions, findings=()):
    result = RunResult(
        package=PACKAGE,
        strategy="paper",
        seed=1,
        stop_reason="max_actions",
        stop_detail=None,
        actions=actions,
        seconds=Seconds(0, 0),
        updated=Totals(0, 0),
        covered=Totals(0, 0),
        phases=(),
        findings=findings,
        device_limits=(),
        warnings=(),
        methods={},
    )
    writer.save_result(result)


async def judged(run, device, **options):
    writer = RunWriter(run.path, resume=True)
    verdict = await judge(run, writer, versions_on(device), Inputs(None, PACKAGE), **options)
    save_result(writer, run.result().actions, verdict.findings)
    return verdict


async def verdict_of(folder, steps, base=None, new=None, **options):
    device = notes_device(base, new)
    return await judged(await record(folder, device, steps, **options), device)


def words(finding):
    """Its steps, as `record` takes them."""

    def word(action):
        if isinstance(action, EnterText):
            return [action.text]
        return action.target.label if isinstance(action, Click) else action

    return [word(step.input) for step in finding.steps]
