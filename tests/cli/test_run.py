"""`atuad run` as a user runs it: on the embedded device, through a real adb server."""

import json
import os
import shutil
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path

import msgspec
import pytest
from PIL import Image

import atuad.demo
from atuad.coverage import Coverage
from atuad.demo import build_demo
from atuad.runfolder import RunFolder
from atuad.toolchain.appbuild import AppSource, build_app
from tests.leftovers import descendants, survivors
from tests.subjects import apidemos

RUN = [sys.executable, "-m", "atuad", "run"]
ONLY_EXPLORE = ["--no-upgrade", "--no-compare", "--no-suite"]
LIMIT_SECONDS = 1800
STOP_AFTER = 30


def run(new, base, out, *options):
    command = [*RUN, new, "--base", base, "--out", out, *options]
    return subprocess.run(command, capture_output=True, text=True, timeout=LIMIT_SECONDS)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("missing", "No such file"),
        ("no APK", "is not an APK"),
        ("cut off", "cut off"),
        ("another package", "two different apps"),
        ("folder in use", "already in use"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(tmp_path, fault, words):
    old, good = build_demo()
    new, out = tmp_path / "new.apk", tmp_path / "out"
    match fault:
        case "no APK":
            new.write_text("<html>404</html>")
        case "cut off":
            new.write_bytes(good.read_bytes()[:-1000])
        case "another package":
            new = apidemos("3.0.0")
        case "folder in use":
            new = good
            out.mkdir()
            (out / "result.json").write_text("mine")
    done = run(new, old, out)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (2, "")
    assert words in line
    assert [path.read_text() for path in out.glob("*")] == (["mine"] if fault == "folder in use" else [])


def test_an_update_with_no_targets_ends_at_once_even_with_no_device(tmp_path, monkeypatch):
    monkeypatch.setenv("ADBUTILS_ADB_PATH", "/bin/false")
    _, new = build_demo()
    done = run(new, new, tmp_path)
    assert done.returncode == 0, done.stderr
    assert "nothing to test" in done.stdout
    assert RunFolder(tmp_path).result().stop_reason == "no_targets"


def trace_of(out):
    """Without its times, which are the wall clock's."""
    return [msgspec.structs.replace(entry, seconds=0) for entry in RunFolder(out).trace()]


def stop_a_run(out, actions, send):
    old, new = build_demo()
    command = [
        *RUN,
        new,
        "--base",
        old,
        "--out",
        out,
        "--seed",
        "7",
        "--strategy",
        "least-used",
        *ONLY_EXPLORE,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            end = time.monotonic() + LIMIT_SECONDS
            while not (out / "trace.jsonl").exists() or len(trace_of(out)) < actions:
                assert process.poll() is None
                assert time.monotonic() < end
                time.sleep(0.1)
            children = descendants(process.pid)
            send(process.pid)
            summary, _ = process.communicate(timeout=60)
        finally:
            process.kill()
    return process.returncode, summary, children, out


@pytest.fixture(scope="module")
def stopped_runs(tmp_path_factory):
    """Two runs of one seed. A terminal sends Ctrl-C to the whole group; a supervisor signals one process."""
    ways = {130: lambda pid: os.killpg(pid, signal.SIGINT), 143: lambda pid: os.kill(pid, signal.SIGTERM)}
    return {
        status: stop_a_run(tmp_path_factory.mktemp("run"), STOP_AFTER, send) for status, send in ways.items()
    }


def test_signals_leave_a_valid_folder_and_no_process(stopped_runs):
    for expected, (status, summary, children, out) in stopped_runs.items():
        folder = RunFolder(out)
        result, trace = folder.result(), list(folder.trace())
        assert (status, result.stop_reason, result.actions) == (expected, "interrupted", len(trace))
        assert (
            result.covered.instructions
            == sum(sum(entry.covered.instructions.values()) for entry in trace)
            > 0
        )
        assert all(folder.screen(entry).package and folder.file(entry.screenshot).exists() for entry in trace)
        assert all(words in summary for words in ("interrupted", "--resume", "report.html"))
        assert children
        assert survivors(children) == []


def test_the_same_seed_gives_the_same_trace(stopped_runs):
    first, second = (trace_of(out)[:STOP_AFTER] for *_, out in stopped_runs.values())
    assert first == second


def test_a_stopped_run_is_resumed(stopped_runs, tmp_path):
    old, new = build_demo()
    out = shutil.copytree(stopped_runs[143][-1], tmp_path / "moved")
    before = trace_of(out)
    same = ["--seed", "7", "--strategy", "least-used", *ONLY_EXPLORE]
    done = run(new, old, out, *same, "--max-actions", str(len(before) + 3), "--fail-on", "none", "--resume")
    assert done.returncode == 0, done.stderr
    *kept, install, _, _ = trace_of(out)
    assert (kept, install.phase, RunFolder(out).result().stage) == (before, "fresh", "done")


def test_a_migration_that_loses_rows_is_caught(tmp_path):
    """It loses only what a user has added, so the starter items of a fresh install do not give it away."""
    demo, lossy = Path(atuad.demo.__file__).parent, Path(__file__).parents[1] / "apps/lossy_pantry"
    new = build_app(AppSource((demo / "common", demo / "v1", lossy), version_code=2))
    done = run(new, build_demo()[0], tmp_path, "--max-actions", "40", "--no-suite", "--fail-on", "difference")
    assert done.returncode == 1, done.stdout + done.stderr
    findings = RunFolder(tmp_path).result().findings
    assert all(finding.needs_upgrade and finding.confirmed for finding in findings)
    lost = [change.old for finding in findings for change in finding.changes if change.aspect == "removed"]
    assert any("Apricot" in words for words in lost)


def ink_width(image, bounds):
    """How far a row's text reaches, judged by the pixels alone."""
    row = image.convert("L").crop((bounds.left, bounds.top + 8, bounds.right - 30, bounds.bottom - 8))
    paper = row.getpixel((row.width - 1, 0))
    left, _, right, _ = row.point(lambda value: 255 * (abs(value - paper) > 80)).getbbox()
    return right - left


def test_a_real_update_is_explored_for_500_actions(tmp_path):
    done = run(
        apidemos("3.3.1"),
        apidemos("3.0.0"),
        tmp_path,
        "--max-actions",
        "500",
        "--budget",
        "25m",
        "--fail-on",
        "none",
        *ONLY_EXPLORE,
    )
    assert done.returncode == 0, done.stderr
    result = json.loads((tmp_path / "result.json").read_text())
    covered, updated = result["covered"], result["updated"]
    assert (result["actions"], result["stop_reason"]) == (500, "max_actions")
    assert 0 < covered["methods"] < updated["methods"] == len(result["methods"])
    assert 0 < covered["instructions"] == sum(method["covered"] for method in result["methods"].values())
    assert f"{covered['methods']:,} of {updated['methods']:,}" in done.stdout
    assert f"{covered['instructions']:,} of {updated['instructions']:,}" in done.stdout
    assert "1 action" in done.stderr

    folder = RunFolder(tmp_path)
    trace, coverage = list(folder.trace()), Coverage(folder.probes())
    coverage.add(probe for entry in trace for probe in entry.covered.probes)
    assert (len(trace), coverage.covered) == (500, folder.result().covered)
    assert len({entry.window for entry in trace}) > 10
    assert len({entry.screenshot for entry in trace}) > 50

    # The picture shows the tree that it is stored with: longer labels take more ink.
    image = Image.open(folder.file(trace[0].screenshot))
    rows = [
        widget for _, widget in folder.screen(trace[0]).widgets() if widget.resource_id == "android:id/text1"
    ][:-1]
    assert image.format == "JPEG"
    assert len(rows) > 5
    assert (
        statistics.correlation(
            [len(row.text) for row in rows], [ink_width(image, row.bounds) for row in rows]
        )
        > 0.9
    )
