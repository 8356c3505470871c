"""Reads which app and version each file of a batch is, in a bounded child process."""

from collections.abc import Sequence
from pathlib import Path

import msgspec
import trio

from atua_client.status import Release
from atuad.errors import AtuadError
from atuad.job.bounded import Bounds, memory_limit_mb, run_bounded

WORKER_MODULE = "atuad.daemon.identify_worker"
START_LIMIT_SECONDS = 300
READ_LIMIT_SECONDS = 60

# Apart from the limit on preparations: a client is waiting, and one of those can take half an hour.
_readers = trio.CapacityLimiter(2)


class Identity(msgspec.Struct, frozen=True):
    package: str
    version: Release


def stage_of(path: Path) -> str:
    return f"reading {path}"


async def identify_apps(paths: Sequence[Path]) -> dict[Path, Identity | str]:
    """Each file's identity, or why it has none.

    One child reads them all, since starting it costs more than a manifest does. If a file hangs or kills
    the child, that file is blamed and a new child reads the others.
    """
    left = {stage_of(path): path for path in paths}
    found: dict[Path, Identity | str] = {}
    while left:
        begun: list[str] = []
        limits = {"starting": START_LIMIT_SECONDS} | dict.fromkeys(left, READ_LIMIT_SECONDS)
        try:
            answer = await run_bounded(
                WORKER_MODULE,
                msgspec.msgpack.encode([bytes(path) for path in left.values()]),
                Bounds(memory_limit_mb(), limits),
                subject="to find its version",
                on_stage=begun.append,
                limiter=_readers,
            )
        except AtuadError as error:
            if not begun:
                raise
            found[left.pop(begun[-1])] = str(error)
        else:
            identities = msgspec.json.decode(answer, type=list[Identity | str])
            return found | dict(zip(left.values(), identities, strict=True))
    return found
