"""Reads a file that a user named."""

from pathlib import Path


def read_limited(path: Path, limit: int, called: str) -> bytes:
    """Raises ValueError, with `called` for the file. It may be a pipe, so its size is not asked for."""
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise ValueError(f"cannot read {called}: {error.strerror}") from error
    if len(content) > limit:
        raise ValueError(f"{called} is larger than {limit >> 20} MiB")
    return content
