"""The frames between the device and an app's process. The other end is Channel.java.

App code shares that process and can write anything here, so every frame is bounded and checked.
"""

import struct
from typing import Annotated, Literal, TypeAlias

import msgspec

from atuad.embedded.streams import Reader

_LENGTHS = struct.Struct(">II")
_MOST_FRAME_BYTES = 64 << 20
_Uptime: TypeAlias = Annotated[int, msgspec.Meta(ge=0, le=1 << 42)]


class AppState(msgspec.Struct, frozen=True):
    uptime: _Uptime = 0
    rotation: int = 0
    activity: str | None = None
    """The class of the app's activity that is in front."""
    focus: str | None = None
    """The title of the focused window."""
    other_app: str | None = None
    """The intent with which the app left for another, when that is in front."""
    offer: str | None = None
    """What the other app would return, when it is a picker."""
    permissions: list[str] | None = None
    """What the app asks for, when the other app is the permission prompt."""


class Ready(msgspec.Struct, tag="ready"):
    pass


class Reply(msgspec.Struct, tag="reply"):
    id: int
    state: AppState
    code: int = 0


class Logged(msgspec.Struct, tag="log"):
    buffer: Literal["main", "crash"]
    priority: Literal["V", "D", "I", "W", "E", "F"]
    tag: str
    text: str


class Toast(msgspec.Struct, tag="toast"):
    text: str


class Listening(msgspec.Struct, tag="listening"):
    name: str
    open: bool


class SocketData(msgspec.Struct, tag="data"):
    socket: int


class SocketClosed(msgspec.Struct, tag="closed"):
    socket: int


class NotResponding(msgspec.Struct, tag="anr"):
    pass


class Dying(msgspec.Struct, tag="dying"):
    uptime: _Uptime
    at_once: bool
    """False when the app's shutdown hooks have yet to run."""


Message: TypeAlias = (
    Ready | Reply | Logged | Toast | Listening | SocketData | SocketClosed | NotResponding | Dying
)
_decoder: msgspec.json.Decoder[Message] = msgspec.json.Decoder(Message)


def encode(kind: str, body: bytes = b"", /, **fields: object) -> bytes:
    header = msgspec.json.encode({"type": kind, **fields})
    return _LENGTHS.pack(len(header), len(body)) + header + body


async def receive(reader: Reader) -> tuple[Message, bytes]:
    """Raises EOFError at the end of the stream, and when what comes is not a frame."""
    header_size, body_size = _LENGTHS.unpack(await reader.exactly(_LENGTHS.size))
    if header_size + body_size > _MOST_FRAME_BYTES:
        raise EOFError
    try:
        message = _decoder.decode(await reader.exactly(header_size))
    except ValueError as error:
        raise EOFError from error
    return message, await reader.exactly(body_size)
