"""Looking at the screen and touching it, whichever app or system screen is in front."""

from collections.abc import Sequence
from typing import Literal

from atuad.embedded.system import system_screens
from atuad.embedded.system.device import REACTION_MILLIS, Device
from atuad.embedded.system.properties import HEIGHT_PIXELS, WIDTH_PIXELS

DOWN, UP, MOVE = 0, 1, 2
KEY_CODES = {
    "HOME": 3, "BACK": 4, "DPAD_UP": 19, "DPAD_DOWN": 20, "DPAD_LEFT": 21, "DPAD_RIGHT": 22,
    "DPAD_CENTER": 23, "VOLUME_UP": 24, "VOLUME_DOWN": 25, "POWER": 26, "TAB": 61, "SPACE": 62, "ENTER": 66,
    "DEL": 67, "MENU": 82, "SEARCH": 84, "ESCAPE": 111, "APP_SWITCH": 187, "WAKEUP": 224,
}  # fmt: skip
_SYSTEM_KEYS = {KEY_CODES[name] for name in ("POWER", "APP_SWITCH", "WAKEUP")}
_MOVE_MILLIS = 16

Point = tuple[float, float]


class Display:
    def __init__(self, device: Device) -> None:
        self._device = device

    @property
    def size(self) -> tuple[int, int]:
        return (HEIGHT_PIXELS, WIDTH_PIXELS) if self._device.rotation % 2 else (WIDTH_PIXELS, HEIGHT_PIXELS)

    async def dump(self, max_depth: int = 100) -> str:
        answer = (
            None if self._device.system_screen else await self._device.ask_front("dump", max_depth=max_depth)
        )
        if screen := self._device.system_screen:
            return screen.dump()
        return answer.body.decode(errors="replace") if answer else ""

    async def screenshot(self, image_format: Literal["JPEG", "PNG"], quality: int = 100) -> bytes:
        answer = None
        if not self._device.system_screen:
            answer = await self._device.ask_front("screenshot", format=image_format, quality=quality)
        if screen := self._device.system_screen:
            return screen.screenshot(image_format, quality)
        return answer.body if answer else b""

    async def tap(self, point: Point, millis: int = 0) -> None:
        await self.touch([(0, DOWN, *point), (millis, UP, *point)])

    async def swipe(self, start: Point, end: Point, millis: int) -> None:
        """One move for each frame: a phone's input system merges those that come faster."""
        moves = max(2, millis // _MOVE_MILLIS)
        (x, y), (width, height) = start, (end[0] - start[0], end[1] - start[1])
        path = [
            (millis // moves, MOVE, x + width * n / moves, y + height * n / moves)
            for n in range(1, moves + 1)
        ]
        await self.touch([(0, DOWN, *start), *path, (0, UP, *end)])

    async def touch(self, events: Sequence[tuple[int, int, float, float]]) -> None:
        """Each event is (delay in milliseconds, action, x, y)."""
        _, action, x, y = events[-1]
        screen = self._device.system_screen
        if screen is None:
            await self._device.ask_front(
                "touch", events=events, then_millis=REACTION_MILLIS if action == UP else 0
            )
        elif action == UP and (button := screen.button_at(x, y)):
            if button == system_screens.PICK_BUTTON:
                await self._device.ask_front("pick", then_millis=REACTION_MILLIS)
            else:
                await self._answer_prompt(allow=button == system_screens.ALLOW_BUTTON)

    async def press(self, code: int, meta: int = 0) -> None:
        if code == KEY_CODES["HOME"]:
            await self._device.ask_front("home", then_millis=REACTION_MILLIS)
        elif self._device.system_screen is None and code not in _SYSTEM_KEYS:
            await self._device.ask_front("key", code=code, meta=meta, then_millis=REACTION_MILLIS)
        elif code == KEY_CODES["BACK"]:
            await self._device.ask_front("leave_other_app", then_millis=REACTION_MILLIS)

    async def set_text(self, node: int, text: str) -> None:
        """`node` counts the nodes of the last dump in document order."""
        if self._device.system_screen is None:
            await self._device.ask_front(
                "set_text", node=node, text=_encodable(text), then_millis=REACTION_MILLIS
            )

    async def type_text(self, text: str) -> None:
        """Insert text at the cursor of the focused field, as a keyboard does."""
        if self._device.system_screen is None:
            await self._device.ask_front("type", text=_encodable(text), then_millis=REACTION_MILLIS)

    async def _answer_prompt(self, *, allow: bool) -> None:
        if allow and (process := self._device.front):
            self._device.packages.installed[process.package].runtime_grants.update(
                process.state.permissions or ()
            )
            await self._device.publish_settings()
        await self._device.ask_front("leave_other_app", then_millis=REACTION_MILLIS)


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
