"""The user's own keystore."""

import pytest

from atuad.cache import cached
from atuad.errors import InputError
from atuad.toolchain.jvm import JAVA_HOME, run_tool
from atuad.toolchain.signing import KEY_PASSWORD_VARIABLE, STORE_PASSWORD_VARIABLE, user_key
from tests.instrument.builders import instrument_all, probes_app
from tests.instrument.judges import needs_judges, signers

STORE_PASSWORD, KEY_PASSWORD = "store $ecret", "key-secret"


@pytest.fixture
def keystore(monkeypatch):
    """A JKS file with the keys `release`, which has a password of its own, and `debug`."""

    def generate(folder):
        for alias, password in (("release", KEY_PASSWORD), ("debug", STORE_PASSWORD)):
            key = ["-alias", alias, "-keypass", password, "-keyalg", "EC", "-dname", f"CN={alias}"]
            store = ["-keystore", folder / "team.jks", "-storetype", "JKS", "-storepass", STORE_PASSWORD]
            run_tool("making a key", [JAVA_HOME / "bin" / "keytool", "-genkeypair", *key, *store])

    monkeypatch.setenv(STORE_PASSWORD_VARIABLE, STORE_PASSWORD)
    monkeypatch.delenv(KEY_PASSWORD_VARIABLE, raising=False)
    return cached("test-keys", "team", generate) / "team.jks"


@needs_judges
def test_an_app_that_checks_its_signature_can_be_signed_with_the_users_key(keystore, monkeypatch, tmp_path):
    monkeypatch.setenv(KEY_PASSWORD_VARIABLE, KEY_PASSWORD)
    key = user_key(keystore, "release")
    app = probes_app(tmp_path)
    ours, theirs = instrument_all(app), instrument_all(app, key=key)
    assert (signers(ours.apks[0])[0], signers(theirs.apks[0])[0]) == ("CN=atuad test key", "CN=release")
    assert theirs.probes == ours.probes
    assert "ecret" not in repr(key)


def test_a_key_with_the_keystores_password_needs_no_second_variable(keystore):
    assert user_key(keystore, "debug").alias == "debug"


@pytest.mark.parametrize(
    ("alias", "password", "message"),
    [
        (None, STORE_PASSWORD, r"several keys \(debug, release\); choose one with --key-alias"),
        ("upload", STORE_PASSWORD, "has no key 'upload'; its keys are: debug, release"),
        ("release", STORE_PASSWORD, "'release' has another password; set ATUAD_KEY_PASSWORD"),
        ("debug", "wrong $ecret", "ATUAD_KEYSTORE_PASSWORD is not the password"),
        ("debug", None, "set ATUAD_KEYSTORE_PASSWORD"),
    ],
)
def test_a_wrong_alias_or_password_is_named_and_no_secret_is(keystore, monkeypatch, alias, password, message):
    monkeypatch.delenv(STORE_PASSWORD_VARIABLE)
    if password:
        monkeypatch.setenv(STORE_PASSWORD_VARIABLE, password)
    with pytest.raises(InputError, match=message) as raised:
        user_key(keystore, alias)
    assert "ecret" not in str(raised.value)


def test_a_missing_or_damaged_keystore_is_named(keystore, tmp_path):
    copy = tmp_path / "team.jks"
    with pytest.raises(InputError, match="there is no such file"):
        user_key(copy)
    copy.write_bytes(keystore.read_bytes()[:200])
    with pytest.raises(InputError, match="is not a PKCS12 or JKS keystore, or it is damaged"):
        user_key(copy)


def test_an_alias_without_a_keystore_is_a_mistake():
    assert user_key(None) is None
    with pytest.raises(InputError, match="--key-alias needs --keystore"):
        user_key(None, "release")
