"""The uiautomator2 server on the device: starting it, and its JSON-RPC calls.

The library's own client is not used. Its timeouts have no effect, and after restarting the server it
sends the failed call again, which can deliver a tap twice.
"""

import hashlib
import json
from contextlib import suppress
from typing import Any

import h11
import msgspec
import trio

from atuad.device.adb import outputs
from atuad.device.adb.server import deadline, package_file
from atuad.device.adb.transport import ServiceRefused, ShellOutput, Transport
from atuad.errors import DeviceError

PORT = 9008
JAR_PATH = "/data/local/tmp/u2.jar"
MAIN_CLASS = "com.wetest.uia2.Main"
CALL_LIMIT_SECONDS = 60
START_LIMIT_SECONDS = 30
PING_LIMIT_SECONDS = 5
MAX_FAILED_INPUTS = 5
_POLL_SECONDS = 0.1
_KEPT_OUTPUT_BYTES = 4096
_PS_OPTIONS_API_LEVEL = 26  # the earlier ps cannot print a process's arguments
_INJECTIONS = ("click", "swipe", "pressKeyCode")  # these answer whether Android took their events
_DEAD_SERVER_SIGNS = ("UiAutomation not connected", "DeadObjectException", "DeadSystemRuntimeException")


class CallFailed(DeviceError):
    """The server is well, but the call threw an exception."""


class WidgetMissing(CallFailed):
    """Nothing matched the selector, so the call had no effect."""


class _Fault(msgspec.Struct):
    message: str = ""
    data: Any = None


class _Reply(msgspec.Struct):
    result: Any = None
    error: _Fault | None = None


