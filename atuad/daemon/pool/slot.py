"""The life of one device in the pool.

A job runs inside its device's task and not the other way round. So whatever goes wrong in a device's own
background tasks unwinds the job first, and there is one place that decides what a failure means.
"""

from collections.abc import Callable

import structlog
import trio

from atua_client.needs import DeviceNeeds
from atua_client.status import DeviceState, DeviceStatus
from atuad.daemon.failures import as_line, describe_failure
from atuad.daemon.pool.lease import DeviceLost, Lease
from atuad.daemon.pool.rig import DeviceInUse, Member, Rig
from atuad.device import DeviceInfo
from atuad.errors import DeviceError
from atuad.tasks import sole_cause

# The pause after each failure in a row. One more failure benches the device.
BACK_OFF_SECONDS = (0, 5, 30, 120, 300)
IN_USE_RETRY_SECONDS = 10
IDLE_CHECK_SECONDS = 30

log = structlog.get_logger()


class Slot:
    def __init__(self, member: Member, on_change: Callable[[], None]) -> None:
        self.member = member
        self.info: DeviceInfo | None = None
        self.lease: Lease | None = None
        self.scope = trio.CancelScope()
        self._on_change = on_change
        self._state: DeviceState = "starting"
        self._reason: str | None = None
        self._absence: str | None = None
        self._failures = 0
        self._last_lost_job: str | None = None
        self._wake = trio.Event()

    @property
    def state(self) -> DeviceState:
        if self.lease:
            return "busy"
        return "offline" if self._absence else self._state

    @property
    def is_usable(self) -> bool:
        """Whether it will take a job without anybody's help."""
        return self.state not in ("offline", "benched")

    def status(self) -> DeviceStatus:
        info = self.info
        return DeviceStatus(
            name=as_line(self.member.name),
            kind=self.member.kind,
            state=self.state,
            job=self.lease.job if self.lease else None,
            model=as_line(info.model) if info else None,
            api_level=info.api_level if info else None,
            abis=tuple(map(as_line, info.abis)) if info else (),
            reason=self._absence or self._reason,
        )

    def may_serve(self, needs: DeviceNeeds) -> bool:
        """A device that has not yet said what it is may turn out to be anything of its kind."""
        if needs.kind not in (None, self.member.kind):
            return False
        return self.info is None or (
            (needs.min_api or 0) <= self.info.api_level <= (needs.max_api or self.info.api_level)
            and needs.abi in (None, *self.info.abis)
        )

    def assign(self, lease: Lease) -> None:
        self.lease = lease
        self._wake.set()

    def retry(self) -> None:
        if self._state in ("benched", "recovering"):
            self._failures = 0
            self._set_state("starting")
            self._wake.set()

    def note_mended(self) -> None:
        """Our own reconnects also make a device come and go, so only a benched one gets a fresh start."""
        if self._state == "benched":
            self.retry()
        elif self._state == "recovering":
            self._wake.set()

    def set_absence(self, reason: str | None) -> None:
        """A job that is running stays: the driver gives its device some time to come back."""
        if (reason := reason and as_line(reason)) != self._absence:
            self._absence = reason
            log.info("device gone" if reason else "device back", device=self.member.name, reason=reason)
            if not reason and self._state == "benched":
                self.retry()
            elif self._state != "recovering":
                self._wake.set()
            self._on_change()

    async def keep(self) -> None:
        """The error boundary of a device. Runs until its `scope` is cancelled."""
        structlog.contextvars.clear_contextvars()
        structlog.contextvars.bind_contextvars(device=self.member.name)
        try:
            with self.scope:
                while True:
                    while self._absence or self._state == "benched":
                        await self._wait_for_news()
                    try:
                        await (self._serve_open() if self.member.stays_open else self._serve_on_demand())
                    except Exception as error:
                        await self._recover(sole_cause(error))
        finally:
            self._give_up_lease("it has left the pool")

    async def _serve_open(self) -> None:
        """Returns when the device should be started anew."""
        self._set_state("starting", self._reason)
        async with self.member.open() as rig:
            self._note_ready(rig)
            while True:
                self._set_state("idle")
                while not self.lease:
                    with trio.move_on_after(IDLE_CHECK_SECONDS):
                        await self._wait_for_news()
                    if not self.lease:
                        await rig.check()
                if not await self._lend(rig):
                    return

    async def _serve_on_demand(self) -> None:
        """Returns when the device has gone. It is first opened only to learn what it is."""
        self._set_state("starting", self._reason)
        async with self.member.open() as rig:
            await rig.check()
            self._note_ready(rig)
        while self.lease or not self._absence:
            if self.lease:
                async with self.member.open() as rig:
                    await self._lend(rig)
            else:
                self._set_state("idle")
                if not self.lease:
                    await self._wait_for_news()
        self._set_state("starting")

    async def _lend(self, rig: Rig) -> bool:
        """Whether the device is as good as new. A job that was cut short may have left it in mid-call."""
        await rig.check()
        if not (lease := self.lease):  # cancelled meanwhile
            return True
        lease.started = True
        with structlog.contextvars.bound_contextvars(job=lease.job), lease.scope:
            lease.on_start(self.member.name)
            try:
                lease.outcome = await rig.run(lease.attempt)
            except Exception as error:
                if isinstance(cause := sole_cause(error), DeviceError):
                    raise
                lease.outcome = describe_failure(cause)
        self.lease = None
        self._set_state("starting")
        lease.finish(lease.outcome)
        await rig.reset()
        self._failures = 0
        return lease.outcome is not None and not isinstance(lease.outcome, Exception)

    async def _recover(self, error: BaseException) -> None:
        reason = as_line(str(describe_failure(error)))
        lost_job = self.lease.job if self.lease and self.lease.started else None
        if isinstance(error, DeviceInUse):
            pause = IN_USE_RETRY_SECONDS
        elif lost_job and (self.member.kind == "embedded" or lost_job == self._last_lost_job):
            # A new embedded device shares nothing with the lost one, and one app must not bench a device.
            pause = 0
        elif self._failures == len(BACK_OFF_SECONDS):
            log.error("device benched", reason=reason)
            self._give_up_lease(reason)
            self._set_state("benched", f"it failed {self._failures + 1} times in a row: {reason}")
            return
        else:
            pause = BACK_OFF_SECONDS[self._failures]
            self._failures += 1
        log.warning("device failed", reason=reason, job=lost_job, retry_in_seconds=pause)
        self._last_lost_job = lost_job or self._last_lost_job
        self._give_up_lease(reason)
        self._set_state("recovering", reason)
        with trio.move_on_after(pause):
            await self._wait_for_news()

    def _give_up_lease(self, reason: str) -> None:
        """A lease that never started just goes on waiting, and costs its job no move."""
        lease, self.lease = self.lease, None
        if lease and lease.started:
            lease.finish(DeviceLost(self.member.name, reason))

    def _note_ready(self, rig: Rig) -> None:
        self.info = rig.info
        log.info("device ready", api_level=rig.info.api_level, model=rig.info.model)

    def _set_state(self, state: DeviceState, reason: str | None = None) -> None:
        self._state, self._reason = state, reason
        self._on_change()

    async def _wait_for_news(self) -> None:
        self._wake = trio.Event()
        await self._wake.wait()
