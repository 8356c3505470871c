"""What the daemon and a task say to each other. Both run the same version of atuad, which the task checks."""

from typing import Literal

import msgspec

from atua_client.options import JobOptions
from atuad.daemon.pool import DeviceInUse
from atuad.device import DeviceInfo
from atuad.errors import AtuadError, DeviceError, InputError, ToolError
from atuad.job import Progress

Folder = Literal["prepared", "run"]
FailureKind = Literal["in use", "device", "input", "tool"]

_ERRORS: dict[FailureKind, type[AtuadError]] = {
    "in use": DeviceInUse,
    "device": DeviceError,
    "input": InputError,
    "tool": ToolError,
}


class Message(msgspec.Struct, frozen=True, tag=True):
    pass


class Beat(Message, frozen=True):
    pass


class Opened(Message, frozen=True):
    info: DeviceInfo


class Piece(msgspec.Struct, frozen=True):
    path: str
    data: bytes
    kept: int = 0
    """How many bytes of the copy come before this file's pieces, if the file has only grown."""


class Pieces(Message, frozen=True):
    folder: Folder
    pieces: tuple[Piece, ...]


class Commit(Message, frozen=True):
    """The pieces since the last commit bring the copy to a state that the folder was in."""

    folder: Folder
    removed: tuple[str, ...] = ()


class Run(Message, frozen=True):
    options: JobOptions
    prepare_seconds: float


class Stop(Message, frozen=True):
    pass


class Progressed(Message, frozen=True):
    progress: Progress


class Ended(Message, frozen=True):
    """The attempt has returned or was stopped, and all of its run folder has been sent."""


class Failed(Message, frozen=True):
    kind: FailureKind
    message: str

    @classmethod
    def of(cls, error: AtuadError) -> "Failed":
        kinds = [kind for kind, family in _ERRORS.items() if isinstance(error, family)]
        return cls(kinds[0] if kinds else "tool", str(error).encode(errors="backslashreplace").decode())

    @property
    def error(self) -> AtuadError:
        return _ERRORS[self.kind](self.message)


class Closed(Message, frozen=True):
    """The device has been reset and let go."""


DECODER: msgspec.msgpack.Decoder[Message] = msgspec.msgpack.Decoder(
    Beat | Opened | Pieces | Commit | Run | Stop | Progressed | Ended | Failed | Closed
)
