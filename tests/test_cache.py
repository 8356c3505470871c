import multiprocessing
import os
import signal

import pytest

from atuad.cache import CACHE_VARIABLE, cached, content_key, expire
from atuad.errors import ToolError


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "cache"))


def build_once(barrier, builds):
    def build(folder):
        with builds.open("a") as log:
            log.write("built\n")
        (folder / "file").write_bytes(bytes(20_000_000))

    barrier.wait()
    assert (cached("kind", "key", build) / "file").stat().st_size == 20_000_000


def die_while_building():
    def build(folder):
        (folder / "half").touch()
        os.kill(os.getpid(), signal.SIGKILL)

    cached("kind", "key", build)


def run_all(context, target, count, *arguments):
    processes = [context.Process(target=target, args=arguments) for _ in range(count)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    return [process.exitcode for process in processes]


def test_processes_that_start_at_once_build_once(tmp_path):
    context = multiprocessing.get_context("spawn")
    assert run_all(context, build_once, 3, context.Barrier(3), tmp_path / "builds") == [0, 0, 0]
    assert (tmp_path / "builds").read_text() == "built\n"


def test_killed_build_leaves_nothing_in_the_entry():
    assert run_all(multiprocessing.get_context("spawn"), die_while_building, 1) == [-signal.SIGKILL]
    entry = cached("kind", "key", lambda folder: (folder / "whole").touch())
    assert [file.name for file in entry.iterdir()] == ["whole"]


def test_unwritable_cache_names_the_variable(tmp_path):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(ToolError, match=CACHE_VARIABLE):
        cached("kind", "key", print)


def test_key_follows_content_and_not_place(tmp_path):
    for name, text in (("a", "same"), ("b", "same"), ("c", "other")):
        (tmp_path / name).mkdir()
        (tmp_path / name / "file").write_text(text)
    assert content_key(tmp_path / "a") == content_key(tmp_path / "b") != content_key(tmp_path / "c")
    assert content_key("ab", "c") != content_key("a", "bc")


def test_only_entries_that_nobody_has_used_expire():
    entries = {key: cached("kind", key, lambda folder: (folder / "file").touch()) for key in ("old", "used")}
    for entry in entries.values():
        os.utime(entry, (0, 0))
    cached("kind", "used", None)
    assert expire("kind", unused_since=1000) == 1
    assert [key for key, entry in entries.items() if entry.exists()] == ["used"]
