"""The messages and frames of the control socket, with no I/O. docs/protocol.md gives their order."""

import os
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import platformdirs

from atua_client.errors import ProtocolError
from atua_client.needs import DeviceNeeds
from atua_client.options import JobOptions
from atua_client.status import BatchStatus, DeviceStatus, JobState, JobStatus

PROTOCOL_VERSION = 1
SOCKET_VARIABLE = "ATUAD_SOCKET"

HEADER_BYTES = 4
MAX_FRAME_BYTES = 2**20
CHUNK_BYTES = 2**18
MAX_UPLOAD_BYTES = 2 * 2**30
MAX_MANUAL_INPUTS_BYTES = 16 * 2**20
MAX_NAME_BYTES = 255
MAX_FILES = 2000
MAX_BATCH_JOBS = 10_000
MAX_REPEAT = 1000
MAX_PRIORITY = 1000
REQUEST_LIMIT_SECONDS = 10
FRAME_LIMIT_SECONDS = 60
HEARTBEAT_SECONDS = 10

Role = Literal["new", "base", "mapping", "base_mapping", "manual_inputs", "model"]
# The fields of JobOptions that are too large or too secret to go inside a request.
OPTION_ROLES: tuple[Role, ...] = ("mapping", "base_mapping", "manual_inputs", "model")
FileIndex = Annotated[int, msgspec.Meta(ge=0)]
Name = Annotated[str, msgspec.Meta(min_length=1, max_length=255)]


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
    name: Name
    """What to call the file in messages. It is never used as a path."""
    size: Annotated[int, msgspec.Meta(ge=0)]


class Order(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A job to make. It names each of its inputs by its place in the request's `files`."""

    inputs: dict[Role, FileIndex] = {}
    options: JobOptions = JobOptions()
    priority: Annotated[int, msgspec.Meta(ge=-MAX_PRIORITY, le=MAX_PRIORITY)] = 0
    needs: DeviceNeeds = DeviceNeeds()


class Version(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    app: FileIndex
    mapping: FileIndex | None = None


class BatchOrder(Order, frozen=True, kw_only=True):
    versions: tuple[Version, ...] = ()
    """In place of `new` and `base`: releases in any order, for the daemon to pair up."""
    repeat: Annotated[int, msgspec.Meta(ge=1, le=MAX_REPEAT)] = 1


Uploads = Annotated[tuple[Upload, ...], msgspec.Meta(max_length=MAX_FILES)]


class Submit(Request, frozen=True):
    files: Uploads
    order: Order


class SubmitBatch(Request, frozen=True, tag="submit_batch"):
    name: Name
    files: Uploads
    orders: Annotated[tuple[BatchOrder, ...], msgspec.Meta(min_length=1)]


class Status(Request, frozen=True):
    id: str


class Wait(Request, frozen=True):
    id: str


class Cancel(Request, frozen=True):
    id: str


class Fetch(Request, frozen=True):
    id: str


class Jobs(Request, frozen=True):
    batch: str | None = None


class Devices(Request, frozen=True):
    pass


class Retry(Request, frozen=True):
    device: str


class Survey(Request, frozen=True):
    batch: str | None = None


class Working(Message, frozen=True):
    """The answer is taking a while, and the daemon is alive."""


class Ready(Message, frozen=True):
    pass


class Chunk(Message, frozen=True):
    data: bytes


class Job(Message, frozen=True):
    status: JobStatus


class Batch(Message, frozen=True):
    status: BatchStatus


class Totals(Message, frozen=True):
    counts: dict[JobState, int]
    notices: tuple[str, ...] = ()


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
    Hello | Submit | SubmitBatch | Status | Wait | Cancel | Fetch | Jobs | Devices | Retry | Survey
    | Working | Ready | Chunk | Job | Batch | Totals | Device | File | End | Error
)  # fmt: skip


def encode_frame(message: Message) -> bytes:
    body = msgspec.msgpack.encode(message)
    _check_length(len(body))
    return len(body).to_bytes(HEADER_BYTES, "big") + body


def _decode_body(body: bytearray) -> Message:
    try:
        message: Message = _DECODER.decode(body)
    except RecursionError as error:
        raise ProtocolError("a message is nested too deeply") from error
    except (ValueError, OverflowError, msgspec.DecodeError) as error:
        raise ProtocolError(f"a message is malformed: {str(error)[:200]}") from error
    return message


class FrameDecoder:
    """Turns bytes, however they were cut up on the way, into messages."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes | bytearray) -> None:
        self._buffer += data

    def next_message(self) -> Message | None:
        """None until a whole frame has come. A length that is too large is refused before its body."""
        if len(self._buffer) < HEADER_BYTES:
            return None
        length = int.from_bytes(self._buffer[:HEADER_BYTES], "big")
        _check_length(length)
        if len(self._buffer) < (end := HEADER_BYTES + length):
            return None
        body = self._buffer[HEADER_BYTES:end]
        del self._buffer[:end]
        return _decode_body(body)


def unexpected(message: Message) -> ProtocolError:
    return ProtocolError(f"a {message.__struct_config__.tag!r} message is out of place")


def _check_length(length: int) -> None:
    if not 0 < length <= MAX_FRAME_BYTES:
        raise ProtocolError(f"a frame must hold 1 to {MAX_FRAME_BYTES} bytes, not {length}")
