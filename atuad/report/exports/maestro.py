"""Writes a script as Maestro flows.

Maestro reads a selector's `id` and `text` as regular expressions that ignore case, and runs `${...}` in any
string as JavaScript. So an app's words are escaped for both, and go into no other field.
"""

import re
from collections.abc import Iterator

import yaml

from atuad.device import Screen, Widget, actions
from atuad.device.screen import Point
from atuad.report.exports.scripts import Script, Step
from atuad.report.exports.secrets import pieces
from atuad.report.exports.selectors import Selector, offset
from atuad.report.words import one_line

Command = str | dict[str, object]

MAX_ERASED_CHARACTERS = 100  # the most that `eraseText` takes
SWIPE_MILLIS = 100
_ORIENTATIONS = ("PORTRAIT", "LANDSCAPE_LEFT", "UPSIDE_DOWN", "LANDSCAPE_RIGHT")
_MENU_KEY = "Remote Menu"  # its name for KEYCODE_MENU
_RESUME: Command = {"launchApp": {"stopApp": False}}


class Inexpressible(Exception):
    """Maestro cannot take one of the steps. The message says what it cannot do."""


def maestro_flows(script: Script, package: str) -> dict[str, str]:
    """Flows by file name. Maestro installs nothing, so an upgrade has a flow for each installation."""
    parts: list[list[Step]] = []
    for step in script.steps:
        if not parts or isinstance(step.action, actions.Install):
            parts.append([])
        parts[-1].append(step)
    if not script.is_upgrade:
        return {f"{script.name}.yaml": _flow(script.name, script.purpose, package, script.steps)}
    flows = {}
    for number, part in enumerate(parts, 1):
        first = part[0].action
        version = "old" if isinstance(first, actions.Install) and first.version == "base" else "new"
        name = f"{script.name}-part-{number}-{version}"
        purpose = f"{script.purpose}. Install the {version} version before this part."
        flows[f"upgrade/{name}.yaml"] = _flow(name, purpose, package, part)
    return flows


def _flow(name: str, purpose: str, package: str, steps: list[Step]) -> str:
    header = {"appId": re.sub(r"[^\w.]", "_", package), "name": name, "tags": ["atuad"]}
    text = f"# {one_line(purpose)}\n{_yaml(header)}---\n"
    for step in steps:
        checks: list[Command] = [{"assertVisible": _selector(each)} for each in step.present]
        checks += [{"assertNotVisible": _selector(each)} for each in step.absent]
        hiding = ["hideKeyboard"] if step.hides_keyboard else []
        text += f"# {one_line(step.in_words)}\n{_yaml([*_commands(step), *hiding, *checks])}"
    return text


def _yaml(value: object) -> str:
    return yaml.safe_dump(value, sort_keys=False, allow_unicode=True, width=1000)


def _commands(step: Step) -> list[Command]:
    match action := step.action:
        case actions.Click() | actions.ItemClick():
            return [{"tapOn": _aim(step, action.at)}]
        case actions.LongClick():
            return [{"longPressOn": _aim(step, action.at)}]
        case actions.Swipe():
            ends = {"start": _relative(step, action.start), "end": _relative(step, action.end)}
            return [{"swipe": {**ends, "duration": SWIPE_MILLIS}}]
        case actions.EnterText():
            field = _aim(step, action.target.bounds.centre)
            return [{"tapOn": field}, {"eraseText": MAX_ERASED_CHARACTERS}, *_typing(action)]
        case actions.Back():
            return ["back"]
        case actions.Menu():
            return [{"pressKey": _MENU_KEY}]
        case actions.Enter():
            return [{"pressKey": "Enter"}]
        case actions.HomeAndReturn():
            return [{"pressKey": "Home"}, _RESUME]
        case actions.Rotate():
            return [{"setOrientation": _ORIENTATIONS[action.rotation % 4]}]
        case actions.CloseKeyboard():
            # It presses Back, which would leave the screen if no keyboard were up.
            return ["hideKeyboard" if step.screen and step.screen.keyboard else "waitForAnimationToEnd"]
        case actions.SendIntent():
            return [{"openLink": _link(action)}]
        case actions.Launch():
            return [_RESUME]
        case actions.Restart():
            return ["launchApp"]
        case actions.Install():
            return [{"setOrientation": "PORTRAIT"}, {"launchApp": {"clearState": not action.keep_data}}]


def _typing(action: actions.EnterText) -> Iterator[Command]:
    for index, piece in enumerate(pieces(action.text, secret=action.secret)):
        if index % 2:
            yield {"inputText": _variable(piece)}
        else:  # typed apart, a dollar and a brace start no script
            yield from ({"inputText": each} for each in re.split(r"(?<=\$)(?=\{)", piece) if each)


def _link(intent: actions.SendIntent) -> str:
    if intent.action != "android.intent.action.VIEW" or not intent.data or intent.mime_type:
        raise Inexpressible("send an intent other than a link")
    parts = pieces(intent.data, secret=intent.secret)
    return "".join(
        _variable(piece) if index % 2 else piece.replace("{", "%7B").replace("\\", "%5C")
        for index, piece in enumerate(parts)
    )


def _variable(name: str) -> str:
    """Maestro passes on only those variables of its environment that have this prefix."""
    return f"${{MAESTRO_{name}}}"


def _aim(step: Step, point: Point) -> dict[str, object]:
    located, target = step.located, getattr(step.action, "target", None)
    if not (located and step.screen and target) or located.selector.class_name:  # it selects by no class
        return {"point": _relative(step, point)}
    aim = _selector(located.selector)
    matches = _matches(step.screen, located.selector)
    if len(matches) > 1:
        aim["index"] = next(index for index, widget in enumerate(matches) if widget is located.widget)
    if inside := offset(target, point):
        aim["point"] = f"{inside[0]:.0%},{inside[1]:.0%}"
    return aim


def _matches(screen: Screen, selector: Selector) -> list[Widget]:
    """As Maestro finds and counts them: by any of their words, from the top left."""
    label = (selector.text or selector.description).lower()
    found = (
        widget
        for _, widget in screen.widgets()
        if selector.resource_id in ("", widget.resource_id)
        and (not label or label in map(str.lower, (widget.text, widget.hint, widget.description)))
    )
    return sorted(found, key=lambda widget: (widget.bounds.top, widget.bounds.left))


def _selector(selector: Selector) -> dict[str, object]:
    fields = {"id": selector.resource_id, "text": selector.text or selector.description}
    escaped: dict[str, object] = {
        key: re.sub(r"[][\\^$.|?*+(){}]", r"\\\g<0>", value) for key, value in fields.items() if value
    }
    return escaped if selector.checked is None else escaped | {"checked": selector.checked}


def _relative(step: Step, point: Point) -> str:
    return ",".join(
        f"{min(99, max(0, round(100 * at / size)))}%" for at, size in zip(point, step.display, strict=True)
    )
