"""The daemon's log, on stderr."""

import contextlib
import sys

import structlog
from structlog.typing import EventDict, Processor

from atuad.daemon.config import LogFormat, LogLevel


def configure_logs(log_format: LogFormat, level: LogLevel) -> None:
    processors: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        _without_empty_fields,
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
    ]
    if log_format == "json":
        processors += [structlog.processors.format_exc_info, structlog.processors.JSONRenderer()]
    else:
        # Values come from apps and clients: repr keeps their escape codes from reaching a terminal.
        renderer = structlog.dev.ConsoleRenderer(
            colors=sys.stderr.isatty(),
            repr_native_str=True,
            exception_formatter=structlog.dev.plain_traceback,
        )
        processors.append(renderer)
    structlog.configure(
        processors=processors,
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=lambda *_: _Stderr(),
    )


def _without_empty_fields(_logger: object, _level: str, event: EventDict) -> EventDict:
    return {key: value for key, value in event.items() if value is not None}


class _Stderr:
    """A log on a full disk, or one whose reader has gone, must not end the night's work."""

    def info(self, line: str) -> None:
        with contextlib.suppress(OSError):
            sys.stderr.write(f"{line}\n")
            sys.stderr.flush()

    debug = warning = error = info
