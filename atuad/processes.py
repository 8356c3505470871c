"""Child processes that cannot outlive us.

Clean-up code does not run after `kill -9`. The kernel's parent-death signal is no answer either: it follows
the thread that started the child, and it misses the child's own children. So the child joins the process
group of a tiny shell that waits on a pipe from us. However we end, the pipe closes and the shell kills
the group. A separate group also keeps Ctrl-C from reaching the child before we have finished with it.
"""

import os
import signal
import subprocess
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

import trio

from atuad.errors import ToolError

_TETHER = ("/bin/sh", "-c", "read _; kill -KILL 0")


@asynccontextmanager
async def open_tethered_process(command: Sequence[str | Path], **options: Any) -> AsyncIterator[trio.Process]:
    """Run a command until the block ends. The options are those of `subprocess.Popen`."""
    processes: list[trio.Process] = []
    try:
        try:
            quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            tether = await trio.lowlevel.open_process(
                _TETHER, stdin=subprocess.PIPE, process_group=0, **quiet
            )
            processes.append(tether)
            processes.append(await trio.lowlevel.open_process(command, process_group=tether.pid, **options))
        except OSError as error:
            raise ToolError(f"cannot run {command[0]}: {error.strerror}") from error
        yield processes[-1]
    finally:
        with trio.CancelScope(shield=True):
            await _kill_group(processes)


async def _kill_group(processes: Sequence[trio.Process]) -> None:
    if processes:
        with suppress(ProcessLookupError):
            os.killpg(processes[0].pid, signal.SIGKILL)
    for process in processes:
        await process.wait()
        for pipe in (process.stdin, process.stdout, process.stderr):
            if pipe is not None:
                await pipe.aclose()
