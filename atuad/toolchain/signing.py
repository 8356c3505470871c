"""Aligns and signs APKs with apksig."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from atuad.cache import cached
from atuad.toolchain.jvm import JAVA_HOME, run_tool, run_toolchain_program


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


def sign_apks(jobs: Sequence[tuple[Path, Path]], key: SigningKey) -> None:
    """For each (source, destination), write an aligned copy that is signed with `key` alone."""
    secrets = f"{key.store_password}\n{key.key_password or key.store_password}\n"  # kept off the command line
    paths = [path for job in jobs for path in job]
    run_toolchain_program("signing", "Sign", key.keystore, key.alias, *paths, stdin=secrets.encode())
