"""Finds an app's Java crashes, native crashes and ANRs in the device's log.

The log is read on demand, not streamed. A stream would deliver a crash at some moment after the action
that caused it, and then the same seed would not give the same trace.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from atuad.device.adb.transport import Transport
from atuad.device.protocol import Crash

# A count, because a start time goes wrong when the device's clock or time zone changes.
READ_COMMAND = (
    "logcat",
    "-d",
    "-b",
    "crash",
    "-b",
    "system",
    "-b",
    "events",
    "-v",
    "threadtime",
    "-T",
    "3000",
)
_LINE = re.compile(
    r"^(\d\d-\d\d [\d:.]+) +(\d+) +\d+ [A-Z] "
    r"(AndroidRuntime|DeviceLimit|DEBUG|libc|ActivityManager|am_anr) *: ?(.*?)\r?$",
    re.MULTILINE,
)
_OPENINGS = {
    "AndroidRuntime": "FATAL EXCEPTION",
    "DEBUG": "*** ***",
    "libc": "Fatal signal",
    "ActivityManager": "ANR in ",
    "am_anr": "[",
    "DeviceLimit": "",
}
_TITLE_CHARACTERS = 200
_SIGNATURE_FRAMES = 3

CrashId = tuple[str, int, str]
"""Tells a crash from all others, however many log entries describe it."""


@dataclass
class _Entry:
    time: str
    pid: int
    tag: str
    lines: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def find(self, pattern: str) -> str:
        found = re.search(pattern, self.text, re.MULTILINE)
        return found[1].strip() if found else ""


class CrashLog:
    def __init__(self, transport: Transport, processes: Collection[str]) -> None:
        self._transport = transport
        self._processes = processes
        self._seen: set[CrashId] = set()

    async def read_new(self, pids: Mapping[int, str]) -> list[Crash]:
        """The app's crashes that no earlier call has returned."""
        crashes = parse_crashes(await self._transport.repeatable_shell(*READ_COMMAND), pids)
        new = [crash for key, crash in crashes.items() if key not in self._seen and self._is_ours(crash)]
        self._seen.update(crashes)
        return new

    def has_crash_of(self, pid: int) -> bool:
        return any(seen_pid == pid for _, seen_pid, _ in self._seen)

    def _is_ours(self, crash: Crash) -> bool:
        # An isolated service runs under its declared process name followed by its class.
        return any(f"{crash.process}:".startswith(f"{process}:") for process in self._processes)


def parse_crashes(log: str, pids: Mapping[int, str]) -> dict[CrashId, Crash]:
    """Every app's crashes. Where two entries describe one, the later and fuller one is kept."""
    crashes: dict[CrashId, Crash] = {}
    limits: dict[int, str] = {}
    for entry in _entries(log):
        match entry.tag:
            case "DeviceLimit":
                limits[entry.pid] = entry.text
            case "AndroidRuntime":
                crashes["java", entry.pid, entry.time] = _java_crash(entry, pids, limits.pop(entry.pid, None))
            case "libc":
                crashes["native", entry.pid, ""] = _native_crash(entry, pids.get(entry.pid, ""))
            case "DEBUG":  # written by another process, about the one that it names
                pid = int(entry.find(r"^pid: (\d+),") or 0)
                crashes["native", pid, ""] = _native_crash(entry, entry.find(r">>> (.+) <<<"))
            case "am_anr":
                if event := re.match(r"\[\d+,(\d+),([^,]+),-?\d+,(.*)\]", entry.text):
                    crashes.setdefault(("anr", int(event[1]), ""), _anr(entry, event[2], event[3]))
            case "ActivityManager":
                anr = _anr(entry, entry.find(r"^ANR in (\S+)"), entry.find(r"^Reason: (.*)"))
                crashes["anr", int(entry.find(r"^PID: (\d+)") or 0), ""] = anr
    return crashes


def unlogged_crash(process: str) -> Crash:
    """For a process that told us of an uncaught exception and ended, with nothing in the log."""
    log = "The app's own crash handler ended the process before Android logged it, or logging is off."
    return Crash("crash", process, "uncaught exception, with no trace in the log", f"unlogged {process}", log)


def _entries(log: str) -> Iterator[_Entry]:
    """The lines of several writers interleave, so they are grouped by pid and tag."""
    entries: list[_Entry] = []
    open_entries: dict[tuple[str, str], _Entry] = {}
    for time, pid, tag, text in _LINE.findall(log):
        if text.startswith(_OPENINGS[tag]):
            entries.append(_Entry(time, int(pid), tag))
            open_entries[pid, tag] = entries[-1]
        entry = open_entries.get((pid, tag))
        # The activity manager goes on to log other things; the lines of one message share their time.
        if entry and (tag != "ActivityManager" or time == entry.time):
            entry.lines.append(text)
    return iter(entries)


def _java_crash(entry: _Entry, pids: Mapping[int, str], limit: str | None) -> Crash:
    trace = [line for line in entry.lines[1:] if not line.startswith("Process: ")]
    causes = [index for index, line in enumerate(trace) if line.startswith("Caused by: ")]
    root_cause = trace[causes[-1] if causes else 0 :] or ["unknown exception"]
    title = root_cause[0].removeprefix("Caused by: ")
    frames = [line.strip() for line in root_cause if line.lstrip().startswith("at ")]
    signature = " ".join([title.partition(":")[0], *_telling_frames(frames)])
    process = entry.find(r"^Process: (.+), PID") or pids.get(entry.pid, "")
    return Crash("crash", process, title[:_TITLE_CHARACTERS], signature, entry.text, limit)


def _telling_frames(frames: list[str]) -> list[str]:
    """The top frame, and the first outside the platform: many faults end in the same platform method."""
    platform = ("at java.", "at android.", "at com.android.", "at dalvik.", "at libcore.", "at jdk.")
    return frames[:1] + [frame for frame in frames if not frame.startswith(platform)][:1]


def _native_crash(entry: _Entry, process: str) -> Crash:
    signal = entry.find(r"signal \d+ \((\w+)\)")
    frames = re.findall(r"#\d+ pc \w+ +(?:\S*/)?(\S+(?: \((?!BuildId)[^+\n]*)?)", entry.text)
    abort = entry.find(r"^Abort message: '(.*)'")
    title = f"native crash: {signal}" + (f": {abort}" if abort else "")
    signature = " ".join([signal, *frames[:_SIGNATURE_FRAMES]])
    return Crash("crash", process, title[:_TITLE_CHARACTERS], signature, entry.text)


def _anr(entry: _Entry, process: str, reason: str) -> Crash:
    title = f"not responding: {reason}"[:_TITLE_CHARACTERS]
    component = re.search(r"[\w.]+/[\w.$]+", reason)
    signature = f"{reason.partition(' ')[0]} {component[0] if component else process}"
    return Crash("anr", process, title, signature, entry.text)
