"""The pages as headless Chromium shows them."""

import shutil

import pytest
from playwright.sync_api import expect

from atuad.report import MissingRun, write_batch_report, write_reports
from tests.report import folders

DEADLINE_MILLIS = 60_000
SECTIONS = ["verdict", "findings", "review", "methods", "coverage", "windows", "trace", "suite", "about"]
ELEMENTS = "document.querySelectorAll('*').length"


@pytest.fixture(scope="module")
def tab(browser):
    """One for all tests, since opening it costs more than any of them. It collects what must not happen."""
    expect.set_options(timeout=DEADLINE_MILLIS)
    page = browser.new_page()
    page.set_default_timeout(DEADLINE_MILLIS)
    page.faults = []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda fault: page.faults.append(str(fault)))
    page.on(
        "request",
        lambda request: request.url.startswith(("file:///", "data:")) or page.faults.append(request.url),
    )
    return page


@pytest.fixture
def visit(tab):
    def visit(file, width=1280, fragment=""):
        tab.set_viewport_size({"width": width, "height": 800})
        tab.goto("about:blank")
        tab.goto(file.as_uri() + fragment)
        return tab

    tab.faults.clear()
    tab.emulate_media(color_scheme="light")
    yield visit
    assert tab.faults == []


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    path = folders.large_run(tmp_path_factory.mktemp("large") / "run")
    write_reports(path)
    return path / "report.html"


def test_shows_the_sections_in_order_from_a_moved_folder(visit, regression, tmp_path):
    moved = shutil.copytree(regression, tmp_path / "a b#c%20")
    page = visit(moved / "report.html")
    assert page.evaluate("[...document.querySelectorAll('section')].map(each => each.id)") == SECTIONS
    expect(page.locator("h1")).to_have_text(
        "FAILED: The update brings 1 new crash, and 1 screen differs from the old version"
    )
    load = "all => Promise.all(all.map(i => (i.loading = 'eager', i.decode().then(() => i.naturalWidth))))"
    assert set(page.locator("img").evaluate_all(load)) == {folders.WIDTH}


def test_marks_lie_on_the_tapped_widget_and_on_what_differs(visit, regression):
    page = visit(regression / "report.html")
    rows = """path => {
        const mark = path.getBoundingClientRect();
        const image = path.closest('.frame').querySelector('img').getBoundingClientRect();
        return [mark.top, mark.bottom].map(y => (y - image.top) / image.height * 640);
    }"""
    assert page.locator("#review path").evaluate(rows) == pytest.approx([0, 50], abs=10)
    for side in ("old", "new"):
        assert page.locator(f"#finding-2 .{side} path").evaluate(rows) == pytest.approx([50, 100], abs=10)
    expect(page.locator("#finding-2 mark")).to_have_text(["Total 5", "Total 568"])
    expect(page.locator("#finding-1 .steps li")).to_have_text(
        ["Install the new version fresh and launch", "Tap “Save”"]
    )


def test_follows_the_systems_theme_and_the_button(visit, regression):
    page = visit(regression / "report.html")
    brightness = "getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0] > 128"
    assert page.evaluate(brightness)
    page.emulate_media(color_scheme="dark")
    assert not page.evaluate(brightness)
    page.locator("#theme").press("Enter")
    assert page.evaluate(brightness)


def test_steps_through_the_screens_by_keyboard(visit, regression):
    page = visit(regression / "report.html")
    link = page.locator("#trace a").first
    link.press("Enter")
    expect(page.locator("#viewer h2")).to_have_text("#1 Install the new version fresh and launch")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#viewer h2")).to_have_text("#2 Tap “Save”")
    expect(page.locator("#viewer path").first).to_have_attribute("d", "M-4 -4H364V54H-4Z")
    page.keyboard.press("Escape")
    expect(link).to_be_focused()


def test_hostile_text_stays_text_and_fits_a_narrow_screen(visit, hostile, tmp_path):
    batch = tmp_path / "batch.html"
    write_batch_report([hostile], batch, [MissingRun(folders.HOSTILE, folders.HOSTILE)], folders.HOSTILE)
    for file in (batch, hostile / "report.html"):
        page = visit(file, width=340)
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        expect(page.locator("main")).to_contain_text(
            "</script><img src=//127.0.0.1:9/x onerror=alert(1)><!-- ]]> {{7*7}}"
        )
        assert page.locator("[onerror]").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 340
    page.locator("#trace [data-tag=crash]").press("Enter")  # now the script makes the rows
    page.locator("#action-2 a").press("Enter")
    expect(page.locator("#viewer h2")).to_contain_text("Tap “</script><img src=")
    assert page.locator("[onerror]").count() == 0


def test_a_large_run_has_a_small_document_and_every_action_within_reach(visit, large):
    page = visit(large, fragment="#action-10000")
    expect(page.locator("#action-10000")).to_be_in_viewport()
    expect(page.locator("#trace [role=status]")).to_have_text("9,976\N{EN DASH}10,000 of 10,000 actions")
    page.locator("#trace input").fill("#5001")
    expect(page.locator("#trace tbody tr").first).to_have_id("action-5001")
    page.locator("#trace input").fill("page328")
    expect(page.locator("#trace tbody tr")).to_have_count(15)
    page.locator("#methods [data-turn='1']").press("Enter")
    expect(page.locator("#methods [role=status]")).to_have_text("16\N{EN DASH}30 of 500 classes")
    page.locator("#review h3 a").nth(1).press("Enter")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#viewer h2")).to_contain_text("#7 ")  # the next that gained, after #2 and #4
    page.keyboard.press("Escape")
    page.locator(".plot a").first.press("Enter")
    expect(page.locator("#finding-20")).to_be_in_viewport()
    assert page.evaluate(ELEMENTS) < 3000


def test_a_graph_of_330_windows_draws_the_findings_without_overlap(visit, large):
    page = visit(large)
    boxes = page.locator("a.node").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().toJSON())"
    )
    assert 10 <= len(boxes) <= 30
    for index, one in enumerate(boxes):
        for other in boxes[:index]:
            assert abs(one["x"] - other["x"]) >= one["width"] or abs(one["y"] - other["y"]) >= one["height"]
    assert page.locator("a.node.faulty").count() == len(boxes) - 1  # all but the one that opens them
    expect(page.locator("a.node").first).to_contain_text(f"{330 - len(boxes)} not drawn")
