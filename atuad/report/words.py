"""Inputs, versions and numbers in the words that a tester would use."""

import re
from typing import assert_never

from atuad.device import actions
from atuad.device.actions import Action, Target
from atuad.report.names import simple_name
from atuad.runfolder import AppVersion
from atuad.runfolder.gaps import percent as percent
from atuad.terminal import plain

MAX_QUOTE_CHARACTERS = 60
_FRAME = re.compile(r"^\s*at (\S+\(.*\))", re.MULTILINE)
_PLATFORM = ("java.", "javax.", "jdk.", "sun.", "android.", "androidx.", "com.android.", "dalvik.", "kotlin.")
_ORIENTATIONS = ("portrait", "landscape", "upside down", "reverse landscape")
_PHASES = {
    "1": "1: each target input",
    "2": "2: target windows",
    "3": "3: related windows",
    "base": "Data on the old version",
    "upgrade": "After the upgrade",
    "fresh": "Fresh install",
    "resume": "Resuming",
    "direct": "After a made-up intent",
}
_DIALOG_BUTTONS = {
    f"android:id/button{n}": role for n, role in enumerate(("positive", "negative", "neutral"), 1)
}
# By the end of the class name, the first that fits.
_WIDGET_KINDS = {
    "RadioButton": "option",
    "ToggleButton": "switch",
    "Button": "button",
    "EditText": "field",
    "AutoCompleteTextView": "field",
    "CheckBox": "checkbox",
    "Switch": "switch",
    "Spinner": "drop-down",
    "SeekBar": "slider",
    "ListView": "list",
    "RecyclerView": "list",
    "GridView": "grid",
    "ScrollView": "page",
    "ViewPager": "pager",
    "ImageView": "image",
    "TextView": "text",
}


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"


def listed(phrases: list[str], limit: int = 3) -> str:
    if len(phrases) > limit + 1:
        phrases = [*phrases[:limit], f"{len(phrases) - limit:,} more"]
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def one_line(text: str) -> str:
    """Safe in XML, in YAML and in a comment. Both formats refuse two characters that a terminal takes."""
    return plain(text).replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff")


def quoted(text: str) -> str:
    text = text.replace("\n", " ")
    return f"“{text[: MAX_QUOTE_CHARACTERS - 1]}…”" if len(text) > MAX_QUOTE_CHARACTERS else f"“{text}”"


def phase(name: str) -> str:
    return _PHASES.get(name, name.capitalize())


def thrown_at(log: str) -> str | None:
    """The first frame of the root cause that is not the platform's or a common library's."""
    frames = _FRAME.findall(log.rpartition("\nCaused by: ")[2])
    return next((frame for frame in frames if not frame.startswith(_PLATFORM)), None)


def version(app: AppVersion) -> str:
    return f"{app.version_name} ({app.version_code})" if app.version_name else str(app.version_code)


def widget(class_name: str, resource_id: str, label: str) -> str:
    """By what it shows if it shows anything, and else by its id."""
    if label.strip():
        return quoted(label)
    if resource_id in _DIALOG_BUTTONS:
        return f"the {_DIALOG_BUTTONS[resource_id]} button"
    kind = next((word for end, word in _WIDGET_KINDS.items() if class_name.endswith(end)), "area")
    if resource_id:
        return f"the {resource_id.rpartition('/')[2]} {kind}"
    return f"an unnamed {kind}"


def describe(action: Action) -> str:
    """An instruction that a person could follow."""
    match action:
        case actions.ItemClick(target=row) if row.label.strip():
            return f"Tap the row {quoted(row.label)}"
        case actions.Click() | actions.ItemClick():
            return f"Tap {_aim(action.target, action.at)}"
        case actions.LongClick():
            return f"Long-press {_aim(action.target, action.at)}"
        case actions.Swipe(direction=direction, target=target):
            return f"Swipe {direction} on {_unlabelled(target)}" if target else f"Swipe {direction}"
        case actions.EnterText(text=text, target=field):
            name = (
                _unlabelled(field)
                if field.resource_id or not field.label
                else f"the field {quoted(field.label)}"
            )
            return f"Type {quoted(text)} into {name}" if text else f"Clear {name}"
        case actions.Back():
            return "Press Back"
        case actions.Menu():
            return "Open the menu"
        case actions.Enter():
            return "Press Enter"
        case actions.HomeAndReturn():
            return "Press Home and return to the app"
        case actions.Rotate(rotation=rotation):
            return f"Rotate to {_ORIENTATIONS[rotation % 4]}"
        case actions.CloseKeyboard():
            return "Close the keyboard"
        case actions.SendIntent():
            parts = " ".join(filter(None, (action.action, action.data, action.mime_type)))
            return f"Start {simple_name(action.activity)} by intent{parts and f' ({parts})'}"
        case actions.Launch():
            return "Launch the app"
        case actions.Restart():
            return "Force-stop the app and launch it"
        case actions.Install(version=which, keep_data=keep_data):
            name = "the old version" if which == "base" else "the new version"
            return f"Install {name} over it and launch" if keep_data else f"Install {name} fresh and launch"
        case _:
            assert_never(action)


def _aim(target: Target | None, at: tuple[int, int]) -> str:
    if target is None:
        return f"the screen at {at[0]}, {at[1]}"
    return widget(target.class_name, target.resource_id, target.label)


def _unlabelled(target: Target) -> str:
    """The label of a list is its first row, and that of a field is what it held."""
    return widget(target.class_name, target.resource_id, "")
