"""A made-up notes app in two versions, on a device that takes taps by their coordinates."""

import itertools
import random
from dataclasses import dataclass, field

import trio

from atuad.coverage import Probe, ProbeMap
from atuad.device import Bounds, Crash, DeviceInfo, InstallableApp, Observation, Screen, Widget, actions

PACKAGE = "com.notes"
APPS = {name: InstallableApp(PACKAGE, (), "com.notes.Main", (PACKAGE,), name) for name in ("base", "new")}
METHODS = ("Lcom/notes/Stats;->show()V", "Lcom/notes/Note;->share()V")
PROBES = ProbeMap("new", dict.fromkeys(METHODS, 4), tuple(Probe(method, 0, 4) for method in METHODS))
VISIBLE_ROWS = 6
HOME = Screen("com.home", "com.home.Home", (Widget("android.widget.FrameLayout", Bounds(0, 0, 100, 400)),))


def crash_in(frame, exception="java.lang.IllegalStateException: no"):
    log = f"FATAL EXCEPTION: main\n{exception}\n\tat {frame}\n\tat android.os.Looper.loop(Looper.java:1)"
    return Crash("crash", PACKAGE, exception, f"{exception.partition(':')[0]} at {frame}", log)


@dataclass
class Build:
    """What a version does."""

    name: str = "1.0"
    add_label: str = "Add"
    top: int = 0
    has_ids: bool = True
    has_sample_button: bool = False
    has_greeting: bool = False
    drops_notes_on_upgrade: bool = False
    count_of: object = len
    share_crash: object = lambda note: None
    """Gives the crash of sharing that note."""
    footer: object = lambda device: ""
    starters: tuple = ("milk", "eggs")


@dataclass
class NotesDevice:
    builds: dict
    info: DeviceInfo = field(default_factory=lambda: DeviceInfo("fake", "Fake", 35, (), disposable=True))
    chance: random.Random = field(default_factory=lambda: random.Random(1))
    clock: float = 0
    lag: int = 0
    """For how many seconds a window that was opened stays out of sight."""
    version: str = "new"
    notes: list | None = None
    stack: list = field(default_factory=list)
    draft: str = ""
    first_row: int = 0
    probes: set = field(default_factory=set)
    crashes: list = field(default_factory=list)
    sent: list = field(default_factory=list)
    _due: tuple = (0, None)

    @property
    def build(self):
        return self.builds[self.version]

    async def install(self, app, *, allow_reset=False):
        self.version, self.notes, self.stack = app.build, None, []

    async def upgrade(self, app):
        if self.builds[app.build].drops_notes_on_upgrade and self.version != app.build:
            self.notes = self.notes[: len(self.build.starters)]
        self.version, self.stack = app.build, []

    async def clear_data(self):
        self.notes, self.stack = None, []

    async def stop_app(self):
        self.stack = []

    async def take_toast(self):
        return None

    async def wait(self, seconds):
        self.clock += seconds
        await trio.lowlevel.checkpoint()

    async def act(self, action):
        await self.wait(1)
        self.sent.append(action)
        match action:
            case actions.Restart() | actions.Launch() if not self.stack or action == actions.Restart():
                self.stack, self.first_row = ["Main"], 0
                if self.notes is None:
                    self.notes = list(self.build.starters)
                    self.stack += ["Greeting"] * self.build.has_greeting
            case actions.SendIntent():
                self.stack = ["Main", f"Note:{action.data}"]
            case actions.Back():
                del self.stack[-1:]
            case actions.EnterText():
                self.draft = action.text
            case actions.Swipe():
                last = max(0, len(self.notes) - VISIBLE_ROWS)
                self.first_row = min(last, max(0, self.first_row + (4 if action.direction == "up" else -4)))
            case actions.Click() | actions.ItemClick() if self.stack:
                for widget, effect in self._controls():
                    if effect and widget.bounds.holds(action.at):
                        return effect()
        return None

    async def observe(self):
        shown = self._due[1] if self.clock < self._due[0] else self.screen()
        seen = Observation(shown, shown.shape().encode(), frozenset(self.probes), tuple(self.crashes))
        self.probes, self.crashes = set(), []
        return seen

    def screen(self):
        if not self.stack:
            return HOME
        widgets = [widget for widget, _ in self._controls()]
        if self.stack[-1] == "Main":
            rows = tuple(each for each in widgets if each.class_name.endswith("TextView") and each.clickable)
            port = Bounds(0, 100, 100, 100 + 20 * VISIBLE_ROWS)
            scrollable = len(self.notes) > VISIBLE_ROWS
            listing = Widget("android.widget.ListView", port, scrollable=scrollable, children=rows)
            widgets = [*(each for each in widgets if each not in rows), listing]
        root = Widget("android.widget.FrameLayout", Bounds(0, 0, 100, 400), children=tuple(widgets))
        if self.stack[-1] == "Greeting":
            return Screen(PACKAGE, "com.notes.Main", (root, HOME.windows[0]))
        return Screen(PACKAGE, f"com.notes.{self.stack[-1].partition(':')[0]}", (root,))

    def _controls(self):
        build, tops = self.build, itertools.count(self.build.top, 15)

        def control(name, text, effect=None, kind="Button", **more):
            top, name = next(tops), f"{PACKAGE}:id/{name}" if build.has_ids else ""
            kind = f"android.widget.{kind if effect or more else 'TextView'}"
            return Widget(
                kind, Bounds(0, top, 100, top + 10), name, text, clickable=bool(effect), **more
            ), effect

        window, _, note = self.stack[-1].partition(":")
        match window:
            case "Main":
                if build.has_sample_button:
                    yield control("sample", "Insert a sample", lambda: self.notes.insert(0, "a sample"))
                yield control("add", build.add_label, lambda: self._open("Form"))
                yield control("stats", "Statistics", lambda: self._open("Stats", probe=0))
                yield control("footer", build.footer(self))
                for row, text in enumerate(self.notes[self.first_row :][:VISIBLE_ROWS]):
                    bounds = Bounds(0, 100 + 20 * row, 100, 120 + 20 * row)
                    widget = Widget("android.widget.TextView", bounds, text=text, clickable=True)
                    yield widget, lambda text=text: self._open(f"Note:{text}")
            case "Form":
                yield control("text", self.draft, kind="EditText", editable=True)
                yield control("save", "Save", self._save)
            case "Stats":
                yield control("count", f"{build.count_of(self.notes) * 10} points")
                yield control("about", f"Notes {build.name}")
            case "Note":
                yield control("title", note)
                yield control("share", "Share", lambda: self._share(note))
            case "Greeting":
                yield control("ok", "Got it", self.stack.pop)

    def _open(self, window, probe=None):
        self._due = (self.clock + self.lag, self.screen())
        self.stack.append(window)
        self.draft = ""
        self.probes.update(() if probe is None else (probe,))

    def _save(self):
        self.notes += [self.draft] if self.draft else []
        self.stack.pop()

    def _share(self, note):
        self.probes.add(1)
        if crash := self.build.share_crash(note):
            self.crashes.append(crash)
            self.stack = []
