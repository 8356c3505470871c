"""A walk through the demo app. Each capability is judged by what the app then shows or reports."""

import io
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass

from PIL import Image

from atuad.device import Crash, Device, Observation, Screen, Widget, actions
from atuad.doctor.checks import Status

PATIENCE_SECONDS = 5
SAMPLE_TEXT = "Crème 茶 $HOME 'a' %s"
FIRST_ROW = "Basmati rice"


class Shortfall(Exception):
    def __init__(self, detail: str, status: Status = "failed") -> None:
        super().__init__(detail)
        self.status = status


class Tour:
    def __init__(self, device: Device, package: str) -> None:
        self._device = device
        self._package = package
        self.seen = Observation(Screen(""))
        self.probes: set[int] = set()
        """Those of the last action, as are the crashes."""
        self.crashes: list[Crash] = []

    def find(self, name: str) -> tuple[actions.Target, Widget] | None:
        """By the end of its id, or by its text."""
        for path, widget in self.seen.screen.widgets():
            if name == widget.text or widget.resource_id == f"{self._package}:id/{name}":
                return actions.Target.of(path, widget), widget
        return None

    def need(self, name: str) -> tuple[actions.Target, Widget]:
        if found := self.find(name):
            return found
        raise Shortfall(f"{name!r} is not on the screen; {self._front()}")

    async def do(self, action: actions.Action, until: Callable[[], object], otherwise: str) -> None:
        self.probes, self.crashes = set(), []
        await self._device.act(action)
        for _ in range(PATIENCE_SECONDS):
            self.seen = await self._device.observe()
            self.probes |= self.seen.probes
            self.crashes += self.seen.crashes
            if until():
                return
            await self._device.wait(1)
        raise Shortfall(f"{otherwise}; {self._front()}")

    async def reach(self, action: actions.Action, name: str, otherwise: str) -> None:
        await self.do(action, lambda: self.find(name), otherwise)

    async def tap(self, name: str, *, to_reach: str) -> None:
        await self.reach(actions.Click(self.need(name)[1].bounds.centre), to_reach, "a tap had no effect")

    async def go_to_list(self) -> None:
        if not self.find("items"):
            await self.reach(actions.Restart(), "items", "the app's list did not appear")

    def _front(self) -> str:
        screen = self.seen.screen
        if self.crashes:
            return f"the app ended with {self.crashes[0].title}"
        return (
            f"{screen.activity or screen.package} is in front" if screen.windows else "no window can be read"
        )


async def _launch(tour: Tour) -> str:
    await tour.reach(actions.Launch(), FIRST_ROW, "the app's list did not appear")
    return f"{len(list(tour.seen.screen.widgets()))} widgets in {tour.seen.screen.activity}"


async def _coverage(tour: Tour) -> str:
    if not tour.probes:
        raise Shortfall("the app started, but no probes came from its socket")
    return f"{len(tour.probes)} probes at start-up"


async def _screenshot(tour: Tour) -> str:
    try:
        picture = Image.open(io.BytesIO(tour.seen.screenshot or b"")).convert("L")
    except OSError as error:
        raise Shortfall("the device gave no picture") from error
    if len(picture.getcolors() or ()) == 1:
        raise Shortfall("the picture is blank")
    return f"{picture.width}x{picture.height}"


async def _tap(tour: Tour) -> str:
    await tour.tap("add", to_reach="name")
    return "opened the form"


async def _text(tour: Tour) -> str:
    def arrived() -> bool:
        return tour.find(SAMPLE_TEXT) is not None

    await tour.do(
        actions.EnterText(SAMPLE_TEXT, tour.need("name")[0]), arrived, "the text did not arrive as typed"
    )
    if tour.need("name")[1].input_type is None:
        raise Shortfall("text arrives, but the types of fields are unknown", "warning")
    return "Unicode arrives as typed"


async def _keyboard(tour: Tour) -> str:
    was_shown = tour.seen.screen.keyboard is not None

    def closed() -> bool:
        return tour.seen.screen.keyboard is None and tour.find("name") is not None

    await tour.do(actions.CloseKeyboard(), closed, "the keyboard stayed, or the form closed with it")
    if not was_shown:
        raise Shortfall("no soft keyboard appeared", "skipped")
    return "closes and leaves the form open"


