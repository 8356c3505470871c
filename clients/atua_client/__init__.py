"""The thin client of the atuad daemon, and the wire protocol they share."""

from atua_client.client import Client
from atua_client.errors import ClientError, DaemonError, ProtocolError, RequestError
from atua_client.manual import read_manual_inputs
from atua_client.options import JobOptions
from atua_client.status import Counts, DeviceStatus, JobProgress, JobState, JobStatus

__all__ = [
    "Client",
    "ClientError",
    "Counts",
    "DaemonError",
    "DeviceStatus",
    "JobOptions",
    "JobProgress",
    "JobState",
    "JobStatus",
    "ProtocolError",
    "RequestError",
    "read_manual_inputs",
]
