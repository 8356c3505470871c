"""The daemon's end of a task: a rig whose device is on a Dask worker."""

import importlib.metadata
import secrets
import shutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import distributed
import trio

from atuad.daemon.cluster import messages
from atuad.daemon.cluster.link import Link, call_dask, open_link
from atuad.daemon.cluster.mirror import Receiver, Sender
from atuad.daemon.pool import Attempt, Rig
from atuad.device import DeviceInfo
from atuad.errors import AtuadError, DeviceError
from atuad.runfolder import RunFolder, RunResult
from atuad.runfolder.records import JOB_FILE
from atuad.tasks import open_nursery

STOP_LIMIT_SECONDS = 30
_TASK_POLL_SECONDS = 0.5


@asynccontextmanager
async def open_remote_rig(client: distributed.Client, worker: str, resource: str) -> AsyncIterator[Rig]:
    """Dask starts the task once the worker has a unit of the resource free.

    The task is tied to its worker. If that is lost, Dask must not run it again elsewhere from the start:
    the job goes back to the pool, and moves with its latest checkpoint.
    """
    name, version = f"atuad-{secrets.token_hex(8)}", importlib.metadata.version("atuad")

    def serve_device() -> None:
        """A local function travels as its code, so the scheduler never imports atuad."""
        from atuad.daemon.cluster import task

        task.serve_device(resource, name, version)

    async with open_link(client, name, on_worker=False) as link, open_nursery() as nursery:
        placement = {"key": name, "workers": [worker], "resources": {resource: 1}}
        task = await call_dask(client.submit, serve_device, **placement)
        try:
            nursery.start_soon(_watch_task, task)
            rig = RemoteRig(link, await _receive_info(link))
            yield rig
            await rig.reset()
        finally:
            task.release()  # a task that is still running sees this, and stops
        nursery.cancel_scope.cancel()


async def _watch_task(task: distributed.Future) -> None:
    """A task that cannot even start, as on a worker without atuad, has no link to say so."""
    while task.status not in ("error", "cancelled"):  # noqa: ASYNC110 (Dask's callbacks are not trio's)
        await trio.sleep(_TASK_POLL_SECONDS)
    cause = await call_dask(task.exception) if task.status == "error" else "it was cancelled"
    raise DeviceError(f"its Dask task failed: {cause}")


async def _receive_info(link: Link) -> DeviceInfo:
    if not isinstance(message := await link.receive(), messages.Opened):
        raise _failure(message)
    return message.info


def _failure(message: messages.Message) -> AtuadError:
    if isinstance(message, messages.Failed):
        return message.error
    return DeviceError("its Dask task started again, so its worker must have been lost")


class RemoteRig:
    """Good for one attempt."""

    def __init__(self, link: Link, info: DeviceInfo) -> None:
        self.info = info
        self._link = link
        self._is_closed = False

    async def check(self) -> None:
        """The task has just made it, before it said that the device was open."""
        await trio.lowlevel.checkpoint()

    async def run(self, attempt: Attempt) -> RunResult:
        await self._send_job(attempt)
        receiver = Receiver(attempt.out)
        try:
            await self._follow(attempt, receiver)
        except trio.Cancelled:
            with trio.move_on_after(STOP_LIMIT_SECONDS, shield=True), suppress(AtuadError, OSError):
                await self._link.send(messages.Stop())
                await self._follow(attempt, receiver)
            raise
        finally:
            receiver.discard_staged()
        return await trio.to_thread.run_sync(RunFolder(attempt.out).result)

    async def reset(self) -> None:
        """The task resets its device as it ends."""
        if not self._is_closed:
            self._is_closed = True
            await self._link.send(messages.Stop())
            while not isinstance(message := await self._link.receive(), messages.Closed):
                if isinstance(message, messages.Failed):
                    raise message.error

    async def _send_job(self, attempt: Attempt) -> None:
        if not (attempt.out / JOB_FILE).exists():  # an attempt that never began has nothing to resume
            await trio.to_thread.run_sync(shutil.rmtree, attempt.out, True)
        for sender in (Sender(attempt.prepared.folder, "prepared"), Sender(attempt.out, "run")):
            await self._link.send_all(sender.changes(await trio.to_thread.run_sync(sender.read_top)))
        await self._link.send(messages.Run(attempt.options, attempt.prepared.seconds))

    async def _follow(self, attempt: Attempt, receiver: Receiver) -> None:
        while True:
            match message := await self._link.receive():
                case messages.Pieces() | messages.Commit():
                    with trio.CancelScope(shield=True):  # a piece that was dropped would spoil the copy
                        await trio.to_thread.run_sync(receiver.take, message)
                case messages.Progressed(progress):
                    attempt.on_progress(progress)
                case messages.Ended():
                    return
                case _:
                    raise _failure(message)
