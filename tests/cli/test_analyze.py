import json
import os
import subprocess
import sys

from tests.analysis.names import PACKAGE, effect
from tests.apps import fixture_apk


def analyze(*arguments, hash_seed="1"):
    command = [sys.executable, "-m", "atuad", "analyze", *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"PYTHONHASHSEED": hash_seed}
    )


def test_json_has_the_fixed_shape_and_does_not_depend_on_hashing():
    first, second = (analyze(fixture_apk("windows"), "--json", hash_seed=seed).stdout for seed in "12")
    assert first == second
    result = json.loads(first)
    kinds = {window["kind"] for window in result["windows"]}
    assert kinds == {"activity", "dialog", "options_menu", "context_menu"}
    edit = f"{PACKAGE}.EditActivity"
    assert (edit, "activity", edit) in [
        (each["id"], each["kind"], each["class"]) for each in result["windows"]
    ]
    assert result["targets"][effect("saved")] == {
        "inputs": [{"id": f"click {edit}/save", "kind": "click", "window": edit, "widget": f"{edit}/save"}],
        "hidden_handlers": [],
    }


def test_text_says_how_to_reach_each_method():
    done = analyze(fixture_apk("windows"))
    lines = done.stdout.splitlines()
    way = lines[lines.index(effect("saved")) + 1]
    assert way.startswith("    click @id/save in EditActivity: ")
    assert way.endswith("EditActivity.save > Effect.saved")
    assert lines[lines.index(effect("neverCalled")) + 1] == "    no way found: nothing in the app calls it"
    assert (
        '    SettingsActivity: open the menu of MainActivity, then click "Settings" in the options menu of '
        "MainActivity"
    ) in lines
    assert "\x1b" not in done.stdout and r"\x1b[2J" in done.stdout


def test_update_without_changes_says_so():
    done = analyze(fixture_apk("windows"), "--base", fixture_apk("windows"))
    assert (done.returncode, done.stdout) == (0, "No method changed, so there is nothing to reach.\n")


def test_bad_file_gets_one_line(tmp_path):
    (tmp_path / "app.apk").write_text("not an APK")
    done = analyze(tmp_path / "app.apk")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
