"""The client's side of moving files: a job's inputs up, its run folder down."""

import contextlib
import io
import os
import secrets
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from atua_client import protocol
from atua_client.connection import Connection
from atua_client.errors import ProtocolError, RequestError


@dataclass(frozen=True)
class Source:
    """An announced upload and its content."""

    upload: protocol.Upload
    content: IO[bytes]

    def send(self, connection: Connection) -> None:
        left = self.upload.size
        while left:
            data = self.content.read(min(left, protocol.CHUNK_BYTES))
            if not data:
                raise RequestError(f"{self.upload.name} shrank while it was being sent")
            connection.send(protocol.Chunk(data))
            left -= len(data)


def bytes_source(role: protocol.Role, content: bytes) -> Source:
    return Source(protocol.Upload(role, f"{role}.txt", len(content)), io.BytesIO(content))


@contextlib.contextmanager
def open_app_source(role: protocol.Role, path: Path) -> Iterator[Source]:
    """An APK or an archive of splits as it is. A folder of splits travels as an archive."""
    name = os.fsencode(path.absolute().name).decode(errors="replace")
    with contextlib.ExitStack() as stack:
        content: IO[bytes]
        try:
            if path.is_dir():
                content = stack.enter_context(tempfile.TemporaryFile())
                _archive_splits(path, content)
                name += ".apks"
            elif path.exists() and not path.is_file():
                raise RequestError(f"{path} is not a regular file")
            else:
                content = stack.enter_context(path.open("rb"))
            size = content.seek(0, os.SEEK_END)
            content.seek(0)
        except OSError as error:
            raise RequestError(f"cannot read {path}: {error.strerror}") from error
        yield Source(protocol.Upload(role, name, size), content)


def _archive_splits(folder: Path, out: IO[bytes]) -> None:
    splits = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".apk")
    if not splits:
        raise RequestError(f"the folder {folder} holds no APK")
    with zipfile.ZipFile(out, "w", strict_timestamps=False) as archive:
        for split in splits:
            archive.write(split, split.name)


def receive_folder(connection: Connection, out: Path) -> None:
    """Fill `out`, which must be missing or empty. A transfer that fails leaves nothing in it."""
    try:
        if out.exists() and (not out.is_dir() or any(out.iterdir())):
            raise RequestError(f"{out} is already in use; name a new or empty folder")
        # Staged inside `out`, not beside it: `out` may be a mount point or the working directory.
        staging = out / f".partial-{secrets.token_hex(4)}"
        files = connection.receive_until_end(protocol.File)
        try:
            _receive_files(connection, files, staging)
            for entry in list(staging.glob("*")):
                entry.rename(out / entry.name)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise RequestError(f"cannot write to {out}: {error.strerror}") from error


def _receive_files(connection: Connection, files: Iterable[protocol.File], folder: Path) -> None:
    for file in files:
        if not all(map(protocol.is_plain_name, file.path.split("/"))):
            raise ProtocolError(f"the daemon sent a path outside the run folder: {file.path!r}")
        path = folder / file.path
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as copy:
            while copy.tell() < file.size:
                copy.write(connection.receive(protocol.Chunk).data)
