from lxml import html

from atuad.report import MissingRun, write_batch_report
from tests.report.folders import COMPARED, small_run, tap


def table(page, name):
    rows = page.xpath(f"//table[contains(@class, '{name}')]/tbody/tr")
    return [[" ".join(cell.text_content().split()) for cell in row] for row in rows]


def batch(tmp_path, runs, missing=()):
    write_batch_report(runs, tmp_path / "batch.html", missing)
    return html.parse(tmp_path / "batch.html", html.HTMLParser(encoding="utf-8"))


def crashing(path, version, *crashes, **options):
    folder = small_run(path, version=version, **options)
    findings = (folder.crash(f"{name} in {version}", id=name, new_in_update=new) for name, new in crashes)
    return folder.finish(*findings, comparison=COMPARED)


def test_tells_in_which_version_each_crash_first_appeared(tmp_path):
    runs = [
        crashing(tmp_path / "10", 10, ("a", False), ("b", False), ("c", None)),
        crashing(tmp_path / "8", 8),
        crashing(tmp_path / "9", 9, ("a", True)),
    ]
    page = batch(tmp_path, runs)
    assert [row[:2] for row in table(page, "versions")] == [
        ["8.0 (8) from 7.0 (7)", "PASSED"],
        ["9.0 (9) from 8.0 (8)", "FAILED"],
        ["10.0 (10) from 9.0 (9)", "FAILED"],
    ]
    assert sorted(table(page, "crashes")) == [
        ["a in 9", "9.0 (9)", "9.0 (9), 10.0 (10)"],
        ["b in 10", "9.0 (9) or earlier", "10.0 (10)"],
        ["c in 10", "10.0 (10) or earlier", "10.0 (10)"],
    ]


def test_seeds_share_a_row_and_apps_do_not(tmp_path):
    lucky = small_run(tmp_path / "seed #1")
    lucky.act(tap(lucky.steps[0][1], 0), lucky.steps[0][1], [1])
    runs = [
        lucky.finish(),
        crashing(tmp_path / "2", 2, ("a", None), seed=2),
        crashing(tmp_path / "3", 2, ("a", True), seed=3),
        small_run(tmp_path / "other", package="com.zoo").finish(stop_reason="device_lost"),
    ]
    page = batch(tmp_path, runs)
    shop, zoo = table(page, "versions")
    assert shop[1:4] == ["FAILED", "60% to 80% of 2 methods", "1 new crash"]
    assert zoo[1] == "INCONCLUSIVE The device was lost"
    assert page.xpath("//a[. = 'guided, seed 1']/@href") == ["seed%20%231/report.html", "other/report.html"]
    assert page.xpath("string(//h1)") == "2 versions: 1 FAILED, 1 INCONCLUSIVE"


def test_lists_failed_jobs_and_unreadable_folders(tmp_path):
    runs = [crashing(tmp_path / "good", 2), tmp_path / "gone"]
    page = batch(tmp_path, runs, [MissingRun("it is cut off", version_name="app-7.apk", seed=4)])
    failed, unreadable = table(page, "missing")
    assert failed == ["app-7.apk seed 4", "it is cut off"]
    assert unreadable[0] == "gone" and "cannot read result.json" in unreadable[1]
    assert page.xpath("//div[@class = 'banner warn']")
