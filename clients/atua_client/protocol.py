"""The messages and frames of the control socket, with no I/O. docs/protocol.md gives their order."""

import os
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import platformdirs

from atua_client.errors import ProtocolError
from atua_client.options import JobOptions
from atua_client.status import DeviceStatus, JobStatus

PROTOCOL_VERSION = 1
SOCKET_VARIABLE = "ATUAD_SOCKET"

HEADER_BYTES = 4
MAX_FRAME_BYTES = 2**20
CHUNK_BYTES = 2**18
MAX_UPLOAD_BYTES = 2 * 2**30
MAX_MANUAL_INPUTS_BYTES = 16 * 2**20
MAX_NAME_BYTES = 255
FRAME_LIMIT_SECONDS = 60
HEARTBEAT_SECONDS = 10

Role = Literal["new", "base", "mapping", "base_mapping", "manual_inputs"]


def default_socket() -> Path:
    """Not under XDG_RUNTIME_DIR, which cron jobs lack: they must find the same daemon as a login does."""
    chosen = os.environ.get(SOCKET_VARIABLE)
    return Path(chosen).expanduser() if chosen else platformdirs.user_state_path("atuad") / "atuad.sock"


def is_plain_name(name: str) -> bool:
    """Whether a name that came over the socket stays inside the folder that it is joined to."""
    fits = len(name.encode()) <= MAX_NAME_BYTES
    return fits and name not in ("", ".", "..") and "/" not in name and "\0" not in name


class Message(msgspec.Struct, frozen=True, tag=str.lower):
    """A map whose `type` is the class name in lower case. Unknown fields are ignored."""


class Request(Message, frozen=True, forbid_unknown_fields=True):
    """Unknown fields are refused, so that an older daemon never silently drops an option."""


class Hello(Message, frozen=True):
    protocol: int


class Upload(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    role: Role
    name: str
    size: Annotated[int, msgspec.Meta(ge=0)]


class Submit(Request, frozen=True):
    files: tuple[Upload, ...]
    options: JobOptions = JobOptions()


class Jobs(Request, frozen=True):
    pass


class Status(Request, frozen=True):
    job: str


class Wait(Request, frozen=True):
    job: str


class Cancel(Request, frozen=True):
    job: str


class Fetch(Request, frozen=True):
    job: str


class Devices(Request, frozen=True):
    pass


class Ready(Message, frozen=True):
    pass


class Chunk(Message, frozen=True):
    data: bytes


class Job(Message, frozen=True):
    status: JobStatus


class Device(Message, frozen=True):
    status: DeviceStatus


class File(Message, frozen=True):
    path: str
    size: int


class End(Message, frozen=True):
    pass


class Error(Message, frozen=True):
    kind: Literal["request", "protocol", "daemon"]
    message: str


_DECODER = msgspec.msgpack.Decoder(
    Hello | Submit | Jobs | Status | Wait | Cancel | Fetch | Devices
    | Ready | Chunk | Job | Device | File | End | Error
)  # fmt: skip


def encode_frame(message: Message) -> bytes:
    body = msgspec.msgpack.encode(message)
    _check_length(len(body))
    return len(body).to_bytes(HEADER_BYTES, "big") + body


def body_length(header: bytes) -> int:
    length = int.from_bytes(header, "big")
    _check_length(length)
    return length


def decode_body(body: bytes) -> Message:
    try:
        message: Message = _DECODER.decode(body)
    except RecursionError as error:
        raise ProtocolError("a message is nested too deeply") from error
    except (ValueError, OverflowError, msgspec.DecodeError) as error:
        raise ProtocolError(f"a message is malformed: {str(error)[:200]}") from error
    return message


def unexpected(message: Message) -> ProtocolError:
    return ProtocolError(f"a {type(message).__name__.lower()!r} message is out of place")


def _check_length(length: int) -> None:
    if not 0 < length <= MAX_FRAME_BYTES:
        raise ProtocolError(f"a frame must hold 1 to {MAX_FRAME_BYTES} bytes, not {length}")
