"""The thin client of the atuad daemon, and the wire protocol they share.

cli -> display, summary, watch     the command
client -> upload, download         the Python API, over connection and protocol
batch, batch_file, options, needs  what to run
status, verdict                    what comes back
"""

from atua_client.batch import BatchEntry
from atua_client.batch_file import read_batch_file
from atua_client.client import Client
from atua_client.errors import ClientError, DaemonError, ProtocolError, RequestError
from atua_client.manual import read_manual_inputs
from atua_client.needs import DeviceNeeds
from atua_client.options import JobOptions
from atua_client.status import (
    BatchStatus,
    Counts,
    DeviceStatus,
    JobProgress,
    JobState,
    JobStatus,
    Overview,
    Release,
)
from atua_client.verdict import NotTested, Verdict

__all__ = [
    "BatchEntry",
    "BatchStatus",
    "Client",
    "ClientError",
    "Counts",
    "DaemonError",
    "DeviceNeeds",
    "DeviceStatus",
    "JobOptions",
    "JobProgress",
    "JobState",
    "JobStatus",
    "NotTested",
    "Overview",
    "ProtocolError",
    "Release",
    "RequestError",
    "Verdict",
    "read_batch_file",
    "read_manual_inputs",
]
