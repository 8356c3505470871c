"""The public Python client."""

import contextlib
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

import msgspec

from atua_client import protocol
from atua_client.batch import BatchEntry, StrPath
from atua_client.connection import Connection, open_connection
from atua_client.download import receive_folder
from atua_client.errors import DaemonError, RequestError
from atua_client.needs import DeviceNeeds
from atua_client.options import JobOptions
from atua_client.status import BatchStatus, DeviceStatus, JobStatus, Overview, is_batch_id
from atua_client.upload import Parcel, label

RECONNECT_INTERVAL_SECONDS = 0.5

_Status = TypeVar("_Status", JobStatus, BatchStatus)


class Client:
    """Each call blocks and uses a connection of its own, so threads may share a client.

    A call that fails raises a `ClientError`. A job that fails is a `JobStatus` like any other.
    `restart_seconds` is how long a call that waits will bear with a daemon that has gone away.
    `on_note` is told of each R8 mapping that was found and sent along.
    """

    def __init__(
        self,
        socket: StrPath | None = None,
        *,
        restart_seconds: float = 30,
        on_note: Callable[[str], None] | None = None,
    ) -> None:
        self._on_note = on_note
        self.socket = protocol.default_socket() if socket is None else Path(socket)
        self._restart_seconds = restart_seconds

    def submit(
        self,
        apk: StrPath,
        *,
        base: StrPath | None = None,
        options: JobOptions | None = None,
        priority: int = 0,
        needs: DeviceNeeds | None = None,
    ) -> JobStatus:
        """Queue a job. When this returns, the daemon has the job and its own copy of the files on disk."""
        options, needs = options or JobOptions(), needs or DeviceNeeds()
        with contextlib.ExitStack() as stack:
            parcel = Parcel(stack)
            packed = BatchEntry(apk=apk, base=base, options=options, priority=priority).pack(parcel)
            order = protocol.Order(
                inputs=packed.inputs, options=packed.options, priority=priority, needs=needs
            )
            connection = self._deliver(protocol.Submit(parcel.uploads, order), parcel, stack)
            return connection.receive(protocol.Job).status

    def submit_batch(self, entries: Iterable[BatchEntry], *, name: str = "batch") -> BatchStatus:
        """Queue all of the entries' jobs, or none. An APK that cannot be read becomes a job that failed."""
        with contextlib.ExitStack() as stack:
            parcel = Parcel(stack)
            orders = tuple(entry.pack(parcel) for entry in entries)
            connection = self._deliver(
                protocol.SubmitBatch(label(name), parcel.uploads, orders), parcel, stack
            )
            batch = connection.receive(protocol.Batch).status
        return self._with_jobs(batch)

    def status(self, job: str) -> JobStatus:
        with open_connection(self.socket, protocol.Status(_job_id(job))) as connection:
            return _receive_job(connection)

    def batch_status(self, batch: str) -> BatchStatus:
        with open_connection(self.socket, protocol.Status(_batch_id(batch))) as connection:
            return self._with_jobs(_receive_batch(connection))

    def wait(self, job: str, *, on_change: Callable[[JobStatus], None] | None = None) -> JobStatus:
        """The status of the job once it has ended."""
        return self._follow(protocol.Wait(_job_id(job)), _receive_job, on_change)

    def wait_batch(
        self, batch: str, *, on_change: Callable[[BatchStatus], None] | None = None
    ) -> BatchStatus:
        """The status of the batch once its last job has ended. `on_change` gets the counts, but no jobs."""
        return self._with_jobs(self._follow(protocol.Wait(_batch_id(batch)), _receive_batch, on_change))

    def cancel(self, job: str) -> JobStatus:
        """Stop the job and wait until it has stopped. A job that had ended stays as it was."""
        return self._follow(protocol.Cancel(_job_id(job)), _receive_job, None)

    def cancel_batch(self, batch: str) -> BatchStatus:
        return self._with_jobs(self._follow(protocol.Cancel(_batch_id(batch)), _receive_batch, None))

    def jobs(self, batch: str | None = None) -> list[JobStatus]:
        """Every job, or those of one batch, oldest first."""
        with open_connection(self.socket, protocol.Jobs(batch)) as connection:
            return [message.status for message in connection.receive_until_end(protocol.Job)]

    def devices(self) -> list[DeviceStatus]:
        with open_connection(self.socket, protocol.Devices()) as connection:
            return _receive_devices(connection)

    def retry_device(self, name: str) -> None:
        """Have a device that is benched or recovering tried again now."""
        with open_connection(self.socket, protocol.Retry(name)) as connection:
            connection.receive(protocol.End)

    def overview(self, batch: str | None = None) -> Overview:
        with open_connection(self.socket, protocol.Survey(batch)) as connection:
            totals = connection.receive(protocol.Totals)
            devices = tuple(_receive_devices(connection))
            jobs = tuple(message.status for message in connection.receive_until_end(protocol.Job))
        return Overview(counts=totals.counts, notices=totals.notices, devices=devices, jobs=jobs)

    def fetch(self, job_or_batch: str, out: StrPath) -> None:
        """Fill `out`, which must be missing or empty, with the run folder of a job that has ended.

        A batch gives its report, and a folder for each of its jobs that has ended.
        """
        with open_connection(self.socket, protocol.Fetch(job_or_batch)) as connection:
            receive_folder(connection, Path(out))

    def _deliver(self, request: protocol.Request, parcel: Parcel, stack: contextlib.ExitStack) -> Connection:
        if len(msgspec.msgpack.encode(request)) > protocol.MAX_FRAME_BYTES:
            raise RequestError("the request has more entries or options than fit in a frame; split it")
        connection = stack.enter_context(open_connection(self.socket, request))
        connection.receive(protocol.Ready)
        parcel.send(connection)
        if self._on_note:
            for note in dict.fromkeys(parcel.notes):
                self._on_note(note)
        return connection

    def _with_jobs(self, batch: BatchStatus) -> BatchStatus:
        return msgspec.structs.replace(batch, jobs=tuple(self.jobs(batch.id)))

    def _follow(
        self,
        request: protocol.Request,
        receive: Callable[[Connection], _Status],
        on_change: Callable[[_Status], None] | None,
    ) -> _Status:
        known, give_up_at = None, None
        while True:
            try:
                with open_connection(self.socket, request) as connection:
                    while known is None or not known.has_ended:
                        status, give_up_at = receive(connection), None
                        if on_change and status != known:
                            on_change(status)
                        known = status
                    return known
            except DaemonError:
                give_up_at = give_up_at or time.monotonic() + self._restart_seconds
                if known is None or time.monotonic() >= give_up_at:
                    raise
                time.sleep(RECONNECT_INTERVAL_SECONDS)


def _job_id(name: str) -> str:
    if is_batch_id(name):
        raise RequestError(f"{name!r} is not the id of a job, such as 17")
    return name


def _batch_id(name: str) -> str:
    if not is_batch_id(name):
        raise RequestError(f"{name!r} is not the id of a batch, such as b3")
    return name


def _receive_job(connection: Connection) -> JobStatus:
    return connection.receive(protocol.Job).status


def _receive_batch(connection: Connection) -> BatchStatus:
    return connection.receive(protocol.Batch).status


def _receive_devices(connection: Connection) -> list[DeviceStatus]:
    return [message.status for message in connection.receive_until_end(protocol.Device)]
