"""How long the report of a large run takes to write, and to open in headless Chromium.

    python -m tests.bench.report_speed [--actions 10000] [RUN_DIR]

Without a folder it makes one up, with 330 windows and 3,000 target methods.
"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path
from typing import Annotated

import typer
from playwright.sync_api import sync_playwright

from atuad.report import REPORT_FILE, write_reports
from tests.report.folders import large_run

OPENINGS = 5
UNTIL_PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"


def main(run_dir: Annotated[Path | None, typer.Argument()] = None, actions: int = 10_000):
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        run_dir = run_dir or large_run(Path(scratch, "run"), actions)
        started = time.perf_counter()
        write_reports(run_dir)
        report = (run_dir / REPORT_FILE).resolve()
        print(f"written in {time.perf_counter() - started:.2f} s; {report.stat().st_size / 1e6:.1f} MB")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        millis = []
        for _ in range(OPENINGS):
            page = browser.new_page()
            page.goto(report.as_uri())
            millis.append(page.evaluate(UNTIL_PAINTED))
            elements = page.evaluate("document.querySelectorAll('*').length")
            page.close()
        print(f"loaded and painted in {statistics.median(millis) / 1000:.2f} s; {elements:,} elements")


if __name__ == "__main__":
    typer.run(main)
