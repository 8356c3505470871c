"""What a command is given, and how it fails."""

from collections.abc import Awaitable, Callable, Collection, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from atuad.embedded.system.device import Device


@dataclass(frozen=True)
class Terminal:
    read: Callable[[], Awaitable[bytes]]
    """Gives nothing at the end of the input."""
    write: Callable[[bytes], Awaitable[None]]
    write_error: Callable[[bytes], Awaitable[None]]
    root: bool = False
    """Under `su root`, as on an emulator, `am` may start what an app does not export."""

    async def print(self, *lines: str) -> None:
        if lines:
            await self.write("".join(f"{line}\n" for line in lines).encode(errors="replace"))


class CommandError(Exception):
    """Ends a command. Its message, if it has one, goes to standard error."""

    def __init__(self, message: str = "", status: int = 1) -> None:
        super().__init__(message)
        self.status = status


Command: TypeAlias = Callable[[Device, list[str], Terminal], Awaitable[None]]
"""An IndexError or a ValueError from a command means that its arguments were wrong."""


def split_options(
    arguments: Sequence[str], with_value: Collection[str] = ()
) -> tuple[dict[str, list[str]], list[str]]:
    """The options, each with the values it was given, and the other arguments."""
    options: dict[str, list[str]] = {}
    rest: list[str] = []
    words = list(arguments)
    while words:
        word = words.pop(0)
        name, equals, value = word.partition("=")
        if not word.startswith("-") or word == "-":
            rest.append(word)
        elif equals and name.startswith("--"):
            options.setdefault(name, []).append(value)
        else:
            options.setdefault(word, []).extend([words.pop(0)] if word in with_value else [])
    return options, rest
