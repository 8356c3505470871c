import pytest
from msgspec.structs import replace

from atuad.report import write_reports
from atuad.report.verdict import judge
from atuad.runfolder import PhaseSummary
from tests.report.folders import COMPARED, FRESH, Folder, screen, small_run


@pytest.mark.parametrize(
    ("fields", "tone", "headline", "caveat"),
    [
        ({"comparison": COMPARED}, "good", "PASSED: No regression found in the 60% of the changed", "1 of 2"),
        (
            {"skipped": {"compare": "no base"}},
            "warn",
            "INCONCLUSIVE: The comparison",
            "not compared: no base.",
        ),
        ({"comparison": replace(COMPARED, compared_actions=0)}, "warn", "INCONCLUSIVE", "never ran"),
        ({"comparison": replace(COMPARED, untried=2)}, "good", "PASSED", "2 possible differences"),
        ({"comparison": replace(COMPARED, skipped_actions=9)}, "good", "PASSED", "9 screens could not"),
        ({"stop_reason": "interrupted"}, "warn", "INCONCLUSIVE: The run was interrupted", "after 2 actions"),
        ({"stop_reason": "running"}, "warn", "INCONCLUSIVE: The run was killed", "never ran"),
        ({"stop_reason": "device_lost", "stop_detail": "unplugged"}, "warn", "INCONCLUSIVE", "unplugged"),
        ({"phases": (PhaseSummary("replay"),), "stop_detail": "diverged"}, "neutral", "PASSED", "diverged"),
        ({"stage": "comparing"}, "warn", "INCONCLUSIVE: The comparison", "not compared"),
        ({"stop_reason": "no_targets"}, "neutral", "PASSED: There is nothing to test", "was not run"),
    ],
)
def test_without_findings_says_no_more_than_the_run_shows(tmp_path, fields, tone, headline, caveat):
    folder = small_run(tmp_path)
    verdict = judge(folder.result(**fields), folder.job)
    assert (verdict.tone, verdict.headline[: len(headline)]) == (tone, headline)
    assert caveat in verdict.detail


@pytest.mark.parametrize(
    ("new", "fail_on", "tone", "headline"),
    [
        (True, ("crash",), "bad", "FAILED: The update brings 1 new crash"),
        (True, (), "bad", "FAILED: The update brings 1 new crash"),
        (None, ("crash",), "bad", "FAILED: The app has 1 crash"),
        (False, ("crash",), "good", "PASSED: No regression found in the 60% of the changed code that ran"),
    ],
)
def test_blames_the_update_only_for_a_crash_known_to_be_new(tmp_path, new, fail_on, tone, headline):
    folder = small_run(tmp_path, fail_on=fail_on)
    verdict = judge(folder.result(folder.crash(new_in_update=new), comparison=COMPARED), folder.job)
    assert (verdict.tone, verdict.headline) == (tone, headline)


@pytest.mark.parametrize(
    ("probes", "headline"), [((), "INCONCLUSIVE: None of"), ((2,), "INCONCLUSIVE: Only 20%")]
)
def test_little_coverage_is_no_good_news(tmp_path, probes, headline):
    folder = Folder(tmp_path)
    folder.act(FRESH, screen("Save"), probes)
    verdict = judge(folder.result(comparison=COMPARED), folder.job)
    assert verdict.tone == "warn" and verdict.headline.startswith(headline)


def test_a_run_with_no_base_speaks_of_no_update(tmp_path):
    write_reports(small_run(tmp_path, base=False).finish())
    page = (tmp_path / "report.html").read_text().partition("<main>")[2]
    assert "No crash found in the 60% of the app&#39;s code that ran" in page
    assert "changed code" not in page.lower() and "changed method" not in page.lower()


@pytest.mark.parametrize(("probes", "reason"), [((), "no_targets"), (None, "device_lost")])
def test_a_run_with_no_actions_has_all_reports(tmp_path, probes, reason):
    folder = Folder(tmp_path) if probes is None else Folder(tmp_path, probes)
    write_reports(folder.finish(stop_reason=reason))
    assert 'id="trace"' not in (tmp_path / "report.html").read_text()
    assert "<testcase" in (tmp_path / "junit.xml").read_text()
    assert (tmp_path / "lcov.info").exists() and not (tmp_path / "exports").exists()
