"""JSON-RPC over HTTP, framed as uiautomator2's server frames it."""

import json
from contextlib import suppress
from typing import Any

import h11
import msgspec
import trio

from atuad.embedded.automator.methods import Automator, CallError

_MOST_BODY_BYTES = 1 << 20
_PARSE_ERROR = -32700


class _Call(msgspec.Struct):
    method: str
    params: list[Any] | dict[str, Any] | None = None
    id: int | str | None = None


async def serve_http(automator: Automator, stream: trio.abc.Stream) -> None:
    connection = h11.Connection(h11.SERVER)
    with suppress(h11.ProtocolError):
        while request := await _read_request(connection, stream):
            status, body = await _respond(automator, *request)
            headers = [("Content-Type", "application/json"), ("Content-Length", str(len(body)))]
            events = (h11.Response(status_code=status, headers=headers), h11.Data(body), h11.EndOfMessage())
            await stream.send_all(b"".join(connection.send(event) or b"" for event in events))
            if connection.our_state is not h11.DONE:
                return
            connection.start_next_cycle()


async def _read_request(connection: h11.Connection, stream: trio.abc.Stream) -> tuple[bytes, bytes] | None:
    """The path and the body, or None when the client has finished."""
    path = body = b""
    while len(body) <= _MOST_BODY_BYTES:
        event = connection.next_event()
        if event is h11.NEED_DATA:
            connection.receive_data(bytes(await stream.receive_some()))
        elif isinstance(event, h11.Request):
            path = event.target
        elif isinstance(event, h11.Data):
            body += event.data
        else:
            return (path, body) if isinstance(event, h11.EndOfMessage) else None
    return None


async def _respond(automator: Automator, path: bytes, body: bytes) -> tuple[int, bytes]:
    if path == b"/ping":
        return 200, b"pong"
    if path != b"/jsonrpc/0":
        return 404, b"Not found"
    reply: dict[str, object] = {"jsonrpc": "2.0", "id": None}
    try:
        # The standard decoder, because it accepts the lone surrogates that a client may type.
        call = msgspec.convert(json.loads(body), _Call)
    except ValueError:
        reply["error"] = {"code": _PARSE_ERROR, "message": "Parse error"}
    else:
        reply["id"] = call.id
        try:
            reply["result"] = await automator.call(
                call.method, call.params if isinstance(call.params, list) else []
            )
        except CallError as error:
            reply["error"] = {"code": error.code, "message": error.message, "data": error.detail}
    return 200, json.dumps(reply).encode()
