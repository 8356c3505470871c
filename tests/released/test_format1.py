"""What release 365a949 stored. Its own code wrote `format1`, so never regenerate that folder."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from atuad.model.storage import SavedModel
from atuad.report import write_reports
from atuad.runfolder import RunFolder, exit_status
from tests.daemon.conftest import lab, socket_path

__all__ = ["lab", "socket_path"]

STORED = Path(__file__).parent / "format1"
VERDICTS = {
    "1": ("failed", "The update brings 1 new crash, and 1 screen differs from the old version"),
    "2": ("passed", "No regression found in the 60% of the changed code that ran"),
    "3": ("inconclusive", "None of the changed code ran, and --min-coverage is 25%"),
    "4": ("inconclusive", "The app was not run"),
}


@pytest.mark.parametrize("name", VERDICTS)
def test_run_gets_a_verdict_when_it_is_read_and_its_files_stay_as_they_are(name, tmp_path):
    run = RunFolder(shutil.copytree(STORED / "runs" / name, tmp_path / name))
    result = run.result()
    assert (result.verdict, result.verdict_reason) == VERDICTS[name]
    assert result.not_tested
    assert exit_status(result, run.job().options.fail_on) == (name == "1")

    write_reports(run.path)
    assert f"{result.verdict.upper()}: {result.verdict_reason}" in run.file("report.html").read_text()
    assert run.file("result.json").read_bytes() == (STORED / "runs" / name / "result.json").read_bytes()


def test_run_opens_whole():
    run = RunFolder(STORED / "runs" / "1")
    assert [each.kind for each in run.result().findings] == ["crash", "difference"]
    assert [run.screen(each).activity for each in run.trace()] == ["com.shop.Main"] * 2
    assert run.suite().actions == 2
    assert SavedModel.decode(run.file("model.msgpack").read_bytes(), "com.shop").package == "com.shop"


async def test_daemons_jobs_get_the_verdicts_of_their_run_folders(lab):
    shutil.copytree(STORED / "runs", lab.state / "runs")
    with closing(sqlite3.connect(lab.state / "jobs.sqlite")) as database:
        database.executescript((STORED / "jobs.sql").read_text())
    async with lab.open():
        jobs = await lab.call("jobs")
    assert {job.id: (job.verdict, job.verdict_reason) for job in jobs} == VERDICTS | {
        "5": ("inconclusive", "Its run folder can no longer be read")
    }
    assert [job.exit_status for job in jobs] == [1, 0, 0, 0, 0]
