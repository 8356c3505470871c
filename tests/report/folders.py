"""Made-up run folders, written as a job writes them."""

import io
from functools import cache

from msgspec.structs import replace
from PIL import Image

from atua_client.options import JobOptions
from atuad.coverage import Coverage, Probe, ProbeMap
from atuad.device import Bounds, DeviceInfo, Screen, Widget
from atuad.device.actions import Click, EnterText, Install, SendIntent, Target
from atuad.model.app_model import AppModel
from atuad.model.window_graph import WindowGraph
from atuad.runfolder import (
    AppVersion,
    DeviceLimit,
    JobRecord,
    NewlyCovered,
    PhaseSummary,
    ProbedBuild,
    RunResult,
    RunWriter,
    Seconds,
    Suite,
    SuiteSequence,
    SuiteStep,
    TraceEntry,
)
from atuad.runfolder.findings import Change, Comparison, Finding, FindingStep, Shown

PACKAGE = "com.shop"
MAIN = "com.shop.Main"
WIDTH, HEIGHT = 360, 640
FRESH = Install("new", keep_data=False)
SAVE = "Lcom/shop/Main;->save(Ljava/lang/String;[I)V"
LOAD = "Lcom/shop/Store;->load()V"
PROBES = (Probe(SAVE, 0, 6, (10, 11)), Probe(SAVE, 6, 2, (13, 14)), Probe(LOAD, 0, 2, (30,)))
# Markup, a template, a script of Maestro's, quotes, a line of LCOV, and characters that XML forbids.
HOSTILE = (
    '</script><img src=//127.0.0.1:9/x onerror=alert(1)><!-- ]]> {{7*7}} ${x()} """ \' \\'
    "\nend_of_record\n- back\r\x00\x1b[2J\u202e\ufffe"
)
COMPARED = Comparison(
    compared_actions=2,
    skipped_actions=0,
    accepted=0,
    unconfirmed=0,
    untried=0,
    masked=(),
    fixed_crashes=(),
    replayed_actions=2,
    replayed_starts=1,
)


def screen(*widgets, activity=MAIN, package=PACKAGE):
    """A column of widgets. A string stands for a button."""
    made = [
        Widget("android.widget.Button", None, text=w, clickable=True) if isinstance(w, str) else w
        for w in widgets
    ]
    rows = tuple(replace(each, bounds=Bounds(0, 50 * n, WIDTH, 50 * n + 50)) for n, each in enumerate(made))
    root = Widget("android.widget.FrameLayout", Bounds(0, 0, WIDTH, HEIGHT), children=rows)
    return Screen(package, activity, (root,))


def target(shown, row):
    return Target.of((row,), shown.windows[0].children[row])


def tap(shown, row):
    return Click(target(shown, row).bounds.centre, target(shown, row))


@cache
def jpeg():
    data = io.BytesIO()
    Image.new("RGB", (WIDTH, HEIGHT), "white").save(data, "JPEG")
    return data.getvalue()


class Folder:
    """Call `act` for each action, and then `finish`."""

    def __init__(
        self, path, probes=PROBES, graph=None, *, version=2, base=True, package=PACKAGE, name=None, **options
    ):
        self.writer = RunWriter(path)
        targets = {}
        for probe in probes:
            if probe.count:
                targets[probe.method] = targets.get(probe.method, 0) + probe.count
        self.coverage = Coverage(ProbeMap("build", targets, tuple(probes)))
        self.model = AppModel(package, graph or WindowGraph(), targets)
        self.job = JobRecord(
            package=package,
            new=self._version(version, name),
            base=self._version(version - 1, name) if base else None,
            options=JobOptions(**options),
            device=DeviceInfo("serial", name or "phone", 35, ()),
            tests_every_change=True,
        )
        self.writer.add_inputs(self.job, path, self.coverage.probe_map)
        self.entries = []
        self._stored = {}

    @staticmethod
    def _version(code, name):
        return AppVersion(
            code, name or f"{code}.0", f"{code:064}", (), ProbedBuild((), MAIN, (), "build", ())
        )

    def show(self, shown):
        """The paths of a screen and its screenshot."""
        if shown not in self._stored:
            self._stored[shown] = self.writer.add_screen(shown), self.writer.add_screenshot(jpeg())
        return self._stored[shown]

    def act(self, action, shown, probes=(), *, phase="1", crashes=(), modelled=True, **fields):
        gain = self.coverage.add(probes)
        if modelled:
            self.model.record(action, shown, gain.ran)
        tree, picture = self.show(shown)
        entry = TraceEntry(
            action=len(self.entries) + 1,
            seconds=len(self.entries) + 1,
            phase=phase,
            recovery=None,
            input=action,
            waited_seconds=0,
            window=self.entries[-1].window_after if self.entries else None,
            window_after=shown.activity or shown.package,
            state_before=None,
            state_after="state",
            covered=NewlyCovered(gain.methods, dict(gain.instructions), gain.probes),
            ran=tuple(probes),
            crashes=crashes,
            screen=tree,
            screenshot=picture,
        )
        self.entries.append(replace(entry, **fields))
        self.writer.append(self.entries[-1])

    def crash(self, title="java.lang.Error: boom", steps=(), **fields):
        fields = {"id": "c0ffee000001", "action": 1, "new_in_update": True, "confirmed": True, **fields}
        return Finding(kind="crash", title=title, steps=self._steps(steps), **fields)

    def difference(self, steps, old, row):
        """The text in this row differs between `old` and the screen after the last step."""
        new = steps[-1][1]
        was, now = (each.windows[0].children[row] for each in (old, new))
        change = Change(
            id="d1ff00000001",
            aspect="text",
            window=new.activity,
            widget=now.resource_id or "Button",
            old=was.text,
            new=now.text,
            old_bounds=was.bounds,
            new_bounds=now.bounds,
        )
        return Finding(
            id=change.id,
            kind="difference",
            title=change.summary,
            new_in_update=True,
            action=len(self.entries),
            steps=self._steps(steps),
            confirmed=True,
            old=Shown(*self.show(old)),
            new=Shown(*self.show(new)),
            methods=(SAVE,),
            changes=(change,),
        )

    def _steps(self, steps):
        return tuple(FindingStep(action, *self.show(shown)) for action, shown in steps)

    def keep(self, *sequences):
        """Store a suite. Each sequence is pairs of an input and the screen after it."""
        stored = (tuple(SuiteStep(action, *self.show(shown)) for action, shown in each) for each in sequences)
        covered = dict.fromkeys(self.coverage.probe_map.targets, 1)
        sequences = tuple(SuiteSequence(steps, covered) for steps in stored)
        self.writer.save_suite(Suite(sequences=sequences, kept=self.coverage.covered, replayed_actions=0))

    def result(self, *findings, **fields):
        phases = {}
        for entry in self.entries:
            phase = phases.setdefault(entry.phase, PhaseSummary(entry.phase))
            phase.actions += 1
            phase.covered_instructions += sum(entry.covered.instructions.values())
        result = RunResult(
            package=self.job.package,
            strategy=self.job.options.strategy,
            seed=self.job.options.seed,
            stop_reason="max_actions",
            stop_detail=None,
            actions=len(self.entries),
            seconds=Seconds(1, len(self.entries)),
            updated=self.coverage.updated,
            covered=self.coverage.covered,
            phases=tuple(phases.values()),
            findings=findings,
            device_limits=(),
            warnings=(),
            methods=self.coverage.methods(),
        )
        return replace(result, **fields)

    def finish(self, *findings, **fields):
        self.writer.save_result(self.result(*findings, **fields))
        if self.entries:
            self.writer.save_model(self.model)
        return self.writer.path


