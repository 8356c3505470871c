"""The inputs that a device takes. They are stored in traces, so their tags and fields are a format."""

from typing import Literal

from msgspec import Struct

from atuad.device.screen import Bounds, Point, Widget, WidgetPath

Direction = Literal["up", "down", "left", "right"]
"""The way that the finger moves."""
VersionName = Literal["base", "new"]


class Target(Struct, frozen=True, omit_defaults=True):
    """The widget that an action is aimed at, with enough to find it again in another version."""

    class_name: str
    path: WidgetPath
    bounds: Bounds
    resource_id: str = ""
    label: str = ""

    @classmethod
    def of(cls, path: WidgetPath, widget: Widget) -> "Target":
        return cls(widget.class_name, path, widget.bounds, widget.resource_id, widget.label)


class _Action(Struct, frozen=True, omit_defaults=True, tag_field="kind"):
    pass


class Click(_Action, frozen=True, tag="click"):
    at: Point
    target: Target | None = None


class LongClick(_Action, frozen=True, tag="long_click"):
    at: Point
    target: Target | None = None


class ItemClick(_Action, frozen=True, tag="item_click"):
    """A click on a row of a list. The target is the row, and the list is its parent."""

    at: Point
    target: Target


class Swipe(_Action, frozen=True, tag="swipe"):
    direction: Direction
    start: Point
    end: Point
    target: Target | None = None


class EnterText(_Action, frozen=True, tag="text"):
    """Replace all the text of a field."""

    text: str
    target: Target
    secret: bool = False
    """The text has `${NAME}` in the place of each secret. A driver is never given such an action."""


class Back(_Action, frozen=True, tag="back"):
    pass


class Menu(_Action, frozen=True, tag="menu"):
    pass


class Enter(_Action, frozen=True, tag="enter"):
    """The Enter key, which goes to the field that has the focus."""


class HomeAndReturn(_Action, frozen=True, tag="home_and_return"):
    pass


class Rotate(_Action, frozen=True, tag="rotate"):
    rotation: int
    """Quarter turns from the natural orientation."""


class CloseKeyboard(_Action, frozen=True, tag="close_keyboard"):
    pass


class SendIntent(_Action, frozen=True, tag="intent"):
    """Start one of the app's activities."""

    activity: str
    action: str | None = None
    categories: tuple[str, ...] = ()
    data: str | None = None
    mime_type: str | None = None
    secret: bool = False
    """As for text, of the data."""


class Launch(_Action, frozen=True, tag="launch"):
    """Do as the app's icon does: start it, or bring it back to the front."""


class Restart(_Action, frozen=True, tag="restart"):
    """End the app's processes and launch it. Its data stays."""


class Install(_Action, frozen=True, tag="install"):
    """Install a version and launch it. `Versions` carries this out; a driver is never given it."""

    version: VersionName
    keep_data: bool
    """If not, an episode starts here: nothing before it has any effect on what follows."""


Action = (
    Click
    | LongClick
    | ItemClick
    | Swipe
    | EnterText
    | Back
    | Menu
    | Enter
    | HomeAndReturn
    | Rotate
    | CloseKeyboard
    | SendIntent
    | Launch
    | Restart
    | Install
)
