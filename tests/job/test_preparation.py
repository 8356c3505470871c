import os
import shutil
import subprocess
import sys

import pytest

from atua_client.options import JobOptions
from atuad.cache import file_sha256
from atuad.demo import PACKAGE, build_demo
from atuad.errors import InputError
from atuad.job import prepare
from atuad.job.preparation import Request

PREPARE_AGAIN = """
import pathlib, sys, trio
from atua_client.options import JobOptions
from atuad.job import prepare, preparation

preparation.run_bounded = None  # no child may be needed
print(trio.run(prepare, *map(pathlib.Path, sys.argv[1:]), JobOptions(seed=9)).folder)
assert not {"androguard", "atuad.apk"} & set(sys.modules)
"""


async def test_an_update_is_prepared_once_for_its_content(tmp_path):
    old, new = build_demo()
    prepared = await prepare(new, old, JobOptions())
    assert prepared.has_targets
    assert prepared.app.processes[0] == PACKAGE
    assert prepared.summary.literals
    assert file_sha256(prepared.folder / prepared.summary.base.apks[0]) == file_sha256(old)

    copy = shutil.copy(new, tmp_path / "another name.apk")
    again = subprocess.check_output([sys.executable, "-c", PREPARE_AGAIN, copy, old], text=True)  # noqa: ASYNC221
    assert again.strip() == str(prepared.folder)


def test_all_that_shapes_the_result_is_in_its_key(tmp_path):
    a, b = tmp_path / "a.apk", tmp_path / "b.apk"
    a.write_text("a")
    b.write_text("b")
    choices = [
        {"all_methods": True},
        {"diff_mode": "opcodes"},
        {"code_packages": ("x",)},
        {"mapping": b"m"},
        {"base_mapping": b"m"},
    ]
    requests = [Request(a, b, JobOptions(**choice), None) for choice in choices]
    requests += [
        Request(new, base, JobOptions(), None) for new, base in [(a, b), (b, a), (a, None), (tmp_path, b)]
    ]
    assert len({request.cache_key() for request in requests}) == len(requests)


async def test_a_pipe_is_refused_and_not_read(tmp_path):
    os.mkfifo(tmp_path / "pipe.apk")
    with pytest.raises(InputError, match=r"pipe\.apk"):
        await prepare(tmp_path / "pipe.apk", None, JobOptions())
