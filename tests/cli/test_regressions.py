"""The regressions that teams ship, and their harmless twins, run as a user runs them."""

import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from atuad.runfolder import RunFolder
from tests.apps.regressions import regression_apk

LIMIT_SECONDS = 1800


def atuad(*arguments):
    command = [sys.executable, "-m", "atuad", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=LIMIT_SECONDS)


def run(name, out, *options, version="v2", base="v1"):
    """The exit status and the result, after seeing that each report gives the verdict in the same words."""
    new, base = regression_apk(name, version), regression_apk(name, base)
    done = atuad("run", new, "--base", base, "--out", out, "--max-actions", 60, "--no-suite", *options)
    assert done.returncode in (0, 1), done.stderr
    stored = json.loads((out / "result.json").read_text())
    line = f"{stored['verdict'].upper()}: {stored['verdict_reason']}"
    assert f"Verdict: {line}" in " ".join(done.stdout.split())
    assert line in (out / "report.html").read_text()
    assert line in ElementTree.parse(out / "junit.xml").findtext(".//testcase[@name='verdict']/system-out")
    return done.returncode, RunFolder(out).result()


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("string-default", {"crash": "java.util.", "check": "string/done in values:"}),
        ("locale-format", {"check": "UnknownFormatConversionException from string/done in values-tr"}),
        ("pref-two-launchers", {"crash": "java.lang.String cannot be cast to java.lang.Integer"}),
        ("reminder-receiver", {"check": "needs WAKE_LOCK"}),
        ("library-update", {"crash": "the sum leaves a remainder"}),
        ("r8-constructor", {"crash": "NoSuchMethodException"}),
        ("api-too-new", {"check": "setShowWhenLocked() needs API 27"}),
    ],
)
def test_regression_fails_the_run(name, found, tmp_path):
    status, result = run(name, tmp_path)
    assert (status, result.verdict) == (1, "failed")
    assert sorted(each.kind for each in result.findings) == sorted(found)
    for finding in result.findings:
        assert finding.new_in_update
        assert found[finding.kind] in finding.title
        assert finding.needs_upgrade == (name == "pref-two-launchers")


@pytest.mark.parametrize("name", ["library-update", "r8-constructor", "api-too-new"])
def test_harmless_twin_passes(name, tmp_path):
    status, result = run(name, tmp_path, "--fail-on", "crash,check,difference,inconclusive", version="twin")
    assert (status, result.verdict, result.findings) == (0, "passed", ())
    assert result.actions > 0


def test_new_target_level_is_not_passed(tmp_path):
    status, result = run("edge-to-edge", tmp_path, "--fail-on", "inconclusive")
    assert (status, result.verdict) == (1, "inconclusive")
    assert result.not_tested[0].what == "target API level 34 to 35"
    assert ElementTree.parse(tmp_path / "junit.xml").find(".//failure").get("type") == "inconclusive"


def test_accepted_check_leaves_a_run_that_did_not_reach_the_change_inconclusive(tmp_path):
    versions = (regression_apk("reminder-receiver", each) for each in ("v1", "v2"))
    (finding,) = json.loads(atuad("diff", *versions, "--json").stdout)["findings"]
    assert (finding["kind"], finding["place"]) == ("check", "in com.example.kettle.Ring.onReceive")
    (tmp_path / "accepted").write_text(finding["id"])

    options = ("--accept", tmp_path / "accepted", "--no-compare", "--no-upgrade")
    status, result = run("reminder-receiver", tmp_path / "out", *options)
    assert (status, result.verdict, result.findings) == (0, "inconclusive", ())
    assert "Ring.onReceive" in result.not_tested[0].what


def test_launcher_says_where_a_fresh_start_begins(tmp_path):
    options = ("--no-compare", "--no-upgrade", "--launcher")
    run("pref-two-launchers", tmp_path / "out", *options, "aa.heapwatch.Viewer")
    assert next(RunFolder(tmp_path / "out").trace()).window_after == "aa.heapwatch.Viewer"

    done = atuad(
        "run", regression_apk("pref-two-launchers", "v2"), "--out", tmp_path / "no", *options, ".Nope"
    )
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert ".Nope" in line
    assert "com.example.reader.Main" in line


@pytest.mark.parametrize(("base", "verdict"), [("v1", "inconclusive"), ("twin", "failed")])
def test_death_at_the_start_fails_the_update_only_if_the_base_starts(base, verdict, tmp_path):
    status, result = run("dies-at-start", tmp_path, base=base)
    assert (status, result.verdict) == (int(verdict == "failed"), verdict)


def test_app_that_is_one_web_page_runs_and_is_not_passed_even_with_all_its_code_covered(tmp_path):
    atuad("run", regression_apk("web-shell", "v2"), "--out", tmp_path, "--max-actions", 20, "--no-suite")
    result = RunFolder(tmp_path).result()
    assert (result.covered, result.device_limits, result.findings) == (result.updated, (), ())
    assert (result.verdict, result.verdict_reason) == ("inconclusive", "The change lies in WebView content")
