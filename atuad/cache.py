"""The on-disk cache: folders that are named by what they were made from, and never change.

An entry is built beside its final place and renamed into it, so a reader sees all of it or none.
A file lock makes a second process wait for the first instead of doing the same work.
An entry's modification time is that of its last use.
"""

import fcntl
import hashlib
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import platformdirs

from atuad.errors import ToolError

CACHE_VARIABLE = "ATUAD_CACHE_DIR"


_may_build = ContextVar("may_build", default=True)


class NotCached(Exception):
    """An entry was asked for inside `without_building`, and is missing."""


@contextmanager
def without_building() -> Iterator[None]:
    """Run code to learn whether the cache holds all that it needs. Nothing is fetched or built."""
    token = _may_build.set(False)
    try:
        yield
    finally:
        _may_build.reset(token)


def cache_root() -> Path:
    chosen = os.environ.get(CACHE_VARIABLE)
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_cache_path("atuad")


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def content_key(*parts: str | bytes | Path) -> str:
    """A name for the given inputs. A path stands for its content; a folder, for all its files."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, Path):
            part = _folder_listing(part) if part.is_dir() else file_sha256(part)
        data = part.encode(errors="surrogatepass") if isinstance(part, str) else part
        digest.update(len(data).to_bytes(8, "big") + data)
    return digest.hexdigest()[:32]


def _folder_listing(folder: Path) -> str:
    files = (path for path in sorted(folder.rglob("*")) if path.is_file() and "__pycache__" not in path.parts)
    return "\n".join(f"{file_sha256(path)} {path.relative_to(folder)}" for path in files)


def entry_path(kind: str, key: str) -> Path:
    """Where an entry lies. It exists only once it is complete."""
    return cache_root() / kind / key


def find(kind: str, key: str) -> Path | None:
    """The entry's folder, if there is one. It then counts as used."""
    entry = entry_path(kind, key)
    with suppress(OSError):  # a cache that cannot be written can still be read
        os.utime(entry)
    return entry if entry.is_dir() else None


def cached(kind: str, key: str, build: Callable[[Path], None]) -> Path:
    """The entry's folder. When it is missing, `build` is first given an empty folder to fill."""
    if found := find(kind, key):
        return found
    entry = entry_path(kind, key)
    if not _may_build.get():
        raise NotCached(f"{kind}/{key}")
    try:
        entry.parent.mkdir(parents=True, exist_ok=True)
        lock = entry.with_name(f".{key}.lock").open("w")
    except OSError as error:
        raise ToolError(
            f"cannot write to the cache {cache_root()}: {error.strerror}; "
            f"set {CACHE_VARIABLE} to a folder that you can write to"
        ) from error
    with lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not entry.is_dir():
            _build_in_place(entry, build)
    return entry


def _build_in_place(entry: Path, build: Callable[[Path], None]) -> None:
    partial = _partial_path(entry)
    shutil.rmtree(partial, ignore_errors=True)  # left by a process that was killed
    partial.mkdir()
    try:
        build(partial)
        partial.rename(entry)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _partial_path(entry: Path) -> Path:
    return entry.with_name(f".{entry.name}.partial")


def expire(kind: str, unused_since: float) -> int:
    """Remove the entries that were last used before that time, and count them.

    Each is renamed first, so that nobody finds half of it. Its empty lock file stays, because another
    process may have it open.
    """
    removed = 0
    for entry in (cache_root() / kind).glob("[!.]*"):
        with suppress(OSError), entry.with_name(f".{entry.name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if entry.stat().st_mtime < unused_since:
                shutil.rmtree(_partial_path(entry), ignore_errors=True)
                shutil.rmtree(entry.rename(_partial_path(entry)))
                removed += 1
    return removed
