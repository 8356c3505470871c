"""The daemon's own copies of the files of unfinished jobs.

A file is named by its content, so an APK that is the new version of one job and the base of the next is
stored once. A file with secrets gets a random name, since a hash would let them be guessed.
"""

import hashlib
import os
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import msgspec

from atua_client.manual import ManualInputs
from atuad.errors import InputError


@dataclass(frozen=True)
class InputFile:
    path: Path
    name: str
    """What the client calls it."""


class Incoming:
    """A file that is being received. Its methods block."""

    def __init__(self, folder: Path, name: str, *, secret: bool) -> None:
        token = secrets.token_hex(16)
        self.file = InputFile(folder / f"incoming-{token}", name)
        self._secret_key = f"secret-{token}" if secret else None
        self._digest = hashlib.sha256()

    @property
    def key(self) -> str:
        """Its name once it is accepted."""
        return self._secret_key or self._digest.hexdigest()

    def append(self, data: bytes, *, last: bool) -> None:
        self._digest.update(data)
        with open(self.file.path, "ab", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.write(data)
            if last:
                file.flush()
                os.fsync(file.fileno())

    def discard(self) -> None:
        self.file.path.unlink(missing_ok=True)


def read_manual_inputs(path: Path) -> ManualInputs:
    try:
        return msgspec.json.decode(path.read_bytes(), type=ManualInputs)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"the manual inputs are malformed: {error}") from None


def with_client_names(text: str, files: Iterable[InputFile]) -> str:
    """The client knows an input by its own name, and not by the path of our copy."""
    for file in files:
        text = text.replace(str(file.path), file.name)
    return text
