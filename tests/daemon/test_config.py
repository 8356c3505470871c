import re
from pathlib import Path

import pytest

from atuad.daemon import Config, load_config
from atuad.daemon.config import AdbSource, ClusterTls, Emulators
from atuad.errors import InputError

EXAMPLE = Path(__file__).parents[2] / "config/atuad.toml"


def test_example_shows_every_key_with_its_default(monkeypatch):
    monkeypatch.delenv("XDG_STATE_HOME", raising=False)
    monkeypatch.delenv("ATUAD_SOCKET", raising=False)
    shown = set(re.findall(r"^(?:# )?\[*(\w+)(?: = |\])", EXAMPLE.read_text(), re.MULTILINE))
    assert shown == {
        key for table in (Config, Emulators, AdbSource, ClusterTls) for key in table.__struct_fields__
    }
    assert load_config(EXAMPLE) == Config()


def test_example_is_valid_with_every_line_switched_on(tmp_path):
    text = re.sub(r"^# (\w+ = |\[)", r"\1", EXAMPLE.read_text(), flags=re.MULTILINE)
    (tmp_path / "atuad.toml").write_text(text)
    config = load_config(tmp_path / "atuad.toml")
    assert (config.emulators[0].count, config.cluster_tls.key.parent) == (2, tmp_path / "tls")


def test_there_is_one_embedded_device_unless_there_are_others():
    counts = [
        load_config(None, **flags).embedded_count
        for flags in ({}, {"cluster": "h:1"}, {"cluster": "h:1", "embedded": 2})
    ]
    assert counts == [1, 0, 2]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_flags_override_the_file_and_paths_start_from_it(tmp_path, encoding):
    file = tmp_path / "atuad.toml"
    file.write_bytes('state = "état"\r\nembedded = 2\r\n'.encode(encoding))
    config = load_config(file, embedded=3)
    assert (config.state, config.embedded) == (tmp_path / "état", 3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"embeded = 2", "did you mean 'embedded'"),
        (b"[daemon]", "the keys are format, socket"),
        (b"embedded = 0", "no devices"),
        (b"embedded = 65", "embedded: expected `int` <= 64"),
        (b'[[emulators]]\navd = "a"\ncont = 2', "in ..emulators.., unknown key 'cont'; did you mean 'count'"),
        (b"[[emulators]]", "'avd' is missing"),
        (b'[emulators]\navd = "a"', "a table headed"),
        (b"[[adb_servers]]\nembedded = 1", "belongs at the top"),
        (b'[[adb_servers]]\naddress = "lab"', "expected HOST:PORT"),
        (b"[[adb_servers]]\n[[adb_servers]]", "listed twice"),
        (b'cluster = "http://lab"', "expected tcp://HOST:PORT"),
        (b'key_alias = "a"', "needs keystore"),
        (b"state = 3", "expected a path"),
        (b'log_format = "xml"', "one of text, json"),
        (b"\nstate = ", "line 2"),
        (b"\n# caf\xe9", "line 2 is not valid text"),
    ],
)
def test_mistake_is_named(tmp_path, content, cause):
    (tmp_path / "atuad.toml").write_bytes(content + b"\n")
    with pytest.raises(InputError, match=cause):
        load_config(tmp_path / "atuad.toml")
