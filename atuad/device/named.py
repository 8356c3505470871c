"""Opens the device that a user names: an adb serial, HOST:PORT or avd:NAME."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress

from atuad.device.adb.driver import open_adb_device
from atuad.device.adb.server import AdbServer, adb_binary, is_network_serial, open_private_adb_server
from atuad.device.claims import claim
from atuad.device.emulator import AVD_PREFIX, open_avd
from atuad.device.protocol import Device
from atuad.errors import DeviceError, InputError


@asynccontextmanager
async def open_named_device(name: str) -> AsyncIterator[Device]:
    if not name.strip() or not name.isprintable():
        raise InputError(f"the device is {name!r}; expected an adb serial, HOST:PORT or {AVD_PREFIX}NAME")
    if name.startswith(AVD_PREFIX):
        async with open_avd(name.removeprefix(AVD_PREFIX)) as device:
            yield device
        return
    async with AsyncExitStack() as stack:
        server = await _server_of(name)
        # Two servers can each have a device of one serial, but an address is one device.
        holder = claim(name if is_network_serial(name) else f"{server} {name}")
        if holder is None:
            raise DeviceError(f"device {name} is in use by another atuad process")
        stack.enter_context(holder)
        if server is None:
            server = await stack.enter_async_context(open_private_adb_server())
            await server.connect(name)
        yield await stack.enter_async_context(open_adb_device(server, name))


async def _server_of(serial: str) -> AdbServer | None:
    """The user's own server, if it has the device. None means that we can connect to it ourselves."""
    server, attached = AdbServer.of_user(), None
    with suppress(DeviceError):
        attached = await server.devices()
    if attached and serial in attached:
        return server
    if is_network_serial(serial):
        return None
    if attached is None:
        advice = f"start one with `{adb_binary()} start-server`"
        raise DeviceError(f"no adb server answers at {server.host}:{server.port}; {advice}")
    raise DeviceError(f"device {serial} is not attached; adb has {', '.join(attached) or 'no devices'}")
