"""An open device that can run a job."""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import AbstractAsyncContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import msgspec
import trio

from atua_client.needs import DeviceKind
from atua_client.options import JobOptions
from atuad.device import Device, DeviceInfo, DeviceTimeout
from atuad.errors import DeviceError
from atuad.job import Prepared, Progress
from atuad.runfolder import RunResult

CARE_LIMIT_SECONDS = 600  # a supervised emulator may boot again within a call
_SYSTEM_PACKAGE = "android"


class DeviceInUse(DeviceError):
    """Another process has the device. That is no fault of the device's, so it is never benched for it."""


class RunJob(Protocol):
    def __call__(
        self,
        prepared: Prepared,
        options: JobOptions,
        device: Device | None,
        out: Path,
        on_progress: Callable[[Progress], None],
        *,
        resume: bool,
    ) -> Awaitable[RunResult]: ...


@dataclass(frozen=True)
class Attempt:
    """A job, to be taken on from whatever its run folder holds."""

    prepared: Prepared
    options: JobOptions
    out: Path
    on_progress: Callable[[Progress], None]

    async def run(self, run_job: RunJob, device: Device | None) -> RunResult:
        return await run_job(self.prepared, self.options, device, self.out, self.on_progress, resume=True)


class Rig(Protocol):
    """Each call raises DeviceError when the device is lost."""

    @property
    def info(self) -> DeviceInfo: ...

    async def check(self) -> None: ...

    async def run(self, attempt: Attempt) -> RunResult: ...

    async def reset(self) -> None:
        """Leave nothing of the last attempt, as far as that is allowed."""


@dataclass(frozen=True)
class Member:
    """A device that the pool may use."""

    name: str
    kind: DeviceKind
    open: Callable[[], AbstractAsyncContextManager[Rig]]
    stays_open: bool
    """Ours stay up between jobs. One that others may want is opened for each job, and then let go."""


class LocalRig:
    def __init__(self, device: Device, run_job: RunJob, *, allow_reset: bool = False) -> None:
        self._device = device
        self._run_job = run_job
        self._allow_reset = allow_reset
        self._may_uninstall = False

    @property
    def info(self) -> DeviceInfo:
        return self._device.info

    async def check(self) -> None:
        """Any answer shows that adb, the shell and the package manager are alive."""
        with self._in_time("its check"):
            await self._device.has_app(_SYSTEM_PACKAGE)

    async def run(self, attempt: Attempt) -> RunResult:
        allow_reset = self._allow_reset or attempt.options.allow_reset
        self._may_uninstall = allow_reset or self.info.disposable
        options = msgspec.structs.replace(attempt.options, allow_reset=allow_reset)
        attempt = Attempt(attempt.prepared, options, attempt.out, attempt.on_progress)
        return await attempt.run(self._run_job, self._device)

    async def reset(self) -> None:
        with self._in_time("its reset"):
            await self._device.stop_app()
            if self._may_uninstall:
                await self._device.uninstall()

    @contextmanager
    def _in_time(self, what: str) -> Iterator[None]:
        with trio.move_on_after(CARE_LIMIT_SECONDS) as scope:
            yield
        if scope.cancelled_caught:
            raise DeviceTimeout(f"device {self.info.serial} did not finish {what} in {CARE_LIMIT_SECONDS} s")
