"""Gets a job the device that its user asked for."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress

from atuad.device import AdbServer, Device, open_adb_device, open_private_adb_server
from atuad.device.adb.server import adb_binary, is_network_serial
from atuad.errors import DeviceError


@asynccontextmanager
async def open_device(serial: str | None) -> AsyncIterator[Device]:
    """The user's device of that serial. With none, an embedded device behind a private adb server."""
    async with AsyncExitStack() as stack:
        server = None if serial is None else await _server_of(serial)
        disposable = serial is None
        if serial is None:
            from atuad.embedded import open_embedded_device

            serial = await stack.enter_async_context(open_embedded_device())
        if server is None:
            server = await stack.enter_async_context(open_private_adb_server())
            await server.connect(serial)
        yield await stack.enter_async_context(open_adb_device(server, serial, disposable=disposable))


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
