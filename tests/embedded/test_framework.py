import pytest

from tests.apps import fixture_apk


def answer(app, question):
    (line,) = app.order("question", f"--es about {question}")
    return line


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("gif", "3 ffff0000"),
        ("icon", "allowed"),
        ("sax", "ba"),
        ("legacy-library", "DefaultHttpClient"),
        ("runtime", "2.1.0"),
        ("file-observer", "allowed"),
        ("uri-grants", "[]"),
        ("copied-theme", "marked"),
    ],
)
def test_what_every_phone_has_is_there(app, question, expected):
    assert answer(app, question) == expected


def test_an_app_that_may_write_shared_storage_may_ask_to_read_it(installed):
    read = "android.permission.READ_EXTERNAL_STORAGE"
    assert f"{read}: granted=false" in installed.device.adb("shell", "dumpsys", "package").stdout
    assert installed.device.adb("shell", "pm", "grant", installed.package, read).returncode == 0
    assert f"{read}: granted=true" in installed.device.adb("shell", "dumpsys", "package").stdout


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
