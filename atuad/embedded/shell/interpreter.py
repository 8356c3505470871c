"""Runs a shell line: quoting, `;`, `&&`, `||`, pipes, `$?`, and redirection to /dev/null or a file."""

import dataclasses
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress

import trio

from atuad.embedded.shell import activities, dumpsys, files, inputs, logcat, packages, processes, settings
from atuad.embedded.shell.command import Command, CommandError, Terminal
from atuad.embedded.system.device import Device

_TOKEN = re.compile(
    r"""2>&1|2?>|&&|\|\||[;|&\n]|(?:[^\s'"\\;|&>]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+|\S""", re.DOTALL
)
_ASSIGNMENT = re.compile(r"\w+=.*", re.DOTALL)
_PREFIXES = ("exec", "export", "nohup", "toybox")
_NOT_FOUND, _SYNTAX_ERROR = 127, 2

_COMMANDS: dict[str, Command] = {}
for _module in (activities, dumpsys, files, inputs, logcat, packages, processes, settings):
    _COMMANDS |= _module.COMMANDS
_SERVICE_COMMANDS = {
    "package": "pm",
    "activity": "am",
    "window": "wm",
    "settings": "settings",
    "input": "input",
}


async def run_script(device: Device, script: str, terminal: Terminal) -> int:
    """Returns the exit status."""
    if not script.strip():
        await terminal.write_error(b"This device has no interactive shell. Give adb shell a command.\n")
        return 1
    status = 0
    for joint, tokens in _split(_TOKEN.findall(script), (";", "\n", "&", "&&", "||")):
        if tokens and (joint != "&&" or status == 0) and (joint != "||" or status != 0):
            stages = [stage for _, stage in _split(tokens, ("|",))]
            status = await _run_pipeline(device, stages, terminal, status)
    return status


def _split(tokens: Sequence[str], separators: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """The runs of tokens, each with the separator before it."""
    joint, run = "", list[str]()
    for token in tokens:
        if token in separators:
            yield joint, run
            joint, run = token, []
        else:
            run.append(token)
    yield joint, run


async def _run_pipeline(device: Device, stages: list[list[str]], terminal: Terminal, last_status: int) -> int:
    if len(stages) == 1:
        return await _run_stage(device, stages[0], terminal, last_status)
    writer, reader = trio.open_memory_channel[bytes](0)

    async def produce() -> None:
        with writer:
            await _run_pipeline(
                device, stages[:-1], dataclasses.replace(terminal, write=writer.send), last_status
            )

    async def read() -> bytes:
        with suppress(trio.EndOfChannel):
            return await reader.receive()
        return b""

    async with trio.open_nursery() as nursery:
        nursery.start_soon(produce)
        status = await _run_stage(device, stages[-1], dataclasses.replace(terminal, read=read), last_status)
        nursery.cancel_scope.cancel()
    return status


async def _run_stage(device: Device, tokens: list[str], terminal: Terminal, last_status: int) -> int:
    words: list[str] = []
    try:
        while tokens:
            token = tokens.pop(0)
            if token == "2>&1":
                terminal = dataclasses.replace(terminal, write_error=terminal.write)
            elif token in (">", "2>"):
                write = files.open_writer(device, _unquote(tokens.pop(0), last_status))
                outputs = (write, terminal.write_error) if token == ">" else (terminal.write, write)
                terminal = Terminal(terminal.read, *outputs, terminal.root)
            elif words or not (_ASSIGNMENT.fullmatch(token) or token in _PREFIXES):
                words.append(_unquote(token, last_status))
        return await _run_command(device, words, terminal) if words else 0
    except CommandError as error:
        message, status = str(error), error.status
    except OSError as error:
        message, status = f"{' '.join(words) or 'sh'}: {error.strerror}", 1
    except (IndexError, ValueError, OverflowError):
        message, status = f"{' '.join(words) or 'sh'}: bad or missing arguments", _SYNTAX_ERROR
    if message:
        await terminal.write_error(f"{message}\n".encode(errors="replace"))
    return status


def _unquote(token: str, last_status: int) -> str:
    return "".join(shlex.split(token if "'" in token else token.replace("$?", str(last_status))))


async def _run_command(device: Device, words: list[str], terminal: Terminal) -> int:
    name, *arguments = words
    name = name.removeprefix("/system/bin/")
    if name == "sh" and arguments[0] == "-c":
        return await run_script(device, arguments[1], terminal)
    if name == "su":
        return await _run_command(device, arguments[1:], dataclasses.replace(terminal, root=True))
    if name == "cmd":
        service, *arguments = arguments
        if service not in _SERVICE_COMMANDS:
            raise CommandError(f"cmd: Can't find service: {service}", 20)
        name = _SERVICE_COMMANDS[service]
    if name not in _COMMANDS:
        raise CommandError(f"/system/bin/sh: {name}: inaccessible or not found", _NOT_FOUND)
    await _COMMANDS[name](device, arguments, terminal)
    return 0
