"""The `logcat` command."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime

from atuad.embedded.shell.command import Command, CommandError, Terminal, split_options
from atuad.embedded.system.device import Device
from atuad.embedded.system.log import BUFFERS, PRIORITIES, LogLine

_FORMATS = {
    "threadtime": "{time} {line.pid:5} {line.pid:5} {line.priority} {line.tag:8}: {line.text}",
    "time": "{time} {line.priority}/{line.tag:8}({line.pid:5}): {line.text}",
    "brief": "{line.priority}/{line.tag:8}({line.pid:5}): {line.text}",
    "raw": "{line.text}",
}
_DEFAULT_BUFFERS = ("main", "system", "crash")


async def _logcat(device: Device, arguments: list[str], terminal: Terminal) -> None:
    options, filters = split_options(arguments, ["-b", "-v", "-t", "-T", "--pid"])
    buffers = _buffers(options.get("-b", ()))
    if "-c" in options:
        device.log.clear(buffers)
        return
    layout = next(
        (_FORMATS[name] for name in options.get("-v", ()) if name in _FORMATS), _FORMATS["threadtime"]
    )
    wanted = _filter([*(["*:S"] if "-s" in options else []), *filters], options)
    lines = device.log.read(buffers)
    seen = lines[-1].number if lines else 0
    for start in options.get("-t", []) + options.get("-T", []):
        lines = (
            lines[-int(start) :] if start.isdigit() else [line for line in lines if _is_after(line, start)]
        )
    while True:
        await terminal.print(*(layout.format(time=_stamp(line), line=line) for line in filter(wanted, lines)))
        if "-d" in options or "-t" in options:
            return
        while not (lines := device.log.read(buffers, after=seen)):
            await device.log.wait_for_more()
        seen = lines[-1].number


def _buffers(values: Sequence[str]) -> list[str]:
    buffers: list[str] = []
    for name in ",".join(values or ["default"]).split(","):
        if name not in (*BUFFERS, "all", "default"):
            raise CommandError(f"logcat: Unknown -b buffer '{name}'.")
        buffers += {"all": BUFFERS, "default": _DEFAULT_BUFFERS}.get(name, [name])
    return buffers


def _filter(specifications: Sequence[str], options: Mapping[str, list[str]]) -> Callable[[LogLine], bool]:
    """Each specification is TAG or TAG:PRIORITY. Priority S is silence."""
    pairs = (word.partition(":") for specification in specifications for word in specification.split())
    lowest = {tag: f"{PRIORITIES}S".index(priority.upper() or "V") for tag, _, priority in pairs}
    pids = set(map(int, options.get("--pid", ())))
    return lambda line: (
        PRIORITIES.index(line.priority) >= lowest.get(line.tag, lowest.get("*", 0))
        and (not pids or line.pid in pids)
    )


def _stamp(line: LogLine) -> str:
    return f"{line.time:%m-%d %H:%M:%S}.{line.time.microsecond // 1000:03}"


def _is_after(line: LogLine, start: str) -> bool:
    return _stamp(line) >= start if "-" in start else line.time >= datetime.fromtimestamp(float(start), UTC)


COMMANDS: dict[str, Command] = {"logcat": _logcat}
