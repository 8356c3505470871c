"""One blocking connection to the daemon."""

import contextlib
import shlex
import socket
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from atua_client import protocol
from atua_client.errors import DaemonError, ProtocolError, RequestError

M = TypeVar("M", bound=protocol.Message)

_ERROR_CLASSES = {"request": RequestError, "protocol": ProtocolError, "daemon": DaemonError}


class Connection:
    def __init__(self, connected: socket.socket) -> None:
        self._socket = connected
        self._frames = protocol.FrameDecoder()

    def send(self, *messages: protocol.Message) -> None:
        try:
            self._socket.sendall(b"".join(map(protocol.encode_frame, messages)))
        except UnicodeEncodeError as error:
            raise RequestError(f"{error.object!r} is not valid text") from error
        except ConnectionError as error:
            while isinstance(self._receive_any(), protocol.Hello):
                pass  # a daemon that hangs up has usually said why
            raise _lost(error) from error
        except OSError as error:
            raise _lost(error) from error

    def receive(self, kind: type[M]) -> M:
        message = self._receive_any()
        if not isinstance(message, kind):
            raise protocol.unexpected(message)
        return message

    def receive_until_end(self, kind: type[M]) -> Iterator[M]:
        while not isinstance(message := self._receive_any(), protocol.End):
            if not isinstance(message, kind):
                raise protocol.unexpected(message)
            yield message

    def _receive_any(self) -> protocol.Message:
        while (message := self._frames.next_message()) is None or isinstance(message, protocol.Working):
            if message is None:
                self._frames.feed(self._read())
        if isinstance(message, protocol.Error):
            raise _ERROR_CLASSES[message.kind](message.message)
        return message

    def _read(self) -> bytes:
        try:
            data = self._socket.recv(protocol.CHUNK_BYTES)
        except OSError as error:
            raise _lost(error) from error
        if not data:
            raise DaemonError("the daemon closed the connection")
        return data


@contextlib.contextmanager
def open_connection(path: Path, request: protocol.Request) -> Iterator[Connection]:
    """A connection on which the versions are agreed and the request is sent."""
    with socket.socket(socket.AF_UNIX) as client:
        client.settimeout(protocol.FRAME_LIMIT_SECONDS)
        try:
            client.connect(str(path))
        except (FileNotFoundError, ConnectionRefusedError) as error:
            flag = "" if path == protocol.default_socket() else f" --socket {shlex.quote(str(path))}"
            raise DaemonError(
                f"no daemon is listening on {path}; start one with: atuad serve{flag}"
            ) from error
        except PermissionError as error:
            raise DaemonError(
                f"you may not use {path}; it is for the daemon's user and socket_group"
            ) from error
        except OSError as error:
            raise DaemonError(f"cannot connect to {path}: {error.strerror or error}") from error
        connection = Connection(client)
        connection.send(protocol.Hello(protocol.PROTOCOL_VERSION), request)
        connection.receive(protocol.Hello)
        yield connection


def _lost(error: OSError) -> DaemonError:
    return DaemonError(f"lost the connection to the daemon: {error.strerror or error}")
