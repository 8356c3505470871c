"""Receives a folder from the daemon."""

import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from atua_client import protocol
from atua_client.connection import Connection
from atua_client.errors import ProtocolError, RequestError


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
