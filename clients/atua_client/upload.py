"""Gathers the files of a request, and sends each once however many jobs use it."""

import contextlib
import functools
import io
import os
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

import msgspec

from atua_client import protocol
from atua_client.connection import Connection
from atua_client.errors import RequestError
from atua_client.options import JobOptions

_NAME_CHARACTERS = 200


class Parcel:
    """Each `add_` method gives the places of its files in `uploads`."""

    def __init__(self, cleanup: contextlib.ExitStack) -> None:
        self.notes: list[str] = []
        """For the user: which files were found and added without being named."""
        self._cleanup = cleanup
        self._places: dict[Path | bytes, int] = {}
        self._files: list[tuple[protocol.Upload, Callable[[], IO[bytes]]]] = []

    @property
    def uploads(self) -> tuple[protocol.Upload, ...]:
        return tuple(upload for upload, _ in self._files)

    def add_path(self, path: Path, name: str | None = None) -> int:
        """A folder of splits travels as an archive. No file stays open: a batch can have thousands."""
        with _reading(path):
            if (real := Path(os.path.realpath(path))) not in self._places:
                file = self._archive_splits(path) if path.is_dir() else path
                if file.exists() and not file.is_file():
                    raise RequestError(f"{path} is not a regular file")
                with file.open("rb") as content:
                    size = content.seek(0, os.SEEK_END)
                upload = protocol.Upload(label(name or path.absolute().name), size)
                self._add(real, upload, lambda: file.open("rb"))
        return self._places[real]

    def add_content(self, data: bytes, name: str) -> int:
        if data not in self._places:
            self._add(data, protocol.Upload(name, len(data)), functools.partial(io.BytesIO, data))
        return self._places[data]

    def add_options(self, options: JobOptions) -> tuple[JobOptions, dict[protocol.Role, int]]:
        """The options without the files in them, and the places of those."""
        places = {}
        for role in protocol.OPTION_ROLES:
            if (value := getattr(options, role)) is not None:
                data = value if isinstance(value, bytes) else msgspec.json.encode(value)
                places[role] = self.add_content(data, role)
        return msgspec.structs.replace(options, **dict.fromkeys(protocol.OPTION_ROLES)), places

    def send(self, connection: Connection) -> None:
        for upload, open_content in self._files:
            with _reading(upload.name), open_content() as content:
                while left := upload.size - content.tell():
                    if not (data := content.read(min(left, protocol.CHUNK_BYTES))):
                        raise RequestError(f"{upload.name} shrank while it was being sent")
                    connection.send(protocol.Chunk(data))

    def _add(self, key: Path | bytes, upload: protocol.Upload, opener: Callable[[], IO[bytes]]) -> None:
        if len(self._files) == protocol.MAX_FILES:
            raise RequestError(f"a batch can have at most {protocol.MAX_FILES:,} files")
        self._places[key] = len(self._files)
        self._files.append((upload, opener))

    def _archive_splits(self, folder: Path) -> Path:
        splits = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".apk")
        if not splits:
            raise RequestError(f"the folder {folder} holds no APK")
        out = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory())) / "splits.apks"
        with zipfile.ZipFile(out, "w", strict_timestamps=False) as archive:
            for split in splits:
                archive.write(split, label(split.name))
        return out


def label(name: str) -> str:
    """A file's name as text that the protocol can carry."""
    return os.fsencode(name).decode(errors="replace")[-_NAME_CHARACTERS:] or "/"


@contextlib.contextmanager
def _reading(name: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RequestError(f"cannot read {name}: {error.strerror}") from error
