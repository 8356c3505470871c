"""A Device that shows a scripted app, for sessions in virtual time."""

from dataclasses import dataclass, field

import trio

from atuad.coverage import Probe, ProbeMap
from atuad.device import Bounds, Crash, DeviceInfo, InstallableApp, Observation, Screen, Widget, actions

PACKAGE = "com.x"
APP = InstallableApp(PACKAGE, (), "com.x.Main", (PACKAGE,), "build")
METHODS = tuple(f"Lcom/x/Main;->m{number}()V" for number in range(3))
PROBES = ProbeMap("build", dict.fromkeys(METHODS, 10), tuple(Probe(method, 0, 4) for method in METHODS))
ACTION_SECONDS = 0.25


def crash(title="java.lang.Error: boom", kind="crash", process=PACKAGE, limit=None):
    return Crash(kind, process, title, title.partition(":")[0], "the log", limit)


def button(text, row=0, **attributes):
    bounds = Bounds(0, row * 10, 100, row * 10 + 10)
    return Widget(
        **{"class_name": "android.widget.Button", "bounds": bounds, "text": text, "clickable": True}
        | attributes
    )


def screen(*widgets, activity="com.x.Main", package=PACKAGE, keyboard=None):
    root = Widget("android.widget.FrameLayout", Bounds(0, 0, 100, 200), children=widgets)
    return Screen(package, activity, (root,), keyboard=keyboard)


def page(*labels, **options):
    return screen(*(button(label, row) for row, label in enumerate(labels)), **options)


HOME = page("Settings", package="com.home", activity="com.home.Home")


@dataclass
class FakeDevice:
    """A back stack of screens. `on` maps a widget's label to a screen to open or a function of the device."""

    first: Screen
    on: dict = field(default_factory=dict)
    on_start: object = None
    on_wait: object = None
    swallows_back: bool = False
    stack: list = field(default_factory=list)
    probes: set = field(default_factory=set)
    crashes: list = field(default_factory=list)
    sent: list = field(default_factory=list)
    waited: float = 0
    toast: str | None = None
    info: DeviceInfo = field(default_factory=lambda: DeviceInfo("fake", "Fake", 35, ()))

    @property
    def showing(self):
        return self.stack[-1] if self.stack else HOME

    def die(self, cause):
        self.crashes.append(cause)
        self.stack.clear()

    async def install(self, app, *, allow_reset=False):
        await trio.sleep(1)

    async def upgrade(self, app):
        await trio.sleep(1)

    async def act(self, action):
        await trio.sleep(ACTION_SECONDS)
        self.sent.append((self.showing.package, action))
        if isinstance(action, actions.Restart) or (isinstance(action, actions.Launch) and not self.stack):
            self.stack = [self.first]
            if self.on_start:
                self.on_start(self)
        elif isinstance(action, actions.Back) and not self.swallows_back:
            del self.stack[-1:]
        elif isinstance(action, actions.Click | actions.ItemClick) and action.target:
            effect = self.on.get(action.target.label)
            if isinstance(effect, Screen):
                self.stack.append(effect)
            elif effect:
                effect(self)

    async def observe(self):
        seen = Observation(
            self.showing, self.showing.shape().encode(), frozenset(self.probes), tuple(self.crashes)
        )
        self.probes, self.crashes = set(), []
        return seen

    async def take_toast(self):
        toast, self.toast = self.toast, None
        return toast

    async def wait(self, seconds):
        await trio.sleep(seconds)
        self.waited += seconds
        if self.on_wait:
            self.on_wait(self)

    async def stop_app(self):
        self.stack.clear()
