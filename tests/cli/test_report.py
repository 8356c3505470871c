import sys

import pytest

from atuad.cli import main
from tests.report.folders import small_run


@pytest.fixture
def report(monkeypatch, capsys, tmp_path):
    def report(*arguments):
        monkeypatch.setattr(sys, "argv", ["atuad", "report", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        return ended.value.code, printed.out.split(), printed.err.splitlines()

    monkeypatch.chdir(tmp_path)
    for version in (2, 3):
        small_run(tmp_path / str(version), version=version).finish()
    return report


def test_one_folder_gets_its_reports_and_several_get_a_batch_report_too(report, tmp_path):
    assert report("2") == (0, ["2/report.html"], [])
    assert report("2", "3") == (0, ["2/report.html", "3/report.html", "batch.html"], [])
    assert 'href="3/report.html"' in (tmp_path / "batch.html").read_text()


def test_a_damaged_folder_is_named_and_costs_the_others_nothing(report, tmp_path):
    (tmp_path / "2/trace.jsonl").write_text("{\n")
    status, printed, errors = report("2", "3", "--out", "all/index.html")
    assert (status, printed) == (2, ["3/report.html", "all/index.html"])
    assert len(errors) == 1 and "line 1 of 2/trace.jsonl is damaged" in errors[0]


@pytest.mark.parametrize("out", ["2/result.json", "2/report.html", "2"])
def test_refuses_to_write_the_batch_report_over_a_runs_files(report, out):
    status, printed, errors = report("2", "--out", out)
    assert (status, printed) == (2, []) and "--out must name" in errors[0]


def test_reports_on_a_folder_whose_screenshots_and_model_were_removed(report, tmp_path):
    for path in (*tmp_path.glob("2/screens/*.jpg"), tmp_path / "2/model.msgpack"):
        path.unlink()
    assert report("2")[0] == 0
    assert "<img" not in (tmp_path / "2/report.html").read_text().partition("<script>")[0]


def test_writes_nothing_outside_the_folder(report, tmp_path):
    (tmp_path / "2/junit.xml").symlink_to(tmp_path / "3/result.json")
    status, _, errors = report("2")
    assert status == 2 and "outside itself" in errors[0]
    assert (tmp_path / "3/result.json").read_text().startswith("{")
