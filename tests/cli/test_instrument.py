import json
import subprocess
import sys
import zipfile

import pytest

from atuad.apk import load_app
from atuad.coverage import ProbeMap
from tests.apps import fixture_apk
from tests.instrument.builders import assemble, smali, with_entries


def atuad_instrument(*arguments, cwd):
    command = [sys.executable, "-m", "atuad", "instrument", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd)


@pytest.fixture
def new(tmp_path):
    """The fixture app with one more class."""
    return with_entries(
        fixture_apk("probes"), tmp_path / "new.apk", {"classes2.dex": assemble(smali("Third"))}
    )


def test_the_update_is_probed_and_its_map_is_written_beside_it(new, tmp_path):
    done = atuad_instrument(
        new, "--base", fixture_apk("probes"), "--out", "a b/probed.apk", "--json", cwd=tmp_path
    )
    summary = json.loads(done.stdout)
    assert (summary["apks"], summary["probe_map"]) == (["a b/probed.apk"], "a b/probed.probes.json")
    assert (summary["methods"], summary["instructions"], summary["block_probes"]) == (2, 4, 3)
    assert ProbeMap.load(tmp_path / summary["probe_map"]).build == summary["build"]
    assert "Latuad/runtime/Probes;" in load_app(tmp_path / "a b/probed.apk").code.classes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["new.apk", "--out", "./new.apk"], "is an input and would be lost"),
        (["new.apk", "--out", "."], "is a folder"),
        (["app.aab", "--out", "probed.apk"], "bundletool refuses"),
    ],
)
def test_a_mistake_gives_one_line_and_changes_nothing(new, tmp_path, arguments, message):
    with zipfile.ZipFile(tmp_path / "app.aab", "w") as bundle:
        bundle.writestr("BundleConfig.pb", b"")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = atuad_instrument(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
