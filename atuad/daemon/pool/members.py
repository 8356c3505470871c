"""The devices of this machine, as members of the pool."""

from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress

import trio

from atua_client.needs import DeviceKind
from atuad import job
from atuad.daemon.pool.rig import LocalRig, Member, Rig, RunJob
from atuad.device import Device
from atuad.errors import DeviceError
from atuad.tasks import open_nursery

DeviceOpener = Callable[[], AbstractAsyncContextManager[Device]]

_RECONNECT_SECONDS = 0.2


def local_member(
    name: str, kind: DeviceKind, open_device: DeviceOpener, run_job: RunJob, *, allow_reset: bool = False
) -> Member:
    @asynccontextmanager
    async def open_rig() -> AsyncIterator[Rig]:
        async with open_device() as device:
            yield LocalRig(device, run_job, allow_reset=allow_reset)

    return Member(name, kind, open_rig, stays_open=kind != "attached")


@asynccontextmanager
async def open_watched_embedded_device() -> AsyncIterator[Device]:
    """Raises DeviceError as soon as the device dies. The driver alone would wait for it to come back."""
    async with job.open_device(None) as device, open_nursery() as nursery:
        nursery.start_soon(_watch_port, device.info.serial)
        yield device
        nursery.cancel_scope.cancel()


async def _watch_port(address: str) -> None:
    """The device sends nothing on a silent connection, which so lasts as long as its process."""
    host, _, port = address.rpartition(":")
    while True:
        try:
            stream = await trio.open_tcp_stream(host, int(port))
        except OSError as error:
            raise DeviceError("the embedded device's process has ended") from error
        with suppress(trio.BrokenResourceError):
            async with stream:
                await stream.receive_some()
        await trio.sleep(_RECONNECT_SECONDS)
