"""The devices that jobs take turns on.

rig        an open device that can run a job, here or on another machine
members    how to open an embedded device or an emulator
attached   follows what is plugged into an adb server
lease      one job's claim on one device
slot       the life of one device: start, check, lend, reset, back off, bench
pool       matches leases to slots
"""

from atuad.daemon.pool.attached import attached_member, follow_adb_server
from atuad.daemon.pool.lease import DeviceLost, Lease
from atuad.daemon.pool.members import DeviceOpener, local_member, open_watched_embedded_device
from atuad.daemon.pool.pool import Pool
from atuad.daemon.pool.rig import Attempt, DeviceInUse, Member, Rig, RunJob

__all__ = [
    "Attempt",
    "DeviceInUse",
    "DeviceLost",
    "DeviceOpener",
    "Lease",
    "Member",
    "Pool",
    "Rig",
    "RunJob",
    "attached_member",
    "follow_adb_server",
    "local_member",
    "open_watched_embedded_device",
]
