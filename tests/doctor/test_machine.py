import hashlib
import json
import os
import subprocess
import sys

import pytest

from atuad.cache import CACHE_VARIABLE
from atuad.doctor import machine, stock
from atuad.embedded import sandbox
from atuad.toolchain.artifacts import REPOSITORIES_VARIABLE, pinned_groups
from tests.toolchain.test_artifacts import CONTENT, repository, thing  # noqa: F401 (a fixture)


def doctor(*options, **variables):
    command = [sys.executable, "-m", "atuad", "doctor", "--json", *options]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables, timeout=300)
    return done.returncode, {check["name"]: check for check in json.loads(done.stdout)["checks"]}


@pytest.mark.usefixtures("repository")
def test_an_empty_cache_is_pending_and_stays_empty(tmp_path):
    status, checks = doctor()
    assert (status, list(tmp_path.iterdir())) == (0, [])
    assert {checks[name]["status"] for name in ("platform", "Java", "cache", "adb", "u2.jar")} == {"ok"}
    awaited = [f"library {group}" for group in pinned_groups()] + ["instrumenter", "demo app"]
    assert {checks[name]["status"] for name in awaited} == {"pending"}


@pytest.mark.usefixtures("repository")
def test_a_failed_fetch_and_a_broken_adb_are_named_with_status_3():
    status, checks = doctor("--fetch", ADBUTILS_ADB_PATH="/bin/false")
    assert status == 3
    assert [name for name, check in checks.items() if check["status"] == "failed"] == [
        "adb",
        "library compiler",
    ]
    assert REPOSITORIES_VARIABLE in checks["library compiler"]["detail"]


@pytest.mark.usefixtures("repository")
@pytest.mark.parametrize("harm", [lambda jar: jar.write_bytes(b"other"), lambda jar: jar.unlink()])
def test_a_damaged_library_is_found_and_only_fetch_mends_it(harm):
    harm(thing().fetch())
    check = stock.check_group("things", [thing()], fetch=False)
    assert (check.status, "org.example:thing:1.0" in check.detail) == ("failed", True)
    assert stock.check_group("things", [thing()], fetch=True).status == "ok"
    assert hashlib.sha256(thing().path.read_bytes()).hexdigest() == thing(CONTENT).sha256


def test_a_cache_that_is_a_file_fails(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "file" / "cache"))
    check = next(check for check in machine.check_machine(fetch=False) if check.name == "cache")
    assert (check.status, CACHE_VARIABLE in check.remedy) == ("failed", True)


@pytest.mark.parametrize(
    ("broken", "chosen", "statuses"),
    [
        ({"bubblewrap"}, "", ["warning", "ok"]),
        ({"bubblewrap"}, "bubblewrap", ["failed", "ok"]),
        ({"bubblewrap", "landlock"}, "", ["failed", "failed"]),
    ],
)
def test_one_usable_sandbox_is_enough(monkeypatch, broken, chosen, statuses):
    monkeypatch.setenv(sandbox.SANDBOX_VARIABLE, chosen)
    for module in (sandbox, machine):
        monkeypatch.setattr(module, "why_unusable", lambda name: "denied" if name in broken else None)
    assert [check.status for check in machine._check_sandboxes()] == statuses
