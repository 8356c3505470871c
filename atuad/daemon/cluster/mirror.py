"""Keeps a copy of a run folder on another machine, such that the copy can always be resumed.

A run folder is valid at every instant, but a copy that takes time could mix two instants. The records at
the top of the folder name files in its subfolders, which are written earlier and never change. So the top
is read at one instant, and the subfolders after it. The receiver stages what it gets, and on a commit
applies it in the order in which a run writes: subfolders, trace, other records, result.
"""

import os
import shutil
import zlib
from collections.abc import Iterator
from pathlib import Path

from atua_client.protocol import is_plain_name
from atuad.daemon.cluster.messages import Commit, Folder, Piece, Pieces
from atuad.errors import DeviceError
from atuad.runfolder.records import RESULT_FILE, TRACE_FILE

MESSAGE_BYTES = 2**20

_Stamp = tuple[int, int, int]


class Sender:
    """Its methods block."""

    def __init__(self, path: Path, folder: Folder) -> None:
        self._path = path
        self._folder: Folder = folder
        self._stamps: dict[str, _Stamp] = {}
        self._sent: dict[str, tuple[int, int]] = {}

    def assume_copied(self) -> None:
        """The other side already has the folder as it is now."""
        for _ in self.changes(self.read_top()):
            pass

    def read_top(self) -> dict[str, bytes]:
        """The records that have changed. Call it where the run cannot append to its trace meanwhile."""
        names = [entry.name for entry in self._path.glob("[!.]*") if entry.is_file()]
        top = {}
        for name in sorted(names, key=_write_order, reverse=True):
            if self._has_changed(name):
                top[name] = (self._path / name).read_bytes()
        return top

    def changes(self, top: dict[str, bytes]) -> Iterator[Pieces | Commit]:
        below = list(self._files_below())
        removed = [name for name in self._stamps.keys() - set(below) if not (self._path / name).exists()]
        for name in removed:
            del self._stamps[name]
            self._sent.pop(name, None)
        pieces: list[Piece] = []
        size = 0
        for piece in self._pieces(top, below):
            if size >= MESSAGE_BYTES:
                yield Pieces(self._folder, tuple(pieces))
                pieces, size = [], 0
            pieces.append(piece)
            size += len(piece.data) + len(piece.path)
        if pieces:
            yield Pieces(self._folder, tuple(pieces))
        if pieces or removed:
            yield Commit(self._folder, tuple(removed))

    def _pieces(self, top: dict[str, bytes], below: list[str]) -> Iterator[Piece]:
        for name, data in top.items():
            size, checksum = self._sent.get(name, (0, 0))
            kept = (
                size
                if name == TRACE_FILE and size <= len(data) and zlib.crc32(data[:size]) == checksum
                else 0
            )
            self._sent[name] = len(data), zlib.crc32(data)
            for start in range(kept, max(len(data), kept + 1), MESSAGE_BYTES):
                yield Piece(name, data[start : start + MESSAGE_BYTES], kept)
        for name in filter(self._has_changed, below):
            with (self._path / name).open("rb") as file:
                yield Piece(name, file.read(MESSAGE_BYTES))
                while data := file.read(MESSAGE_BYTES):
                    yield Piece(name, data)

    def _files_below(self) -> Iterator[str]:
        for parent, children, names in os.walk(self._path):
            children[:] = [child for child in children if not child.startswith(".")]
            if (folder := Path(parent).relative_to(self._path).as_posix()) != ".":
                yield from (f"{folder}/{name}" for name in names if not name.startswith("."))

    def _has_changed(self, name: str) -> bool:
        try:
            found = (self._path / name).stat()
        except FileNotFoundError:
            return False
        before, self._stamps[name] = self._stamps.get(name), (found.st_ino, found.st_size, found.st_mtime_ns)
        return before != self._stamps[name]


class Receiver:
    """Its methods block."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._staging = path.with_name(f".{path.name}.staging")
        self._kept: dict[str, int] = {}

    def take(self, message: Pieces | Commit) -> None:
        if isinstance(message, Commit):
            self._commit(message)
            return
        if not self._kept:
            self.discard_staged()
        for piece in message.pieces:
            staged = self._staging / _inside(piece.path)
            staged.parent.mkdir(parents=True, exist_ok=True)
            self._kept[piece.path] = piece.kept
            with staged.open("ab") as file:
                file.write(piece.data)

    def discard_staged(self) -> None:
        shutil.rmtree(self._staging, ignore_errors=True)

    def _commit(self, commit: Commit) -> None:
        kept, self._kept = self._kept, {}
        if kept and not self._path.exists():
            self._staging.rename(self._path)
            return
        for name in sorted(kept, key=_write_order):
            staged, copy = self._staging / name, self._path / name
            if kept[name]:
                with copy.open("r+b") as file:
                    file.seek(kept[name])
                    file.write(staged.read_bytes())
            else:
                copy.parent.mkdir(parents=True, exist_ok=True)
                staged.replace(copy)
        for name in commit.removed:
            (self._path / _inside(name)).unlink(missing_ok=True)


def _write_order(name: str) -> int:
    """The saved model and the suite speak of the trace's lines, and the result speaks of everything."""
    return 0 if "/" in name else {TRACE_FILE: 1, RESULT_FILE: 3}.get(name, 2)


def _inside(name: str) -> str:
    if not all(map(is_plain_name, name.split("/"))):
        raise DeviceError(f"the worker named a file outside the run folder: {name!r}")
    return name
