import pytest

from tests.apps import fixture_apk


def answer(app, question):
    (line,) = app.order("question", f"--es about {question}")
    return line


def test_gif_decodes(app):
    assert answer(app, "gif") == "3 ffff0000"


def test_app_has_an_icon(app):
    assert answer(app, "icon") == "allowed"


@pytest.mark.parametrize(
    ("level", "answers"),
    [
        (34, ["IllegalArgumentException", "FileUriExposedException"]),
        (30, ["allowed", "FileUriExposedException"]),
        (23, ["allowed", "allowed"]),
    ],
)
def test_rules_follow_the_target_level(installed, level, answers):
    installed.device.adb("uninstall", installed.package)
    assert "Success" in installed.device.adb("install", fixture_apk("contract", target_api=level)).stdout
    installed.launch()
    assert [answer(installed, each) for each in ("flagless-pending-intent", "file-uri")] == answers
