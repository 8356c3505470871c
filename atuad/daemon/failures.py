"""Turns whatever went wrong into one line for a client."""

import sqlite3

import structlog

from atuad.errors import AtuadError
from atuad.terminal import plain

# A status must fit in a frame whatever an app puts in its messages.
MAX_LINE_CHARACTERS = 1000

log = structlog.get_logger()


def as_line(text: str) -> str:
    return plain(text[:MAX_LINE_CHARACTERS])[:MAX_LINE_CHARACTERS]


def describe_failure(error: BaseException) -> AtuadError:
    """Our own bugs go to the log in full."""
    if isinstance(error, AtuadError):
        return error
    if isinstance(error, OSError | sqlite3.OperationalError):
        log.error("machine failed", error=str(error))
        return AtuadError(f"the daemon's machine failed: {getattr(error, 'strerror', None) or error}")
    log.error("unexpected error", exc_info=error)
    return AtuadError(f"internal error ({type(error).__name__}: {error}); the daemon's log has the details")
