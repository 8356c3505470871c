"""`atuad run --inputs --intents` on the embedded device, with an app that needs a login."""

import json
import os
import subprocess
import sys

import pytest
from PIL import Image

from atuad.runfolder import RunFolder
from tests.apps import fixture_apk
from tests.inputs.scripted import pattern

SECRETS = {"EMAIL": "ada.lovelace@example.com", "TOKEN": "zq81-invite-key"}
INPUTS = {
    "Login": {
        "Windows": ["ACT[com.example.login.SignIn]1741"],
        "DataFields": {"email": {"resourceIdPatterns": ["email"]}, "word": {"hintPatterns": ["Password"]}},
        "Instances": [{"email": "${EMAIL}", "word": "Tr0ub4dor&3 é"}],
    },
    "Coupon": pattern({"coupon": 10}),
    "NeverTouch": {"Widgets": ["Log out"], "Windows": ["Checkout"]},
}
LINK = {"scheme": "https", "host": "example.com", "pathPrefix": "/invite", "testData": ["?token=${TOKEN}"]}
FILTER = {"actions": ["android.intent.action.VIEW"], "data": [LINK]}
INTENTS = {"activities": [{"name": ".Invite", "intent-filters": [FILTER]}]}


def run(out, actions, *options):
    command = [sys.executable, "-m", "atuad", "run", fixture_apk("login"), "--out", out, *options]
    command += ["--strategy", "least-used", "--max-actions", str(actions), "--no-suite"]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | SECRETS, timeout=1800)
    assert done.returncode in (0, 1), done.stderr
    return RunFolder(out), done


def ran(folder):
    methods = folder.result().methods
    return {name.rpartition("login/")[2].partition("(")[0] for name in methods if methods[name].covered}


@pytest.fixture(scope="module")
def with_inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("login")
    (folder / "inputs.json").write_text(json.dumps(INPUTS, ensure_ascii=False), "utf-16")
    (folder / "intents.json").write_text(json.dumps(INTENTS))
    return run(folder / "out", 60, "--inputs", folder / "inputs.json", "--intents", folder / "intents.json")


def test_the_login_and_the_link_are_passed_only_with_the_files(with_inputs, tmp_path):
    locked = {"Account;->onCreate", "Invite;->offer"}
    assert locked <= ran(with_inputs[0])
    without = ran(run(tmp_path, 30)[0])
    assert "SignIn;->signIn" in without
    assert locked.isdisjoint(without)


def test_what_is_forbidden_is_reached_but_not_touched(with_inputs):
    methods = ran(with_inputs[0])
    assert {"Account;->sync", "Checkout;->onCreate"} <= methods
    assert {"Account;->logOut", "Checkout;->pay"}.isdisjoint(methods)


def test_no_secret_is_stored_or_printed(with_inputs):
    folder, done = with_inputs
    stored = [path.read_bytes() for path in folder.path.rglob("*") if path.is_file()]
    everything = b"".join([*stored, done.stdout.encode(), done.stderr.encode()]).lower()
    assert [part for part in (b"lovelace", b"tr0ub4dor", b"zq81") if part in everything] == []
    assert "no /sync?key=${Login.1.word}" in done.stdout


def test_fields_and_echoes_are_blank_in_screenshots(with_inputs):
    folder, _ = with_inputs
    blanked = set()
    for entry in folder.trace():
        for _, widget in folder.screen(entry).widgets():
            if "${" in widget.text:
                left, top, right, bottom = widget.bounds
                image = Image.open(folder.file(entry.screenshot)).convert("L")
                darkest, lightest = image.crop((left + 8, top + 8, right - 8, bottom - 8)).getextrema()
                assert lightest - darkest < 8
                blanked.add(widget.text.lower())
    assert blanked >= {"${email}", "${login.1.word}", "hello, ${email}"}


def test_a_pattern_that_never_matched_is_in_the_summary_and_the_result(with_inputs):
    folder, done = with_inputs
    (line,) = folder.result().unmatched_inputs
    assert "'Coupon' never matched" in line
    assert line in done.stdout