def small_run(path, **options):
    """Launch, and tap Save. That runs 6 of the 10 target instructions."""
    folder, home = Folder(path, **options), screen("Save")
    folder.steps = [(FRESH, home), (tap(home, 0), screen("Save", "Total 568"))]
    folder.act(*folder.steps[0])
    folder.act(*folder.steps[1], [0])
    return folder


def regression_run(path, **options):
    """With a new crash, a difference and a suite."""
    folder = small_run(path, **options)
    folder.keep(folder.steps)
    log = "java.lang.Error: boom\n\tat java.util.List.get(List.java:1)\n\tat com.shop.Main.save(Main.java:11)"
    difference = folder.difference(folder.steps, screen("Save", "Total 5"), 1)
    return folder.finish(difference, folder.crash(steps=folder.steps, log=log, action=2), comparison=COMPARED)


def hostile_run(path):
    """Everything that an app or its APK can name holds `HOSTILE`."""

    method = f"Lcom/{HOSTILE.replace(';', '')};->{HOSTILE.replace('(', '')}()V"
    folder = Folder(
        path, (Probe(method, 0, 3, (7,)), Probe(method, 3, 1, (8,))), package=HOSTILE, name=HOSTILE
    )
    field = Widget("android.widget.EditText", None, resource_id=HOSTILE, editable=True)
    one_line = HOSTILE.partition("\n")[0].replace("${", "$ {")[:80]
    first, second = (
        screen(HOSTILE, field, one_line + end, activity=HOSTILE, package=HOSTILE) for end in ("", "!")
    )
    steps = [(FRESH, first), (tap(first, 0), first), (EnterText(HOSTILE, target(first, 1)), first)]
    steps += [
        (SendIntent(HOSTILE, "android.intent.action.VIEW", (HOSTILE,), HOSTILE), first),
        (tap(first, 2), first),
    ]
    for action, shown in steps:
        folder.act(action, shown, [0], crashes=(HOSTILE,), refusal=HOSTILE)
    folder.keep(steps)
    crash = folder.crash(HOSTILE, steps, log=f"{HOSTILE}\n\tat {HOSTILE}", reason=HOSTILE, methods=(method,))
    return folder.finish(
        crash,
        folder.difference(steps, second, 2),
        stop_reason="error",
        stop_detail=HOSTILE,
        warnings=(HOSTILE,),
        unmatched_inputs=(HOSTILE,),
        device_limits=(DeviceLimit(cause=HOSTILE, title=HOSTILE, action=1, log=HOSTILE),),
        comparison=replace(COMPARED, masked=(HOSTILE,), fixed_crashes=(HOSTILE,)),
    )


def large_run(path, actions=10_000, windows=330, methods=3000):
    """A home screen that opens each of many windows in turn, and gains a method on every third action."""
    probes = [Probe(f"Lcom/shop/Page{n // 6};->step{n}()V", 0, 5, (n + 1,)) for n in range(methods)]
    folder, home = Folder(path, probes), screen("Open")
    pages = [screen("Close", activity=f"com.shop.Page{n}") for n in range(windows - 1)]
    folder.act(FRESH, home)
    for number in range(1, actions):
        shown = pages[number // 2 % len(pages)] if number % 2 else home
        gain = [number // 3] if number // 3 < methods * 0.9 else []
        folder.act(tap(home, 0), shown, gain, phase=str(1 + 3 * number // actions), modelled=False)
    crashes = (folder.crash(f"crash {n}", id=f"{n:012}", action=300 * n + 2) for n in range(25))
    return folder.finish(*crashes)
