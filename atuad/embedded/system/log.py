"""The buffers that logcat reads."""

import heapq
import itertools
from collections import deque
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

import trio

from atuad.embedded.system.clock import Clock

BUFFERS = ("main", "system", "crash", "events", "radio")
PRIORITIES = "VDIWEF"
SYSTEM_PID = 500
_LINES_PER_BUFFER = 5000
_MOST_LINE_CHARACTERS = 4000


@dataclass(frozen=True, order=True)
class LogLine:
    number: int
    time: datetime
    pid: int
    priority: str
    tag: str
    text: str


class Log:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._buffers = {name: deque[LogLine](maxlen=_LINES_PER_BUFFER) for name in BUFFERS}
        self._numbers = itertools.count(1)
        self._grown = trio.Event()

    def write(self, buffer: str, priority: str, tag: str, text: str, pid: int = SYSTEM_PID) -> None:
        now, tag = self._clock.now(), tag.replace("\n", " ")
        for line in text.rstrip("\n").split("\n"):
            entry = LogLine(next(self._numbers), now, pid, priority, tag, line[:_MOST_LINE_CHARACTERS])
            self._buffers[buffer].append(entry)
        self._grown.set()
        self._grown = trio.Event()

    def read(self, buffers: Collection[str], after: int = 0) -> list[LogLine]:
        """The lines whose number is above `after`, oldest first."""
        newest_first = (reversed(self._buffers[name]) for name in set(buffers))
        merged = heapq.merge(*newest_first, reverse=True)
        return list(itertools.takewhile(lambda line: line.number > after, merged))[::-1]

    def clear(self, buffers: Collection[str]) -> None:
        for name in buffers:
            self._buffers[name].clear()

    async def wait_for_more(self) -> None:
        await self._grown.wait()
