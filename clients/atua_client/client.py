"""The public Python client."""

import contextlib
from collections.abc import Callable
from os import PathLike
from pathlib import Path

import msgspec

from atua_client import protocol
from atua_client.connection import open_connection
from atua_client.options import JobOptions
from atua_client.status import DeviceStatus, JobStatus
from atua_client.transfer import bytes_source, open_app_source, receive_folder

StrPath = str | PathLike[str]


class Client:
    """Each call blocks and uses a connection of its own, so threads may share a client.

    A call that fails raises a `ClientError`. A job that fails is a `JobStatus` like any other.
    """

    def __init__(self, socket: StrPath | None = None) -> None:
        self.socket = protocol.default_socket() if socket is None else Path(socket)

    def submit(
        self, apk: StrPath, *, base: StrPath | None = None, options: JobOptions | None = None
    ) -> JobStatus:
        """Queue a job. When this returns, the daemon has the job and its own copy of the files on disk."""
        options = options or JobOptions()
        with contextlib.ExitStack() as stack:
            sources = [stack.enter_context(open_app_source("new", Path(apk)))]
            if base is not None:
                sources.append(stack.enter_context(open_app_source("base", Path(base))))
            if options.mapping is not None:
                sources.append(bytes_source("mapping", options.mapping))
            if options.base_mapping is not None:
                sources.append(bytes_source("base_mapping", options.base_mapping))
            if options.manual_inputs is not None:
                sources.append(bytes_source("manual_inputs", msgspec.json.encode(options.manual_inputs)))
            request = protocol.Submit(
                files=tuple(source.upload for source in sources),
                options=msgspec.structs.replace(options, mapping=None, base_mapping=None, manual_inputs=None),
            )
            connection = stack.enter_context(open_connection(self.socket, request))
            connection.receive(protocol.Ready)
            for source in sources:
                source.send(connection)
            return connection.receive(protocol.Job).status

    def status(self, job: str) -> JobStatus:
        with open_connection(self.socket, protocol.Status(job)) as connection:
            return connection.receive(protocol.Job).status

    def wait(self, job: str, *, on_change: Callable[[JobStatus], None] | None = None) -> JobStatus:
        """The status of the job once it has ended."""
        return self._follow(protocol.Wait(job), on_change)

    def cancel(self, job: str) -> JobStatus:
        """Stop the job and wait until it has stopped. A job that had ended stays as it was."""
        return self._follow(protocol.Cancel(job), None)

    def jobs(self) -> list[JobStatus]:
        """Every job, oldest first."""
        with open_connection(self.socket, protocol.Jobs()) as connection:
            return [message.status for message in connection.receive_until_end(protocol.Job)]

    def devices(self) -> list[DeviceStatus]:
        with open_connection(self.socket, protocol.Devices()) as connection:
            return [message.status for message in connection.receive_until_end(protocol.Device)]

    def fetch(self, job: str, out: StrPath) -> None:
        """Copy the run folder of a job that has ended to `out`, which must be missing or empty."""
        with open_connection(self.socket, protocol.Fetch(job)) as connection:
            receive_folder(connection, Path(out))

    def _follow(self, request: protocol.Request, on_change: Callable[[JobStatus], None] | None) -> JobStatus:
        with open_connection(self.socket, request) as connection:
            known = None
            while known is None or not known.has_ended:
                status = connection.receive(protocol.Job).status
                if on_change and status != known:
                    on_change(status)
                known = status
            return known
