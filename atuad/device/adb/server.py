"""Talks to an adb server, and runs a private one."""

import importlib.util
import os
import re
import shutil
import socket
import subprocess
import tempfile
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import trio

from atuad.cache import cache_root
from atuad.device.protocol import DeviceTimeout
from atuad.errors import DeviceError, InputError, ToolError
from atuad.processes import open_tethered_process

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 5037
REQUEST_LIMIT_SECONDS = 30
ONLINE_LIMIT_SECONDS = 20
REATTACH_SECONDS = 3
_POLL_SECONDS = 0.05
_NO_DISCOVERY = {"ADB_EMU": "0", "ADB_USB": "0", "ADB_MDNS": "0"}
_IGNORED_VARIABLES = ("ADB_TRACE", "ADBHOST")  # the second would have it seek emulators on another machine
_STATE_ADVICE = {
    "unauthorized": "accept the USB debugging prompt on its screen",
    "no permissions": "add a udev rule that lets your user open it",
}


class AdbRefusal(DeviceError):
    """The server answered FAIL, so the request had no effect."""


class ConnectionLost(DeviceError):
    """The link broke during a request, which may or may not have had its effect."""


@contextmanager
def deadline(seconds: float, what: str) -> Iterator[None]:
    """Bound an exchange over adb, and turn a broken connection into a DeviceError."""
    try:
        with trio.move_on_after(seconds) as scope:
            yield
    except (OSError, EOFError, trio.BrokenResourceError) as error:
        raise ConnectionLost(f"{what} failed: the adb connection was lost") from error
    if scope.cancelled_caught:
        raise DeviceTimeout(f"{what} got no answer in {seconds:g} s")


