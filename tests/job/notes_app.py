"""A Device with a scripted notes app in two versions, whose data outlives restarts and upgrades."""

from dataclasses import dataclass, field

import pytest
import trio
from msgspec.structs import replace

from atua_client.options import JobOptions
from atuad.coverage import Probe, ProbeMap
from atuad.device import Bounds, DeviceInfo, Observation, Widget, actions
from atuad.errors import DeviceError, InputError
from atuad.job import closing, run_job
from tests.explore.fake_device import APP, HOME, button, crash, screen
from tests.job.prepared import fake_prepared

CODE = ("start", "first_run", "migrate", "migrate_row", "save", "show", "show_fancy", "pin_twice", "delete")
METHODS = {name: f"Lcom/x/Notes;->{name}()V" for name in CODE}
PROBES = ProbeMap(
    APP.build, dict.fromkeys(METHODS.values(), 10), tuple(Probe(method, 0, 10) for method in METHODS.values())
)


def named(name, row, text=None, **attributes):
    return button(name.title() if text is None else text, row, resource_id=f"com.x:id/{name}", **attributes)


@dataclass
class NotesDevice:
    disposable: bool = True
    loses_a_row: bool = False
    crashes_on_upgraded_data: bool = False
    has_crash_button: bool = False
    refuses: str | None = None
    """`base` or `upgrade`."""
    acts_left: float = float("inf")
    """After these the device is lost."""
    calls: list = field(default_factory=list)
    version: str | None = None
    data: dict = field(default_factory=dict)
    stack: list = field(default_factory=list)
    probes: set = field(default_factory=set)
    crashes: list = field(default_factory=list)

    @property
    def info(self):
        return DeviceInfo("fake", "Fake", 35, (), disposable=self.disposable)

    async def install(self, app, *, allow_reset=False):
        self.calls.append("install")
        if self.refuses == "base" and app.build != APP.build:
            raise InputError("it needs a library that this device lacks")
        self.data = {}
        self._put(app)

    async def upgrade(self, app):
        self.calls.append("upgrade")
        if self.refuses == "upgrade" and self.version == "base" and app.build == APP.build:
            raise InputError("its shared user id changed")
        self._put(app)

    def _put(self, app):
        self.version, self.stack = "new" if app.build == APP.build else "base", []

    async def clear_data(self):
        self.calls.append("clear")
        self.data, self.stack = {}, []

    async def has_app(self, package):
        return self.version is not None

    async def stop_app(self):
        self.stack = []

    async def take_toast(self):
        return None

    async def wait(self, seconds):
        await trio.sleep(seconds)

    async def observe(self):
        shown = self._screen()
        seen = Observation(shown, None, frozenset(self.probes), tuple(self.crashes))
        self.probes, self.crashes = set(), []
        return seen

    async def act(self, action):
        await trio.sleep(0.25)
        self.acts_left -= 1
        if self.acts_left < 0:
            raise DeviceError("the device is gone")
        if isinstance(action, actions.Restart) or (isinstance(action, actions.Launch) and not self.stack):
            self._start()
        elif isinstance(action, actions.Back):
            del self.stack[-1:]
        elif isinstance(action, actions.EnterText):
            self.stack[-1]["text"] = action.text
        elif isinstance(action, actions.Click | actions.ItemClick) and self.stack:
            under = [each for _, each in self._screen().widgets() if each.bounds.holds(action.at)]
            self._tap(under[-1].resource_id.rpartition("/")[2], under[-1].text)

    def _run(self, name):
        self.probes.add(CODE.index(name))

    def _start(self):
        self._run("start")
        self.stack = [{"page": "List"}]
        if not self.data:
            self._run("first_run")
            self.data = {"made_by": self.version, "notes": [], "fancy": False}
        elif (self.data["made_by"], self.version) == ("base", "new"):
            self._run("migrate")
            if self.crashes_on_upgraded_data:
                return self._crash("java.lang.IllegalStateException: no such column")
            if self.data["notes"]:
                self._run("migrate_row")
            self.data |= {"made_by": "new", "notes": self.data["notes"][self.loses_a_row :]}
        return None

    def _crash(self, title):
        self.crashes.append(
            replace(crash(title), log=f"FATAL EXCEPTION: main\n{title}\n\tat com.x.A.b(A.java:1)")
        )
        self.stack = []

    def _tap(self, name, text):
        page, notes = self.stack[-1], self.data["notes"]
        match name:
            case "add":
                self.stack.append({"page": "Edit", "text": ""})
            case "settings":
                self.stack.append({"page": "Settings"})
            case "fancy":
                self.data["fancy"] = not self.data["fancy"]
            case "save" if page["text"]:
                self._run("save")
                notes.append(self.stack.pop()["text"])
            case "note":
                self._run("show_fancy" if self.data["fancy"] else "show")
                self.stack.append({"page": "Note", "text": text, "pins": 0})
            case "pin":
                page["pins"] += 1
                if page["pins"] == 2:
                    self._run("pin_twice")
            case "delete":
                self._run("delete")
                notes.remove(self.stack.pop()["text"])
            case "explode":
                self._crash("java.lang.Error: boom")

    def _screen(self):
        if not self.stack:
            return HOME
        page = self.stack[-1]
        match page["page"]:
            case "List":
                rows = [named("note", 2 + row, text) for row, text in enumerate(self.data["notes"][:15])]
                notes = Widget(
                    "android.widget.ListView", Bounds(0, 20, 100, 200), "com.x:id/notes", children=tuple(rows)
                )
                widgets = [named("add", 0), named("settings", 1), notes]
            case "Edit":
                title = named("title", 0, page["text"], class_name="android.widget.EditText", editable=True)
                widgets = [title, named("save", 1)]
            case "Settings":
                fancy = named(
                    "fancy",
                    0,
                    class_name="android.widget.CheckBox",
                    checkable=True,
                    checked=self.data["fancy"],
                )
                widgets = [fancy, *[named("explode", 1)] * self.has_crash_button]
            case _:
                body = named("body", 0, f"{page['text']} {'*' * page['pins']}", clickable=False)
                widgets = [body, named("pin", 1), named("delete", 2)]
        return screen(*widgets, activity=f"com.x.{page['page']}")


class NotesJob:
    """By default it only explores, with an upgrade."""

    def __init__(self, folder):
        self.prepared = fake_prepared(folder / "prepared", PROBES)
        self.out = folder / "run"

    def __call__(self, device, on_progress=lambda _: None, *, resume=False, **choices):
        usual = {"strategy": "least-used", "max_actions": 200, "compare": False, "suite": False}
        return run_job(
            self.prepared, JobOptions(**usual | choices), device, self.out, on_progress, resume=resume
        )


@pytest.fixture(name="job")
def notes_job(tmp_path, monkeypatch):
    """With stand-ins for the reports, which take longer than all the rest."""
    monkeypatch.setattr(closing, "_write_reports", lambda out: (out / "report.html").touch())
    return NotesJob(tmp_path)


def covered_names(result):
    return {name for name, method in METHODS.items() if result.methods[method].covered}
