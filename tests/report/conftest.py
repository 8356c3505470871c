import os
import shutil

import pytest

from atuad.report import write_reports
from tests.report import folders


def require_program(name):
    """CI must not pass for want of a tool."""
    found = shutil.which(name)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


@pytest.fixture(scope="session")
def regression(tmp_path_factory):
    path = folders.regression_run(tmp_path_factory.mktemp("regression") / "run")
    write_reports(path)
    return path


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    path = folders.hostile_run(tmp_path_factory.mktemp("hostile") / "run")
    write_reports(path)
    return path


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = require_program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, timeout=300_000)
