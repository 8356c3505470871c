"""Writes scripts as one pytest file that needs only uiautomator2. It starts with `harness.py.txt`."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Template

from atuad.device import actions
from atuad.device.screen import Point
from atuad.report.exports.scripts import Script, Step
from atuad.report.exports.secrets import pieces
from atuad.report.exports.selectors import Selector, offset
from atuad.report.words import one_line
from atuad.runfolder import AppVersion, JobRecord

_HARNESS = Template(Path(__file__).with_name("harness.py.txt").read_text(encoding="utf-8"))


def pytest_file(summary: str, scripts: Sequence[Script], job: JobRecord) -> str:
    """An app's words go only into literals and comments."""
    builds = {name: each for name, each in (("new", job.new), ("base", job.base)) if each and each.probed}
    harness = _HARNESS.substitute(
        summary=summary,
        package=_literal(job.package),
        builds="".join(f"    {_literal(name)}: {_build(each)},\n" for name, each in builds.items()),
    )
    return harness + "".join(f"\n\n{_test(script)}" for script in scripts)


def _build(version: AppVersion) -> str:
    assert version.probed
    return f"[{', '.join(map(_literal, version.probed.apks))}]"


def _test(script: Script) -> str:
    body = [f"# {one_line(script.purpose)}"]
    for step in script.steps:
        body += [_call(step), *(["app.close_keyboard()"] if step.hides_keyboard else [])]
        if step is script.steps[-1]:  # before its other checks, which a crash would fail less clearly
            body.append("assert app.crashes() == []")
        body += [f"assert app.shows({_selector(each)})" for each in step.present]
        body += [f"assert app.lacks({_selector(each)})" for each in step.absent]
    return f"def test_{script.name.replace('-', '_')}(app):\n" + "".join(f"    {line}\n" for line in body)


def _call(step: Step) -> str:
    match action := step.action:
        case actions.Click() | actions.ItemClick():
            return f"app.tap({_aim(step, action.at, action.target)})"
        case actions.LongClick():
            return f"app.long_press({_aim(step, action.at, action.target)})"
        case actions.Swipe():
            start, end = (_place(step, point, action.target) for point in (action.start, action.end))
            return f"app.swipe({', '.join([str(start), str(end), *_widget(step)])})"
        case actions.EnterText():
            field = [*_widget(step)] or [f"className={_literal(action.target.class_name)}"]
            return f"app.type({', '.join([_text(action.text, action.secret), *field])})"
        case actions.Back():
            return 'app.press("back")'
        case actions.Menu():
            return 'app.press("menu")'
        case actions.Enter():
            return 'app.press("enter")'
        case actions.HomeAndReturn():
            return "app.leave_and_return()"
        case actions.Rotate():
            return f"app.rotate({action.rotation})  # {step.in_words}"
        case actions.CloseKeyboard():
            return "app.close_keyboard()"
        case actions.SendIntent():
            return f"app.start({', '.join(_intent(action))})"
        case actions.Launch():
            return "app.launch()"
        case actions.Restart():
            return "app.restart()"
        case actions.Install():
            return f"app.install({_literal(action.version)}{', keep_data=True' * action.keep_data})"


def _aim(step: Step, point: Point, target: actions.Target | None) -> str:
    is_central = step.located and target and offset(target, point) is None
    return ", ".join([*([] if is_central else [f"at={_place(step, point, target)}"]), *_widget(step)])


def _place(step: Step, point: Point, target: actions.Target | None) -> tuple[float, float]:
    """As fractions of the widget if the step has one, and else of the display."""
    if step.located and target:
        return offset(target, point) or (0.5, 0.5)
    return round(point[0] / step.display[0], 3), round(point[1] / step.display[1], 3)


def _widget(step: Step) -> Iterator[str]:
    if located := step.located:
        yield _selector(located.selector)
        if located.selector.class_name and step.screen:  # or the system bars would count too
            yield f"packageName={_literal(step.screen.package)}"
        if len(located.matches) > 1:
            yield f"instance={[each is located.widget for each in located.matches].index(True)}"


def _selector(selector: Selector) -> str:
    fields = {
        "resourceId": selector.resource_id,
        "text": selector.text,
        "description": selector.description,
        "className": selector.class_name,
    }
    state = [] if selector.checked is None else [f"checked={selector.checked}"]
    return ", ".join([*(f"{name}={_literal(value)}" for name, value in fields.items() if value), *state])


def _intent(intent: actions.SendIntent) -> Iterator[str]:
    yield _literal(intent.activity)
    options = [("-a", intent.action), ("-t", intent.mime_type), *(("-c", each) for each in intent.categories)]
    yield from (_literal(word) for option, value in options if value is not None for word in (option, value))
    if intent.data is not None:
        yield from ('"-d"', _text(intent.data, intent.secret))


def _text(text: str, secret: bool) -> str:
    parts = enumerate(pieces(text, secret=secret))
    terms = [f"secret({_literal(part)})" if index % 2 else _literal(part) for index, part in parts if part]
    return " + ".join(terms) or '""'


def _literal(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else ascii(text)
