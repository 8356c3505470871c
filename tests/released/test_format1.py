"""What release 365a949 stored. Its own code wrote `format1`, so never regenerate that folder.

Binary files are kept there in Base64.
"""

import base64
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from atuad.coverage import ProbeMap
from atuad.job.replay import plan_replay, run_replay
from atuad.model.storage import SavedModel
from atuad.report import write_reports
from atuad.runfolder import RunFolder, exit_status
from tests.daemon.conftest import lab, socket_path
from tests.job.notes_app import NotesDevice, covered_names, notes_job

__all__ = ["lab", "notes_job", "socket_path"]

STORED = Path(__file__).parent / "format1"
VERDICTS = {
    "1": ("failed", "The update brings 1 new crash, and 1 screen differs from the old version"),
    "2": ("passed", "No regression found in the 60% of the changed code that ran"),
    "3": ("inconclusive", "None of the changed code ran, and --min-coverage is 25%"),
    "4": ("inconclusive", "The app was not run"),
}


def restored(name, folder):
    shutil.copytree(STORED / name, folder, dirs_exist_ok=True)
    for file in list(folder.rglob("*.base64")):
        file.with_suffix("").write_bytes(base64.b64decode(file.read_text()))
        file.unlink()
    return folder


def restore_jobs(name, state):
    with closing(sqlite3.connect(state / "jobs.sqlite")) as database:
        database.executescript((STORED / name).read_text())


@pytest.mark.parametrize("name", VERDICTS)
def test_run_gets_a_verdict_when_it_is_read_and_its_files_stay_as_they_are(name, tmp_path):
    run = RunFolder(restored(f"runs/{name}", tmp_path))
    result = run.result()
    assert (result.verdict, result.verdict_reason) == VERDICTS[name]
    assert result.not_tested
    assert exit_status(result, run.job().options.fail_on) == (name == "1")

    write_reports(run.path)
    assert f"{result.verdict.upper()}: {result.verdict_reason}" in run.file("report.html").read_text()
    assert run.file("result.json").read_bytes() == (STORED / "runs" / name / "result.json").read_bytes()


def test_run_opens_whole(tmp_path):
    run = RunFolder(restored("runs/1", tmp_path))
    assert [each.kind for each in run.result().findings] == ["crash", "difference"]
    assert [run.screen(each).activity for each in run.trace()] == ["com.shop.Main"] * 2
    assert run.suite().actions == 2
    assert SavedModel.decode(run.file("model.msgpack").read_bytes(), "com.shop").package == "com.shop"


async def test_daemons_jobs_get_the_verdicts_of_their_run_folders(lab):
    restored("runs", lab.state / "runs")
    restore_jobs("jobs.sql", lab.state)
    async with lab.open():
        jobs = await lab.call("jobs")
    assert {job.id: (job.verdict, job.verdict_reason) for job in jobs} == VERDICTS | {
        "5": ("inconclusive", "Its run folder can no longer be read")
    }
    assert [job.exit_status for job in jobs] == [1, 0, 0, 0, 0]


async def test_daemon_finishes_the_jobs_that_were_running_and_waiting(lab):
    restored("busy-daemon/inputs", lab.state / "inputs")
    restore_jobs("busy-daemon/jobs.sql", lab.state)
    lab.release.set()
    async with lab.open():
        assert [(await lab.call("wait", job)).state for job in "12"] == ["done", "done"]
    assert lab.started == [b"slow", b"slow"]


async def test_run_that_was_cut_off_resumes_though_the_diff_now_finds_other_targets(autojump_clock, job):
    before = restored("cut-off", job.out).joinpath("trace.jsonl").read_bytes()
    probes = job.prepared.probes
    job.prepared = replace(
        job.prepared, probes=ProbeMap(probes.build, {**probes.targets, "Lnew;->f()V": 5}, probes.probes)
    )
    options = {"strategy": "guided", "max_actions": 80, "compare": True, "suite": True}
    result = await job(NotesDevice(has_crash_button=True), resume=True, **options)
    assert (job.out / "trace.jsonl").read_bytes().startswith(before)
    assert (result.stage, result.updated.methods, result.actions > 22) == ("done", 9, True)
    assert covered_names(result) >= {"migrate", "first_run"}
    assert [(each.kind, each.new_in_update) for each in result.findings] == [("crash", False)]


async def test_run_replays(autojump_clock, tmp_path):
    plan = await plan_replay(RunFolder(restored("cut-off", tmp_path / "run")))
    _, replay = await run_replay(plan, NotesDevice(has_crash_button=True), tmp_path / "out", lambda _: None)
    assert (replay.steps, replay.taken, replay.divergences) == (22, 22, ())


async def test_model_starts_a_guided_run(autojump_clock, job, tmp_path):
    model = restored("cut-off", tmp_path / "earlier").joinpath("model.msgpack").read_bytes()
    assert len(SavedModel.decode(model, "com.x").actions) > 5
    result = await job(NotesDevice(), strategy="guided", model=model, upgrade=False, max_actions=40)
    assert covered_names(result) >= {"save", "show"}
