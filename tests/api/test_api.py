import re
from pathlib import Path

import pytest

from atuad import api
from atuad.demo import build_demo
from tests.api.conftest import EXAMPLE

PAGE = (Path(__file__).parents[2] / "docs" / "api.md").read_text()


def test_the_page_lists_exactly_what_is_exported():
    table = PAGE.partition("## Names")[2].partition("\n## ")[0]
    cells = re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)
    assert sorted(name for cell in cells for name in re.findall(r"`(\w+)", cell)) == sorted(api.__all__)
    assert all(hasattr(api, name) for name in api.__all__)


def test_the_code_on_the_page_is_the_tested_example():
    source = (EXAMPLE / "shop_plugin.py").read_text() + (EXAMPLE / "pyproject.toml").read_text()
    blocks = re.findall(r"```\w+\n(.*?)```", PAGE.partition("## Plugins")[2], re.DOTALL)
    assert len(blocks) == 3
    assert [each for each in blocks if each not in source] == []


def test_run_update_blocks_and_returns_the_result(tmp_path):
    old, new = build_demo()
    options, seen = api.JobOptions(max_actions=5, upgrade=False, compare=False, suite=False), []
    result = api.run_update(str(new), old, out=tmp_path / "run", options=options, on_progress=seen.append)
    assert (result.actions, result.stage, seen[-1].actions) == (5, "done", 5)
    assert api.RunFolder(tmp_path / "run").result() == result


@pytest.mark.parametrize("options", [None, api.JobOptions(strategy="best")])
def test_run_update_raises_a_plain_error_for_bad_input(tmp_path, options):
    with pytest.raises(api.InputError, match="no strategy 'best'" if options else "missing.apk"):
        api.run_update(tmp_path / "missing.apk", out=tmp_path / "run", options=options)
    assert not (tmp_path / "run").exists()
