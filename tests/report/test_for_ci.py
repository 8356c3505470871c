"""junit.xml and lcov.info, as their consumers read them."""

import subprocess

import pytest
from junitparser import JUnitXml

from atuad.coverage import Probe
from atuad.report import write_reports
from tests.report.conftest import require_program
from tests.report.folders import COMPARED, FRESH, Folder, regression_run, screen, small_run

MAPPING = b"""com.shop.Cart -> a.b:
# {"id":"sourceFile","fileName":"Basket.kt"}
    1:1:void add(com.shop.Cart,int):40:40 -> c
    2:2:int com.shop.Money.round(int):7:7 -> c
    2:2:void add(com.shop.Cart,int):41 -> c
"""


def outcomes(folder):
    (suite,) = JUnitXml.fromfile(str(folder / "junit.xml"))
    stated = (suite.tests, suite.failures, suite.errors, suite.skipped)
    suite.update_statistics()
    assert stated == (suite.tests, suite.failures, suite.errors, suite.skipped)
    cases = (case for case in suite if not case.classname.endswith(".not_tested"))
    return [type(case.result[0]).__name__ if case.result else "passed" for case in cases]


def test_junit_fails_for_the_findings_that_fail_the_run(regression, tmp_path):
    assert outcomes(regression) == ["passed", "passed", "Failure", "Skipped", "Skipped"]
    assert "2. Tap “Save”" in (regression / "junit.xml").read_text()
    write_reports(regression_run(tmp_path, fail_on=("difference",)))
    assert outcomes(tmp_path) == ["passed", "passed", "Skipped", "Failure", "Skipped"]


@pytest.mark.parametrize(
    ("options", "outcome"),
    [
        ({}, "passed"),
        ({"min_coverage": 99}, "Skipped"),
        ({"min_coverage": 99, "fail_on": ("inconclusive",)}, "Failure"),
    ],
)
def test_junit_passes_the_verdict_only_if_the_run_passed(tmp_path, options, outcome):
    write_reports(small_run(tmp_path, **options).finish(comparison=COMPARED))
    assert outcomes(tmp_path) == ["passed", "passed", outcome]
    assert 'name="1 of 2 methods of the changed code (Store.load)"' in (tmp_path / "junit.xml").read_text()


@pytest.mark.parametrize("fields", [{"stop_reason": "device_lost"}, {"stage": "comparing"}])
def test_junit_has_an_error_for_a_run_that_was_cut_short(tmp_path, fields):
    write_reports(small_run(tmp_path).finish(**fields))
    assert outcomes(tmp_path) == ["Error", "Skipped", "Skipped"]


def test_hostile_text_makes_no_elements_and_no_records(hostile):
    assert outcomes(hostile) == ["Error", "passed", "Failure", "Skipped", "Skipped"]
    kinds = [line.partition(":")[0] for line in (hostile / "lcov.info").read_text().splitlines()]
    assert kinds == ["TN", "SF", "FN", "FNDA", "FNF", "FNH", "DA", "DA", "LF", "LH", "end_of_record"]


def test_genhtml_reads_the_coverage(regression, tmp_path):
    genhtml = require_program("genhtml")
    (tmp_path / "com/shop").mkdir(parents=True)
    for name in ("Main", "Store"):
        (tmp_path / f"com/shop/{name}.java").write_text("code();\n" * 30)
    done = subprocess.run(
        [genhtml, regression / "lcov.info", "-o", "html"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "(2 of 5 lines)" in done.stdout and "(1 of 2 functions)" in done.stdout


def test_a_mapping_gives_the_original_names_files_and_lines(tmp_path):
    method = "La/b;->c(La/b;I)V"
    folder = Folder(tmp_path, [Probe(method, 0, 1, (1,)), Probe(method, 1, 1, (2,))], mapping=MAPPING)
    folder.act(FRESH, screen("Add"), [0])
    write_reports(folder.finish())
    lines = [
        line
        for line in (tmp_path / "lcov.info").read_text().splitlines()
        if line[:3] in ("SF:", "FN:", "DA:")
    ]
    assert lines == [
        *("SF:com/shop/Basket.kt", "FN:40,Cart.add(Cart;int)", "DA:40,1", "DA:41,0"),
        *("SF:com/shop/Money.java", "DA:7,0"),
    ]
    page = (tmp_path / "report.html").read_text()
    assert "Cart.add(Cart, int)" in page and "Left to run: line 41." in page
