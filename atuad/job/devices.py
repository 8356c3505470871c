"""Gets a job the device that its user asked for."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from atuad.device import Device, open_adb_device, open_named_device, open_private_adb_server


@asynccontextmanager
async def open_device(serial: str | None, *, screenshots: bool = True) -> AsyncIterator[Device]:
    """The device of that name. With none, an embedded device behind a private adb server.

    An embedded device without `screenshots` is a third quicker, for when nobody will look at the run.
    """
    if serial is not None:
        async with open_named_device(serial) as device:
            yield device
        return
    from atuad.embedded import open_embedded_device

    async with open_embedded_device() as address, open_private_adb_server() as server:
        await server.connect(address)
        async with open_adb_device(server, address, disposable=True, screenshots=screenshots) as device:
            yield device