async def receive_exactly(stream: trio.abc.ReceiveStream, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        chunk = await stream.receive_some(size - len(data))
        if not chunk:
            raise EOFError
        data += chunk
    return bytes(data)


async def request(stream: trio.abc.Stream, service: str) -> None:
    data = service.encode(errors="replace")
    await stream.send_all(b"%04x%b" % (len(data), data))
    status = await receive_exactly(stream, 4)
    if status == b"FAIL":
        raise AdbRefusal(f"adb: {' '.join((await _receive_text(stream)).split())}")
    if status != b"OKAY":
        raise DeviceError(f"what should be an adb server answered {status!r}")


async def _receive_text(stream: trio.abc.ReceiveStream) -> str:
    size = int(await receive_exactly(stream, 4), 16)
    return (await receive_exactly(stream, size)).decode(errors="replace")


def is_network_serial(serial: str) -> bool:
    host, _, port = serial.rpartition(":")
    return bool(host) and port.isdecimal()


@dataclass(frozen=True)
class AdbServer:
    host: str
    port: int

    @classmethod
    def of_user(cls) -> "AdbServer":
        """The server that the user's other tools talk to. It may not be running."""
        if spec := os.environ.get("ADB_SERVER_SOCKET"):
            found = re.fullmatch(r"tcp:(?:\[?(.+?)\]?:)?(\d{1,5})", spec, re.ASCII)
            if not (found and 0 < int(found[2]) < 2**16):
                raise InputError(f"ADB_SERVER_SOCKET is {spec!r}; expected tcp:PORT or tcp:HOST:PORT")
            return cls(found[1] or LOOPBACK, int(found[2]))
        port = os.environ.get("ANDROID_ADB_SERVER_PORT") or str(DEFAULT_PORT)
        if not (port.isdecimal() and 0 < int(port) < 2**16):
            raise InputError(f"ANDROID_ADB_SERVER_PORT is {port!r}, which is not a port number")
        host = os.environ.get("ANDROID_ADB_SERVER_ADDRESS") or os.environ.get("ANDROID_ADB_SERVER_HOST")
        return cls(host or LOOPBACK, int(port))

    async def open_stream(self) -> trio.abc.Stream:
        try:
            return await trio.open_tcp_stream(self.host, self.port)
        except OSError as error:
            raise DeviceError(f"no adb server answers at {self.host}:{self.port}") from error

    async def query(self, service: str) -> str:
        with deadline(REQUEST_LIMIT_SECONDS, f"adb's {service}"):
            async with await self.open_stream() as stream:
                await request(stream, service)
                return await _receive_text(stream)

    async def devices(self) -> dict[str, str]:
        """The state of each serial, such as "device", "offline" or "unauthorized"."""
        rows = (line.partition("\t") for line in (await self.query("host:devices")).splitlines())
        return {serial: state for serial, _, state in rows}

    async def connect(self, address: str) -> None:
        """Attach the device at HOST:PORT. That address becomes its serial."""
        reply = await self.query(f"host:connect:{address}")
        if not reply.startswith(("connected to", "already connected to")):
            raise DeviceError(f"adb: {reply.strip()}")

    async def announce_emulator(self, console_port: int) -> None:
        """Say what an emulator says as it starts. Its serial is then emulator-PORT. There is no reply."""
        with deadline(REQUEST_LIMIT_SECONDS, "announcing an emulator to adb"), suppress(EOFError):
            async with await self.open_stream() as stream:
                await request(stream, f"host:emulator:{console_port + 1}")

    async def wait_online(self, serial: str) -> None:
        """A live device can stay offline until its link is made anew, so that is tried meanwhile."""
        state, due = None, trio.current_time() + REATTACH_SECONDS
        with trio.move_on_after(ONLINE_LIMIT_SECONDS):
            while True:
                if (state := (await self.devices()).get(serial)) == "device":
                    return
                if trio.current_time() >= due:
                    with suppress(DeviceError):
                        await self._reattach(serial, state)
                    due = trio.current_time() + REATTACH_SECONDS
                await trio.sleep(_POLL_SECONDS)
        state = (state or "not attached").partition(" (")[0].partition(";")[0]
        advice = f"; {_STATE_ADVICE[state]}" if state in _STATE_ADVICE else ""
        raise DeviceError(f"device {serial} is {state}{advice}")

    async def _reattach(self, serial: str, state: str | None) -> None:
        """`reconnect` drops the link. adb finds a USB device again by itself, but must be told of others."""
        if state == "offline":
            await self.query(f"host-serial:{serial}:reconnect")
        elif state is None and is_network_serial(serial):
            await self.connect(serial)
        elif state is None and (emulator := re.fullmatch(r"emulator-(\d+)", serial)):
            await self.announce_emulator(int(emulator[1]))


def package_file(package: str, name: str) -> Path:
    """A data file of an installed package, found without the cost of importing it."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise ToolError(f"the Python package {package} is missing; install atuad again")
    return Path(spec.origin).parent / name


def adb_binary() -> Path:
    if chosen := os.environ.get("ADBUTILS_ADB_PATH"):
        return Path(chosen)
    if (bundled := package_file("adbutils", "binaries/adb")).exists():
        return bundled
    if on_path := shutil.which("adb"):
        return Path(on_path)
    raise ToolError("there is no adb for this machine in the adbutils package; put one on PATH")


@asynccontextmanager
async def open_private_adb_server() -> AsyncIterator[AdbServer]:
    """A server on loopback that knows only the devices it is told to connect to, and dies with us."""
    # Handing adb a socket that already listens leaves no moment in which another program can take the port.
    with socket.create_server((LOOPBACK, 0), backlog=128) as listener, tempfile.TemporaryFile() as log:
        server = AdbServer(*listener.getsockname())
        async with open_tethered_process(
            [adb_binary(), "-L", f"acceptfd:{listener.fileno()}", "server", "nodaemon"],
            pass_fds=[listener.fileno()],
            env=adb_environment(),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        ):
            listener.close()
            try:
                await server.query("host:version")
            except DeviceError as error:
                log.seek(0)
                said = " ".join(log.read().decode(errors="replace").split())
                raise ToolError(f"the adb server did not start: {said[-300:] or error}") from error
            yield server


def adb_environment() -> dict[str, str]:
    environment = {name: value for name, value in os.environ.items() if name not in _IGNORED_VARIABLES}
    environment |= _NO_DISCOVERY
    if not os.access(os.environ.get("HOME", ""), os.W_OK):  # adb aborts if it cannot store its key
        cache_root().mkdir(parents=True, exist_ok=True)
        environment["HOME"] = str(cache_root())
    return environment