class UiAutomator:
    def __init__(self, transport: Transport, api_level: int, nursery: trio.Nursery) -> None:
        self._transport = transport
        self._api_level = api_level
        self._nursery = nursery
        self._shell = trio.CancelScope()
        self._output = b""
        self._failed_inputs = 0

    async def start(self) -> None:
        """Use the server that is running, or else start one that lasts as long as the nursery."""
        if not await self._answers():
            await self._restart()

    async def query(self, method: str, *params: object) -> Any:
        """A call that changes nothing, and so can be sent again."""
        try:
            return await self._call(method, params)
        except CallFailed:
            raise
        except DeviceError:
            await self._restart()
            return await self._call(method, params)

    async def send_input(self, method: str, *params: object) -> None:
        """A call that is sent again only if it certainly did not arrive. The next screen tells the rest.

        Raises WidgetMissing, which is no fault of the device.
        """
        try:
            try:
                result = await self._call(method, params)
            except ServiceRefused:
                await self._restart()
                result = await self._call(method, params)
            if result is False and method in _INJECTIONS:
                raise CallFailed(f"device {self._transport.serial} did not inject a {method}")
        except WidgetMissing:
            raise
        except CallFailed as failure:
            self._count_failed_input(failure)
        except DeviceError as failure:
            await self._restart()
            self._count_failed_input(failure)
        else:
            self._failed_inputs = 0

    def _count_failed_input(self, failure: DeviceError) -> None:
        """One input can fail because the screen changed under it. When all do, nothing is being tested."""
        self._failed_inputs += 1
        if self._failed_inputs >= MAX_FAILED_INPUTS:
            advice = "some phones need a developer option to take input from adb"
            raise DeviceError(
                f"{MAX_FAILED_INPUTS} inputs in a row failed ({advice}): {failure}"
            ) from failure

    async def _call(self, method: str, params: tuple[object, ...]) -> Any:
        what = f"UI call {method} on {self._transport.serial}"
        # json escapes all but ASCII, which is how the server decodes a body.
        message = json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params or {}})
        with deadline(CALL_LIMIT_SECONDS, what):
            body = await self._http("POST", "/jsonrpc/0", message.encode())
        try:
            reply = msgspec.json.decode(body.decode(errors="replace"), type=_Reply)
        except msgspec.DecodeError as error:
            raise CallFailed(f"{what} gave an unreadable answer: {body[:80]!r}") from error
        if reply.error is None:
            return reply.result
        cause = " ".join(f"{reply.error.message} {reply.error.data or ''}".split())
        raise _error_class(cause)(f"{what} failed: {cause[:300]}")

    async def _http(self, method: str, path: str, body: bytes = b"") -> bytes:
        headers = [
            ("Host", "localhost"),
            ("Accept-Encoding", ""),  # the server leaks memory when it compresses
            ("Content-Type", "application/json"),
            ("Content-Length", str(len(body))),
            ("Connection", "close"),
        ]
        http = h11.Connection(h11.CLIENT)
        events = (
            h11.Request(method=method, target=path, headers=headers),
            h11.Data(body),
            h11.EndOfMessage(),
        )
        async with await self._transport.open(f"tcp:{PORT}") as stream:
            await stream.send_all(b"".join(http.send(event) or b"" for event in events))
            try:
                return await _receive_body(http, stream)
            except h11.RemoteProtocolError as error:
                raise DeviceError(f"the UI server on {self._transport.serial} broke off: {error}") from error

    async def _answers(self) -> bool:
        with suppress(DeviceError), deadline(PING_LIMIT_SECONDS, "ping"):
            return await self._http("GET", "/ping") == b"pong"
        return False

    async def _restart(self) -> None:
        self._shell.cancel()
        await self._kill_stale_servers()
        await self._push_jar()
        self._shell, self._output, exited = trio.CancelScope(), b"", trio.Event()
        stream = await self._transport.open_shell(
            f"CLASSPATH={JAR_PATH} app_process / {MAIN_CLASS} -p {PORT}"
        )
        self._nursery.start_soon(self._drain, stream, self._shell, exited)
        with trio.move_on_after(START_LIMIT_SECONDS):
            while not exited.is_set() and b"already registered" not in self._output:
                if await self._answers():
                    return
                await trio.sleep(_POLL_SECONDS)
        raise self._start_error()

    async def _kill_stale_servers(self) -> None:
        """Only one client may hold UiAutomation, and a server of an earlier run may still do so."""
        ps = ["ps"] if self._api_level >= _PS_OPTIONS_API_LEVEL else ["toybox", "ps"]
        listing = await self._transport.repeatable_shell(*ps, "-A", "-o", "PID,ARGS")
        for pid in outputs.pids_running(listing, MAIN_CLASS):
            await self._transport.shell("kill", "-9", pid)

    async def _push_jar(self) -> None:
        jar = package_file("uiautomator2", "assets/u2.jar").read_bytes()
        checksum = hashlib.md5(jar, usedforsecurity=False).hexdigest()
        if checksum not in await self._transport.shell("toybox", "md5sum", JAR_PATH):
            await self._transport.push(jar, JAR_PATH)

    async def _drain(self, stream: trio.abc.Stream, scope: trio.CancelScope, exited: trio.Event) -> None:
        """The server blocks if its output is not read, and ends when its shell is closed."""
        with scope, suppress(EOFError, trio.BrokenResourceError):
            async with stream:
                async for chunk in ShellOutput(stream):
                    self._output = (self._output + chunk)[:_KEPT_OUTPUT_BYTES]
        exited.set()

    def _start_error(self) -> DeviceError:
        said = " ".join(self._output.decode(errors="replace").split())
        if "already registered" in said:
            said = "another program holds UiAutomation, such as Appium or `uiautomator dump`; stop it"
        return DeviceError(
            f"the UI server did not start on {self._transport.serial}: {said[:300] or 'no output'}"
        )


def _error_class(cause: str) -> type[DeviceError]:
    if any(sign in cause for sign in _DEAD_SERVER_SIGNS):
        return DeviceError
    return WidgetMissing if "UiObjectNotFound" in cause else CallFailed


async def _receive_body(http: h11.Connection, stream: trio.abc.ReceiveStream) -> bytes:
    chunks: list[bytes | bytearray] = []
    while True:
        match http.next_event():
            case h11.NEED_DATA:
                http.receive_data(bytes(await stream.receive_some()))
            case h11.Response(status_code=status) if status != 200:
                raise h11.RemoteProtocolError(f"HTTP status {status}")
            case h11.Data(data=data):
                chunks.append(data)
            case h11.EndOfMessage() | h11.ConnectionClosed():
                return b"".join(chunks)
