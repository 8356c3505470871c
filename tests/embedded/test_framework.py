import pytest

from tests.apps import fixture_apk


def answer(app, question):
    (line,) = app.order("question", f"--es about {question}")
    return line


def test_gif_decodes(app):
    assert answer(app, "gif") == "3 ffff0000"


def test_app_has_an_icon(app):
    assert answer(app, "icon") == "allowed"


RULES = {
    "file-uri": (24, "FileUriExposedException"),
    "flagless-pending-intent": (31, "IllegalArgumentException"),
    "index-zero": (35, "IllegalFormatArgumentIndexException"),
    "typed-array": (35, "ClassCastException"),
}


@pytest.mark.parametrize("level", [23, 35])
def test_rules_follow_the_target_level(installed, level):
    installed.device.adb("uninstall", installed.package)
    assert "Success" in installed.device.adb("install", fixture_apk("contract", target_api=level)).stdout
    installed.launch()
    expected = {name: error if level >= since else "allowed" for name, (since, error) in RULES.items()}
    assert {name: answer(installed, name) for name in RULES} == expected
