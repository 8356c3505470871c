import ast
import re

import pytest
import yaml

from atuad.device import Widget, actions
from atuad.report import write_reports
from tests.report.folders import FRESH, HOSTILE, MAIN, screen, small_run, tap, target

FIELD = Widget("android.widget.EditText", None, resource_id="com.shop:id/pin", editable=True)
ICON = Widget("android.widget.ImageView", None, clickable=True)
FORM = screen("Pay (1.5$)", FIELD, "Add", "Add", ICON)


def export(path, *steps):
    folder = small_run(path)
    folder.keep(steps)
    write_reports(folder.finish())
    return (path / "exports/test_suite.py").read_text().partition("def test_suite_1")[2]


def flow(path, name="suite-1"):
    header, commands = yaml.safe_load_all((path / f"exports/maestro/{name}.yaml").read_text())
    assert set(header) == {"appId", "name", "tags"}
    return commands


@pytest.mark.parametrize(
    ("action", "call", "commands"),
    [
        (tap(FORM, 0), 'tap(text="Pay (1.5$)")', [{"tapOn": {"text": r"Pay \(1\.5\$\)"}}]),
        (tap(FORM, 3), 'tap(text="Add", instance=1)', [{"tapOn": {"text": "Add", "index": 1}}]),
        (
            tap(FORM, 4),
            'tap(className="android.widget.ImageView", packageName="com.shop")',
            [{"tapOn": {"point": "50%,35%"}}],
        ),
        (actions.LongClick((90, 320)), "long_press(at=(0.25, 0.5))", [{"longPressOn": {"point": "25%,50%"}}]),
        (
            actions.EnterText("a$${b}${PIN}", target(FORM, 1), secret=True),
            'type("a${b}" + secret("PIN"), resourceId="com.shop:id/pin")',
            [
                {"tapOn": {"id": r"com\.shop:id/pin"}},
                {"eraseText": 100},
                *({"inputText": text} for text in ("a$", "{b}", "${MAESTRO_PIN}")),
                "hideKeyboard",
            ],
        ),
        (
            actions.SendIntent(MAIN, "android.intent.action.VIEW", data="shop://a"),
            'start("com.shop.Main", "-a", "android.intent.action.VIEW", "-d", "shop://a")',
            [{"openLink": "shop://a"}],
        ),
        (actions.Rotate(3), "rotate(3)", [{"setOrientation": "LANDSCAPE_RIGHT"}]),
    ],
)
def test_a_step_in_both_languages(tmp_path, action, call, commands):
    test = export(tmp_path, (FRESH, FORM), (action, FORM))
    assert f"    app.{call}" in test
    assert flow(tmp_path)[-len(commands) :] == commands


def test_checks_what_a_step_brought_but_nothing_that_will_change(tmp_path):
    unsteady = ("12:30", "3/4/2026", "Dec 19", "2 days ago", "Version 2.0", "Hi ${USER}", "Smile ..")
    test = export(
        tmp_path,
        (FRESH, screen("Start")),
        (actions.Back(), screen("Start", *unsteady, "4", "Sum", "7 items", "Pay")),
    )
    assert re.findall(r'assert app.shows\(text="(.*)"\)', test) == ["Start", "7 items", "Sum", "Pay"]


def test_an_upgrade_has_a_flow_for_each_installation(tmp_path):
    export(tmp_path, (actions.Install("base", False), FORM), (actions.Install("new", True), FORM))
    assert flow(tmp_path, "upgrade/suite-1-part-1-old")[-1] == {"launchApp": {"clearState": True}}
    assert {"launchApp": {"clearState": False}} in flow(tmp_path, "upgrade/suite-1-part-2-new")


def test_a_step_that_maestro_cannot_take_leaves_no_flow_and_a_reason(tmp_path):
    folder = small_run(tmp_path)
    for action, flows in ((actions.Back(), 1), (actions.SendIntent(MAIN), 0)):
        folder.keep([(FRESH, FORM), (action, FORM)])
        write_reports(folder.finish())
        assert len(list(tmp_path.rglob("*.yaml"))) == flows
    assert 'app.start("com.shop.Main")' in (tmp_path / "exports/test_suite.py").read_text()
    assert "Maestro cannot send an intent other than a link" in (tmp_path / "report.html").read_text()


def test_the_suite_does_not_expect_a_reported_difference_and_the_finding_expects_the_old_value(regression):
    assert "Total" not in (regression / "exports/test_suite.py").read_text()
    assert 'assert app.shows(text="Total 5")' in (regression / "exports/test_findings.py").read_text()
    assert flow(regression, "findings/difference-d1ff00000001")[-1] == {"assertVisible": {"text": "Total 5"}}


def test_hostile_text_is_only_ever_a_string(hostile):
    for name in ("test_suite.py", "test_findings.py"):
        tree = ast.parse((hostile / "exports" / name).read_text())
        tests = [node for node in tree.body if getattr(node, "name", "").startswith("test_")]
        nodes = [node for test in tests for node in ast.walk(test)]
        assert {node.id for node in nodes if isinstance(node, ast.Name)} == {"app"}
        assert HOSTILE in {node.value for node in nodes if isinstance(node, ast.Constant)}
    commands = flow(hostile)
    assert "".join(each["inputText"] for each in commands if "inputText" in each) == HOSTILE
    assert "back" not in commands and "${" not in str(commands)
