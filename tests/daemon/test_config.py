import re
from pathlib import Path

import pytest

from atuad.daemon import Config, load_config
from atuad.errors import InputError

EXAMPLE = Path(__file__).parents[2] / "config/atuad.toml"


def test_example_shows_every_key_with_its_default(monkeypatch):
    monkeypatch.delenv("XDG_STATE_HOME", raising=False)
    monkeypatch.delenv("ATUAD_SOCKET", raising=False)
    assert set(re.findall(r"^(?:# )?(\w+) = ", EXAMPLE.read_text(), re.MULTILINE)) == set(
        Config.__struct_fields__
    )
    assert load_config(EXAMPLE) == Config()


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
        (b"[daemon]", "the keys are socket"),
        (b"embedded = 0", ">= 1"),
        (b'key_alias = "a"', "needs keystore"),
        (b"state = 3", "Expected a path"),
        (b'log_format = "xml"', "one of text, json"),
        (b"\nstate = ", "line 2"),
        (b"\n# caf\xe9", "line 2 is not valid text"),
    ],
)
def test_mistake_is_named(tmp_path, content, cause):
    (tmp_path / "atuad.toml").write_bytes(content + b"\n")
    with pytest.raises(InputError, match=cause):
        load_config(tmp_path / "atuad.toml")
