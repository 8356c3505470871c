"""The names of the Dask resources by which a worker declares its devices."""

import functools

from atua_client.needs import DeviceKind
from atuad import job
from atuad.daemon.pool import Member, attached_member, local_member, open_watched_embedded_device
from atuad.device import AdbServer
from atuad.device.emulator import AVD_PREFIX, open_avd

EMBEDDED = "embedded"
ADB_PREFIX = "adb:"


def kind_of(resource: str) -> DeviceKind | None:
    """None for a resource that is no device, such as GPU."""
    if resource.startswith(AVD_PREFIX):
        return "emulator"
    if resource.startswith(ADB_PREFIX):
        return "attached"
    return "embedded" if resource == EMBEDDED else None


def member_of(resource: str) -> Member:
    """The device on the worker's own machine."""
    if resource.startswith(ADB_PREFIX):
        serial = resource.removeprefix(ADB_PREFIX)
        return attached_member(AdbServer.of_user(), serial, job.run_job, allow_reset=False)
    if resource.startswith(AVD_PREFIX):
        opener = functools.partial(open_avd, resource.removeprefix(AVD_PREFIX))
        return local_member(resource, "emulator", opener, job.run_job)
    return local_member(resource, "embedded", open_watched_embedded_device, job.run_job)