async def _back(tour: Tour) -> str:
    await tour.reach(actions.Back(), "items", "Back did not close the form")
    return "closed the form"


async def _long_press(tour: Tour) -> str:
    await tour.go_to_list()
    await tour.reach(actions.LongClick(tour.need(FIRST_ROW)[1].bounds.centre), "Delete", "no menu opened")
    await tour.reach(actions.Back(), "items", "the menu did not close")
    return "opened a context menu"


async def _menu(tour: Tour) -> str:
    await tour.go_to_list()
    await tour.reach(actions.Menu(), "Statistics", "no menu opened")
    await tour.reach(actions.Back(), "items", "the menu did not close")
    return "opened the options menu"


async def _rotation(tour: Tour) -> str:
    await tour.go_to_list()
    await tour.do(
        actions.Rotate(1),
        lambda: tour.seen.screen.rotation == 1 and tour.find("items"),
        "the screen did not turn",
    )
    return "a quarter turn"


async def _swipe(tour: Tour) -> str:
    """On a phone, the list is too long for the screen only once that has turned."""
    try:
        rows = tour.need("items")[1]
        if not rows.scrollable:
            raise Shortfall("the whole list fits this screen", "skipped")
        swipe = actions.Swipe("up", rows.bounds.point_at(0.5, 0.8), rows.bounds.point_at(0.5, 0.2))
        await tour.do(swipe, lambda: tour.need("items")[1].children != rows.children, "the list did not move")
    finally:
        with suppress(Shortfall):
            await tour.do(actions.Rotate(0), lambda: tour.seen.screen.rotation == 0, "")
    return "scrolled the list"


async def _restart(tour: Tour) -> str:
    await tour.do(
        actions.Restart(), lambda: tour.find(FIRST_ROW) and tour.probes, "the app did not start again"
    )
    return "the new process reports coverage"


async def _home(tour: Tour) -> str:
    await tour.go_to_list()
    await tour.tap(FIRST_ROW, to_reach="duplicate")
    await tour.do(
        actions.HomeAndReturn(),
        lambda: tour.find("duplicate") and tour.probes,
        "the app did not resume where it was",
    )
    return "the app resumes where it was"


async def _crash(tour: Tour) -> str:
    if not tour.find("duplicate"):
        await tour.go_to_list()
        await tour.tap(FIRST_ROW, to_reach="duplicate")
    tap = actions.Click(tour.need("duplicate")[1].bounds.centre)
    await tour.do(tap, lambda: tour.crashes, "the planted crash was not seen")
    if "NumberFormatException" not in tour.crashes[0].title:
        raise Shortfall(f"the planted crash was read as: {tour.crashes[0].title}")
    if not tour.probes:
        raise Shortfall("the coverage before the crash was lost")
    return "read from the log, with the coverage before it"


@dataclass(frozen=True)
class Capability:
    name: str
    attempt: Callable[[Tour], Awaitable[str]]
    remedy: str | None = None
    essential: bool = False
    """Those after it cannot be tried if it fails."""


CAPABILITIES = (
    Capability("launch", _launch, "remove the screen lock, and close any dialog", essential=True),
    Capability("coverage", _coverage, "the device must let adb reach an app's local sockets"),
    Capability(
        "screenshot", _screenshot, "lift any policy against screenshots; on an emulator, try another -gpu"
    ),
    Capability("tap", _tap, "in the developer options, let USB debugging send input", essential=True),
    Capability("text", _text, "turn off autofill, or try another keyboard"),
    Capability("keyboard", _keyboard, "try another keyboard"),
    Capability("back", _back),
    Capability("long press", _long_press, "set the touch and hold delay to short"),
    Capability("menu key", _menu),
    Capability("rotation", _rotation, "in the developer options, let USB debugging change settings"),
    Capability("swipe", _swipe),
    Capability("restart", _restart),
    Capability("home and return", _home, 'turn off "Don\'t keep activities" in the developer options'),
    Capability("crash", _crash, "turn on the log buffers in the developer options"),
)
