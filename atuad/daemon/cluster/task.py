"""The Dask task: opens one of its worker's devices, and runs at most one attempt at a job on it."""

import importlib.metadata
import tempfile
from contextlib import suppress
from pathlib import Path

import distributed
import structlog
import trio

from atuad.daemon.cluster import messages
from atuad.daemon.cluster.link import Link, open_link
from atuad.daemon.cluster.mirror import Receiver, Sender
from atuad.daemon.cluster.resources import member_of
from atuad.daemon.failures import describe_failure
from atuad.daemon.logs import configure_logs
from atuad.daemon.pool import Attempt, Rig
from atuad.errors import DeviceError
from atuad.job import Prepared, Progress
from atuad.runfolder.records import JOB_FILE
from atuad.tasks import open_nursery, sole_cause

CHECKPOINT_SECONDS = 2
_TASK_POLL_SECONDS = 0.5


def serve_device(resource: str, key: str, daemon_version: str) -> None:
    """Blocks its worker's thread. The arguments hold nothing secret, because Dask logs them."""
    if (version := importlib.metadata.version("atuad")) != daemon_version:
        raise DeviceError(f"it has atuad {version}, and the daemon has {daemon_version}")
    if not structlog.is_configured():  # its default prints local variables, which may hold secrets
        configure_logs("text", "info")
    worker = distributed.get_worker()
    task = worker.state.tasks[key]

    async def serve_while_wanted(folder: Path) -> None:
        """Dask cannot stop a thread. It only marks the task when the daemon lets go of it, or is killed."""
        async with open_nursery() as nursery:
            nursery.start_soon(_serve, client, resource, key, folder, nursery.cancel_scope)
            while task.state != "cancelled":  # noqa: ASYNC110
                await trio.sleep(_TASK_POLL_SECONDS)
            nursery.cancel_scope.cancel()

    client = distributed.get_client()
    # Dask clears a worker's folder after a worker that was killed.
    with tempfile.TemporaryDirectory(dir=worker.local_directory) as folder:
        trio.run(serve_while_wanted, Path(folder))


async def _serve(
    client: distributed.Client, resource: str, key: str, folder: Path, whole: trio.CancelScope
) -> None:
    async with open_link(client, key, on_worker=True) as link:
        visit = _Visit(link, folder)
        try:
            async with open_nursery() as nursery:
                nursery.start_soon(visit.obey)
                await visit.use_device(resource)
                nursery.cancel_scope.cancel()
        except Exception as error:
            failure = describe_failure(sole_cause(error))
            if not isinstance(failure, DeviceError):  # it is this machine's and not the job's, which can move
                failure = DeviceError(str(failure))
            with suppress(OSError):
                await visit.send_checkpoint()
            await link.send(messages.Failed.of(failure))
        else:
            await link.send(messages.Closed())
    whole.cancel()


class _Visit:
    def __init__(self, link: Link, folder: Path) -> None:
        self._link = link
        self._folder = folder
        self._sender = Sender(folder / "run", "run")
        self._order: messages.Run | None = None
        self._ordered = trio.Event()
        self._running = trio.CancelScope()
        self._may_send = False
        self._progress: Progress | None = None

    async def obey(self) -> None:
        receivers = {name: Receiver(self._folder / name) for name in ("prepared", "run")}
        while True:
            match message := await self._link.receive():
                case messages.Pieces(folder) | messages.Commit(folder):
                    await trio.to_thread.run_sync(receivers[folder].take, message)
                case messages.Run():
                    self._order = message
                    self._ordered.set()
                case messages.Stop():
                    self._running.cancel()
                    self._ordered.set()

    async def use_device(self, resource: str) -> None:
        async with member_of(resource).open() as rig:
            await rig.check()
            await self._link.send(messages.Opened(rig.info))
            await self._ordered.wait()
            if self._order:
                await self._link.send(await self._run(rig, self._order))
                await rig.reset()

    async def _run(self, rig: Rig, order: messages.Run) -> messages.Ended | messages.Failed:
        prepared = await trio.to_thread.run_sync(
            Prepared.load, self._folder / "prepared", order.prepare_seconds
        )
        await trio.to_thread.run_sync(self._sender.assume_copied)
        self._may_send = True
        outcome: messages.Ended | messages.Failed = messages.Ended()
        over = trio.Event()
        async with open_nursery() as nursery:
            nursery.start_soon(self._send_checkpoints, over)
            try:
                with self._running:
                    await rig.run(Attempt(prepared, order.options, self._folder / "run", self._note_progress))
            except Exception as error:
                outcome = messages.Failed.of(describe_failure(sole_cause(error)))
            over.set()
        await self.send_checkpoint()
        return outcome

    def _note_progress(self, progress: Progress) -> None:
        self._progress = progress

    async def _send_checkpoints(self, over: trio.Event) -> None:
        while not over.is_set():
            with trio.move_on_after(CHECKPOINT_SECONDS):
                await over.wait()
            await self.send_checkpoint()

    async def send_checkpoint(self) -> None:
        """Progress follows its files, so the daemon never shows more than it could resume from."""
        if self._may_send and (self._folder / "run" / JOB_FILE).exists():
            progress, self._progress = self._progress, None
            self._may_send = False  # after one that was cut off, the sender no longer knows the copy
            await self._link.send_all(self._sender.changes(self._sender.read_top()))
            self._may_send = True
            if progress:
                await self._link.send(messages.Progressed(progress))
