"""Aligns and signs APKs with apksig."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from atuad.cache import cached
from atuad.errors import InputError
from atuad.toolchain.android import MIN_API_LEVEL
from atuad.toolchain.jvm import JAVA_HOME, RunJava, run_java, run_tool, run_toolchain_program

STORE_PASSWORD_VARIABLE = "ATUAD_KEYSTORE_PASSWORD"
KEY_PASSWORD_VARIABLE = "ATUAD_KEY_PASSWORD"

# By the word with which Sign.java names each.
_FAULTS = {
    "format": "{keystore!r} is not a PKCS12 or JKS keystore, or it is damaged",
    "store-password": f"{STORE_PASSWORD_VARIABLE} is not the password of the keystore {{keystore!r}}",
    "key-password": f"the key {{details!r}} has another password; set {KEY_PASSWORD_VARIABLE} to it",
    "no-keys": "the keystore {keystore!r} holds no private key",
    "several-keys": "the keystore {keystore!r} holds several keys ({details}); choose one with --key-alias",
    "alias": "the keystore {keystore!r} has no key {alias!r}; its keys are: {details}",
    "algorithm": "Android takes RSA, EC and DSA keys, and the key in {keystore!r} is {details}",
    "apk": "the APK is damaged and cannot be signed: {details}",
}


@dataclass(frozen=True)
class SigningKey:
    keystore: Path
    store_password: str = field(repr=False)
    alias: str = ""
    """Empty when the keystore holds one key."""
    key_password: str = field(default="", repr=False)
    """Empty when it is the keystore's password."""


def default_key() -> SigningKey:
    """A key made once per cache, so that every version we sign can be installed over every other."""
    password, alias = "atuad-test", "atuad"

    def generate(folder: Path) -> None:
        options = ["-genkeypair", "-keyalg", "RSA", "-keysize", "2048", "-validity", "36500", "-alias", alias]
        options += [
            "-dname",
            "CN=atuad test key",
            "-storepass",
            password,
            "-keystore",
            str(folder / "key.p12"),
        ]
        run_tool("making a signing key", [JAVA_HOME / "bin" / "keytool", *options])

    return SigningKey(cached("keys", "default", generate) / "key.p12", password, alias)


def user_key(keystore: Path | None, alias: str | None = None) -> SigningKey | None:
    """The key that --keystore and --key-alias name, if any, tried at once so that a mistake costs no work.

    Passwords come from the environment: a command line shows in the process list and in CI logs.
    """
    if keystore is None:
        if alias:
            raise InputError("--key-alias needs --keystore")
        return None
    if not keystore.is_file() or not os.access(keystore, os.R_OK):
        cause = "it is not a readable file" if keystore.exists() else "there is no such file"
        raise InputError(f"cannot read the keystore {str(keystore)!r}: {cause}")
    if STORE_PASSWORD_VARIABLE not in os.environ:
        raise InputError(f"set {STORE_PASSWORD_VARIABLE} to the password of the keystore {str(keystore)!r}")
    key_password = os.environ.get(KEY_PASSWORD_VARIABLE, "")
    key = SigningKey(keystore.absolute(), os.environ[STORE_PASSWORD_VARIABLE], alias or "", key_password)
    sign_apks([], key)
    return key


def sign_apks(
    jobs: Sequence[tuple[Path, Path]],
    key: SigningKey,
    *,
    min_api: int = MIN_API_LEVEL,
    run: RunJava = run_java,
) -> None:
    """For each (source, destination), write an aligned copy that is signed with `key` alone.

    `min_api` is the oldest Android that the app's manifest claims, which decides the signature schemes.
    """
    secrets = os.fsencode(f"{key.store_password}\0{key.key_password or key.store_password}")
    paths = [path for job in jobs for path in job]
    refusal = run_toolchain_program(
        "signing", "Sign", key.keystore, key.alias, str(min_api), *paths, stdin=secrets, run=run
    )
    fault, _, details = refusal.partition(" ")
    if refusal:
        details = "".join(char if char.isprintable() else "?" for char in details)
        raise InputError(_FAULTS[fault].format(keystore=str(key.keystore), alias=key.alias, details=details))
