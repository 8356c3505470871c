"""Matches the jobs that want a device to the devices that are free."""

from collections.abc import AsyncIterator, Callable, Collection
from contextlib import asynccontextmanager

import structlog
import trio

from atua_client.needs import DeviceKind, DeviceNeeds
from atua_client.status import DeviceStatus
from atuad.daemon.failures import as_line
from atuad.daemon.pool.lease import Lease
from atuad.daemon.pool.rig import Member
from atuad.daemon.pool.slot import Slot
from atuad.errors import InputError
from atuad.runfolder import RunResult
from atuad.tasks import open_nursery

log = structlog.get_logger()


class Pool:
    def __init__(self, nursery: trio.Nursery, hot_plugged: Collection[DeviceKind]) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self._nursery = nursery
        self._hot_plugged = hot_plugged
        self._slots: dict[str, Slot] = {}
        self._leases: list[Lease] = []
        self._notices: dict[str, str] = {}

    @classmethod
    @asynccontextmanager
    async def open(cls, hot_plugged: Collection[DeviceKind] = ()) -> AsyncIterator["Pool"]:
        """An empty pool. `hot_plugged` are the kinds of device that may join it at any time."""
        async with open_nursery() as nursery:
            yield cls(nursery, hot_plugged)
            nursery.cancel_scope.cancel()

    def add(self, member: Member) -> None:
        self._slots[member.name] = slot = Slot(member, self._dispatch)
        self._nursery.start_soon(slot.keep)

    def remove(self, name: str) -> None:
        """A job that was running on it gets `DeviceLost`."""
        log.info("device left", device=name)
        self._slots.pop(name).scope.cancel()
        self._dispatch()

    def slot(self, name: str) -> Slot:
        if name not in self._slots:
            raise InputError(f"there is no device {name[:80]!r}; `atua-client devices` lists them")
        return self._slots[name]

    def devices(self) -> list[DeviceStatus]:
        return [slot.status() for slot in self._slots.values()]

    @property
    def notices(self) -> tuple[str, ...]:
        return tuple(self._notices.values())

    def set_notice(self, source: str, trouble: str | None) -> None:
        """Say that a source of devices is in trouble, or no longer is. Only a change is logged."""
        if trouble is None and source in self._notices:
            del self._notices[source]
            log.info("source of devices is back", source=source)
        elif trouble and self._notices.get(source) != as_line(trouble):
            self._notices[source] = as_line(trouble)
            log.warning("source of devices failed", source=source, reason=trouble)

    def candidates(self, needs: DeviceNeeds) -> list[Slot]:
        return [slot for slot in self._slots.values() if slot.may_serve(needs)]

    def count_free(self, needs: DeviceNeeds) -> int:
        return sum(slot.state in ("idle", "starting") for slot in self.candidates(needs))

    def refusal(self, needs: DeviceNeeds) -> str | None:
        """Why no device will ever meet the needs, if that is certain."""
        may_come = needs.kind in self._hot_plugged if needs.kind else bool(self._hot_plugged)
        if may_come or any(slot.may_serve(needs) for slot in self._slots.values()):
            return None
        sorts = dict.fromkeys(_describe(slot) for slot in self._slots.values())
        return as_line(
            f"the job needs {needs}, and this daemon can never have one; it has {'; '.join(sorts)}"
        )

    def obstacle(self, needs: DeviceNeeds) -> str | None:
        """What a job with those needs waits for, when it is more than its turn."""
        if any(slot.is_usable and slot.may_serve(needs) for slot in self._slots.values()):
            return None
        if candidates := self.candidates(needs):
            device = candidates[0].status()
            return as_line(f"{needs} that works; {device.name} is {device.state}: {device.reason}")
        return as_line("; ".join([f"{needs} to be attached", *self.notices]))

    async def run(self, lease: Lease) -> RunResult:
        """Wait for a device, and run the attempt on it. Raises `DeviceLost`, or what the job raised."""
        self._leases.append(lease)
        self._leases.sort(key=lambda each: each.rank)
        try:
            self._dispatch()
            await lease.over.wait()
        finally:
            self._leases.remove(lease)
            await self._withdraw(lease)
        if isinstance(lease.outcome, Exception):
            raise lease.outcome
        assert lease.outcome is not None, "only this call cancels a lease"
        return lease.outcome

    async def _withdraw(self, lease: Lease) -> None:
        """An attempt that has started must close its run folder before its job may end."""
        if lease.started:
            lease.scope.cancel()
            with trio.CancelScope(shield=True):
                await lease.over.wait()
        for slot in self._slots.values():
            if slot.lease is lease:
                slot.lease = None
        self._dispatch()

    def _dispatch(self) -> None:
        assigned = {slot.lease for slot in self._slots.values()}
        for lease in self._leases:
            if lease in assigned or lease.started or lease.over.is_set():
                continue
            if refusal := self.refusal(lease.needs):
                lease.finish(InputError(refusal))
            elif slot := self._choose(lease):
                slot.assign(lease)
        self.on_change()

    def _choose(self, lease: Lease) -> Slot | None:
        usable = [slot for slot in self.candidates(lease.needs) if slot.is_usable]
        fresh = [
            slot for slot in usable if slot.member.kind == "embedded" or slot.member.name not in lease.avoid
        ]
        return next((slot for slot in fresh or usable if slot.state == "idle"), None)


def _describe(slot: Slot) -> str:
    details = f" (API {slot.info.api_level}, {', '.join(slot.info.abis) or 'no ABI'})" if slot.info else ""
    return f"{slot.member.kind}{details}"
