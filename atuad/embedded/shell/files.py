"""Commands for files and text."""

import hashlib
import os
import posixpath
import re
import shutil
from collections.abc import AsyncIterator, Awaitable, Callable

from atuad.embedded.shell.command import Command, CommandError, Terminal, split_options
from atuad.embedded.system.device import Device


def open_writer(device: Device, path: str) -> Callable[[bytes], Awaitable[None]]:
    """The target of a redirection."""
    file = None if path == "/dev/null" else device.storage.resolve(path, writing=True)
    if file:
        file.write_bytes(b"")

    async def write(data: bytes) -> None:
        if file:
            with file.open("ab") as output:
                output.write(data)

    return write


def _read(device: Device, path: str) -> bytes:
    if path != "/proc/net/unix":
        return device.storage.resolve(path).read_bytes()
    names = sorted(name for process in device.apps.running.values() for name in process.socket_names)
    rows = (
        f"0000000000000000: 00000002 00000000 00010000 0001 01 {n:5} @{name}\n"
        for n, name in enumerate(names, 1)
    )
    return ("Num       RefCount Protocol Flags    Type St Inode Path\n" + "".join(rows)).encode()


async def _cat(device: Device, arguments: list[str], terminal: Terminal) -> None:
    for path in arguments:
        await terminal.write(_read(device, path))
    while not arguments and (data := await terminal.read()):
        await terminal.write(data)


async def _md5sum(device: Device, arguments: list[str], terminal: Terminal) -> None:
    for path in arguments:
        await terminal.print(f"{hashlib.md5(_read(device, path), usedforsecurity=False).hexdigest()}  {path}")


async def _ls(device: Device, arguments: list[str], terminal: Terminal) -> None:
    for path in split_options(arguments)[1] or ["/"]:
        file = device.storage.resolve(path)
        await terminal.print(*([path] if file.is_file() else sorted(entry.name for entry in file.iterdir())))


async def _find(device: Device, arguments: list[str], terminal: Terminal) -> None:
    """Only `find FOLDER [-mindepth N] [-type d|f] [-print0]`."""
    folder, *tests = arguments
    end = "\0" if "-print0" in tests else "\n"
    tests = [word for word in tests if word != "-print0"]
    wanted = dict(zip(tests[::2], tests[1::2], strict=True))
    if unknown := wanted.keys() - {"-mindepth", "-type"}:
        raise CommandError(f"find: bad arg '{min(unknown)}'")
    root = device.storage.resolve(folder)
    root.stat()
    for path in (root, *sorted(root.rglob("*"))):
        parts, kind = path.relative_to(root).parts, "d" if path.is_dir() else "f"
        if len(parts) >= int(wanted.get("-mindepth", 0)) and wanted.get("-type", kind) == kind:
            await terminal.write(os.fsencode(posixpath.join(folder, *parts) + end))


async def _mkdir(device: Device, arguments: list[str], terminal: Terminal) -> None:
    options, paths = split_options(arguments)
    for path in paths:
        device.storage.resolve(path, writing=True).mkdir(parents="-p" in options, exist_ok="-p" in options)


async def _rm(device: Device, arguments: list[str], terminal: Terminal) -> None:
    options, paths = split_options(arguments)
    letters = "".join(options).lower()
    for path in paths:
        file = device.storage.resolve(path, writing=True)
        if "r" in letters and file.is_dir():
            shutil.rmtree(file)
        else:
            file.unlink(missing_ok="f" in letters)
    device.storage.make_folders()


async def _echo(device: Device, arguments: list[str], terminal: Terminal) -> None:
    await terminal.print(" ".join(arguments))


async def _lines(terminal: Terminal) -> AsyncIterator[str]:
    unfinished = b""
    while data := await terminal.read():
        *lines, unfinished = (unfinished + data).split(b"\n")
        for line in lines:
            yield line.decode(errors="replace")
    if unfinished:
        yield unfinished.decode(errors="replace")


async def _grep(device: Device, arguments: list[str], terminal: Terminal) -> None:
    options, (pattern,) = split_options(arguments)
    letters = "".join(options)
    try:
        search = re.compile(
            re.escape(pattern) if "F" in letters else pattern, re.I if "i" in letters else 0
        ).search
    except re.error as error:
        raise CommandError(f"grep: bad regex '{pattern}': {error}", 2) from error
    found = False
    async for line in _lines(terminal):
        if (search(line) is None) == ("v" in letters):
            found = True
            await terminal.print(line)
    if not found:
        raise CommandError


async def _true(device: Device, arguments: list[str], terminal: Terminal) -> None:
    pass


async def _false(device: Device, arguments: list[str], terminal: Terminal) -> None:
    raise CommandError


COMMANDS: dict[str, Command] = {
    "cat": _cat, "echo": _echo, "false": _false, "find": _find, "grep": _grep, "ls": _ls, "md5sum": _md5sum,
    "mkdir": _mkdir, "rm": _rm, "true": _true,
}  # fmt: skip
