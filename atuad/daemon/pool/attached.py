"""Follows the devices that are plugged into an adb server of the user's."""

import fnmatch
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

import structlog
import trio

from atuad.daemon.pool.members import local_member
from atuad.daemon.pool.pool import Pool
from atuad.daemon.pool.rig import DeviceInUse, Member, RunJob
from atuad.device import AdbServer, Device, open_adb_device
from atuad.device.adb.server import is_network_serial
from atuad.device.claims import claim
from atuad.errors import DeviceError

POLL_SECONDS = 2
_OWN_HOSTS = ("127.", "localhost:", "[::1]:")

log = structlog.get_logger()


def attached_member(server: AdbServer, serial: str, run_job: RunJob, *, allow_reset: bool) -> Member:
    """Its name has the server in it, because two hosts can each have an emulator-5554."""

    @asynccontextmanager
    async def open_device() -> AsyncIterator[Device]:
        if (holder := claim(_claim_name(server, serial))) is None:
            raise DeviceInUse("it is in use by another atuad process")
        with holder:
            async with open_adb_device(server, serial) as device:
                yield device

    name = f"{serial}@{_address(server)}"
    return local_member(name, "attached", open_device, run_job, allow_reset=allow_reset)


def _claim_name(server: AdbServer, serial: str) -> str:
    """The name that `atuad run --device` claims. An address is one device, unless it is a loopback."""
    local_to_other_host = serial.startswith(_OWN_HOSTS) and server != AdbServer.of_user()
    return serial if is_network_serial(serial) and not local_to_other_host else f"{server} {serial}"


def _address(server: AdbServer) -> str:
    return f"{server.host}:{server.port}"


async def follow_adb_server(
    pool: Pool, server: AdbServer, run_job: RunJob, *, serials: Sequence[str], allow_reset: bool
) -> None:
    """Runs until it is cancelled. `serials` are shell patterns for the devices that may be used."""
    names: dict[str, str] = {}
    states: dict[str, str] = {}
    while True:
        before, trouble = states, None
        try:
            states = await server.devices()
        except (DeviceError, ValueError) as error:  # ValueError: what answered does not speak adb
            states, trouble = {}, f"cannot list the devices of {_address(server)}: {error}"
        pool.set_notice(_address(server), trouble)
        for serial in sorted(states.keys() - names.keys()):
            if any(fnmatch.fnmatchcase(serial, pattern) for pattern in serials):
                member = attached_member(server, serial, run_job, allow_reset=allow_reset)
                names[serial] = member.name
                pool.add(member)
        for serial, name in names.items():
            slot = pool.slot(name)
            slot.set_absence(None if serial in states else trouble or "it is unplugged")
            if states.get(serial) == "device" and before.get(serial, "device") != "device":
                slot.note_mended()  # it has finished booting, or somebody has authorised it
        await trio.sleep(POLL_SECONDS)
