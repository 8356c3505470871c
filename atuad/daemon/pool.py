"""The devices that jobs take turns on."""

from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass

import trio

from atua_client.status import DeviceStatus
from atuad.device import Device

DeviceOpener = Callable[[], AbstractAsyncContextManager[Device]]


@dataclass(frozen=True)
class Lease:
    name: str
    device: Device


class Pool:
    """An embedded device is started for each lease and stopped after it.

    So no job sees what another left behind, a device that broke costs one job, and an idle daemon is small.
    """

    def __init__(self, size: int, open_device: DeviceOpener) -> None:
        self.size = size
        self._open_device = open_device
        self._free = trio.Semaphore(size)
        self._holders: dict[str, str | None] = {f"embedded-{number + 1}": None for number in range(size)}

    def devices(self) -> list[DeviceStatus]:
        return [
            DeviceStatus(name=name, kind="embedded", state="busy" if job else "idle", job=job)
            for name, job in self._holders.items()
        ]

    @asynccontextmanager
    async def lease(self, job: str) -> AsyncIterator[Lease]:
        """Waits for a device. Jobs are served in the order that they asked."""
        async with self._free:
            name = next(name for name, holder in self._holders.items() if holder is None)
            self._holders[name] = job
            try:
                async with self._open_device() as device:
                    yield Lease(name, device)
            finally:
                self._holders[name] = None
