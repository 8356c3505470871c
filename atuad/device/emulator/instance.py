"""One running emulator. It is its process that is watched: a serial can be listed long after its death."""

import os
import socket
import subprocess
import tempfile
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from typing import IO

import trio

from atuad.device.adb.driver import booted_properties
from atuad.device.adb.server import LOOPBACK, AdbServer, adb_binary, adb_environment, open_private_adb_server
from atuad.device.adb.transport import Transport
from atuad.device.claims import claim
from atuad.device.emulator.sdk import BOOT_VARIABLE, PORTS_VARIABLE, Launch, why_no_kvm
from atuad.device.protocol import DeviceTimeout
from atuad.errors import DeviceError
from atuad.processes import open_tethered_process
from atuad.tasks import open_nursery

BOOT_POLL_SECONDS = 0.5
HEALTH_INTERVAL_SECONDS = 15
HEALTH_LIMIT_SECONDS = 20
HEALTH_TRIES = 2  # a busy host can starve a sound emulator for a while
CONSOLE_LIMIT_SECONDS = 5
EXIT_LIMIT_SECONDS = 20
_READ_LOG_BYTES = 8192
_ERROR_MARKS = ("ERROR", "FATAL", "PANIC")


class EmulatorDown(DeviceError):
    """Its process has ended, or Android in it has stopped answering."""


@asynccontextmanager
async def open_emulator(launch: Launch) -> AsyncIterator["Emulator"]:
    """A booted emulator behind an adb server of its own. Raises DeviceTimeout if the boot takes too long."""
    with _free_port(launch.ports) as port, tempfile.TemporaryFile() as log:
        async with (
            open_private_adb_server() as server,
            open_tethered_process(
                [*launch.command, "-port", str(port)],
                env=_environment(server),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            ) as process,
        ):
            emulator = Emulator(launch, port, server, process, log)
            try:
                await emulator.wait_booted()
                yield emulator
            finally:
                with trio.CancelScope(shield=True):
                    await emulator.stop()


@contextmanager
def _free_port(ports: Sequence[int]) -> Iterator[int]:
    """The console takes this port and adb the next. The claim covers the seconds before they are bound."""
    for port in ports:
        if holder := claim(f"emulator port {port}"):
            with holder:
                if _can_bind(port) and _can_bind(port + 1):
                    yield port
                    return
    raise DeviceError(f"no emulator port from {min(ports)} to {max(ports)} is free; see {PORTS_VARIABLE}")


def _can_bind(port: int) -> bool:
    with suppress(OSError), socket.create_server((LOOPBACK, port)):
        return True
    return False


def _environment(server: AdbServer) -> dict[str, str]:
    """An emulator announces itself to an adb server. Ours must not turn up among the user's devices."""
    environment = adb_environment() | {"ANDROID_ADB_SERVER_PORT": str(server.port)}
    for name in ("ADB_SERVER_SOCKET", "ANDROID_ADB_SERVER_ADDRESS", "ANDROID_ADB_SERVER_HOST"):
        environment.pop(name, None)
    return environment


class Emulator:
    def __init__(
        self, launch: Launch, port: int, server: AdbServer, process: trio.Process, log: IO[bytes]
    ) -> None:
        self.server = server
        self.serial = f"emulator-{port}"
        self._launch = launch
        self._port = port
        self._process = process
        self._log = log
        self._booted = False

    async def wait_booted(self) -> None:
        seconds = self._launch.boot_seconds
        with trio.move_on_after(seconds):
            async with open_nursery() as nursery:
                nursery.start_soon(self._watch_process)
                while not await self._android_answers():  # noqa: ASYNC110 (Android sends no event)
                    await trio.sleep(BOOT_POLL_SECONDS)
                self._booted = True
                nursery.cancel_scope.cancel()
        if not self._booted:
            state = (await self.server.devices()).get(self.serial, "not attached")
            waiting = "Android was still starting" if state == "device" else f"it was {state} in adb"
            raise DeviceTimeout(
                f"the emulator of {self._launch.avd} did not boot in {seconds} s ({waiting}); "
                f"{BOOT_VARIABLE} allows more"
            )

    async def check_health(self) -> None:
        """Raises EmulatorDown."""
        for _ in range(HEALTH_TRIES):
            if self._process.returncode is not None:
                raise self._exit_error()
            with trio.move_on_after(HEALTH_LIMIT_SECONDS):
                while self._process.returncode is None:
                    if await self._android_answers():
                        return
                    await trio.sleep(BOOT_POLL_SECONDS)
        raise EmulatorDown(f"the emulator of {self._launch.avd} stopped answering")

    @asynccontextmanager
    async def watched(self) -> AsyncIterator[None]:
        """Cut the block short with EmulatorDown, so that a call need not wait out its own long deadline."""
        async with open_nursery() as nursery:
            nursery.start_soon(self._watch_process)
            nursery.start_soon(self._watch_health)
            yield
            nursery.cancel_scope.cancel()

    async def stop(self) -> None:
        """Ask, then signal; the tether kills what is left. A kill can leave lock files in the AVD."""
        # Unless it has booted and still runs, the console on that port may be another emulator's.
        if self._booted and self._process.returncode is None and await self._ask_to_exit():
            with trio.move_on_after(EXIT_LIMIT_SECONDS):
                await self._process.wait()
        self._process.terminate()
        with trio.move_on_after(EXIT_LIMIT_SECONDS):
            await self._process.wait()

    async def _ask_to_exit(self) -> bool:
        """adb knows how to log in to the console. It has no deadline, and exits with 0 when it is refused."""
        with trio.move_on_after(CONSOLE_LIMIT_SECONDS), suppress(OSError):
            done = await trio.run_process(
                [adb_binary(), "-s", self.serial, "emu", "kill"],
                env=_environment(self.server),
                capture_stdout=True,
                stderr=subprocess.STDOUT,
                check=False,
                process_group=0,  # out of reach of a second Ctrl-C
            )
            return done.returncode == 0 and b"KO" not in done.stdout
        return False

    async def _android_answers(self) -> bool:
        with suppress(DeviceError):
            state = (await self.server.devices()).get(self.serial)
            if state is None:
                await self.server.announce_emulator(self._port)
            return state == "device" and bool(await booted_properties(Transport(self.server, self.serial)))
        return False

    async def _watch_process(self) -> None:
        await self._process.wait()
        raise self._exit_error()

    async def _watch_health(self) -> None:
        while True:
            await trio.sleep(HEALTH_INTERVAL_SECONDS)
            await self.check_health()

    def _exit_error(self) -> EmulatorDown:
        status = self._process.returncode or 0
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        when = "" if self._booted else " as it started"
        message = f"the emulator of {self._launch.avd} {how}{when}"
        if words := self._last_words():
            message += f": {words}"
        if not self._booted and (kvm := why_no_kvm()):
            message += f" ({kvm})"
        return EmulatorDown(message)

    def _last_words(self) -> str:
        """Its errors, if it marked any. `pread` leaves alone the offset that it writes at."""
        descriptor = self._log.fileno()
        tail = os.pread(descriptor, _READ_LOG_BYTES, max(0, os.fstat(descriptor).st_size - _READ_LOG_BYTES))
        lines = tail.decode(errors="replace").strip().splitlines()
        errors = [line for line in lines if any(mark in line for mark in _ERROR_MARKS)]
        unmarked = [] if self._booted else lines[-1:]  # after the boot, the last line may be hours old
        return " ".join(" ".join(errors[-2:] or unmarked).split())[:300]
