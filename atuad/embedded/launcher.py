"""Starts an embedded device in a process of its own."""

import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import trio

from atuad.embedded.sandbox import choose_sandbox
from atuad.embedded.system.image import prepare_host
from atuad.errors import DeviceError

START_LIMIT_SECONDS = 120
STOP_LIMIT_SECONDS = 10


def prepare() -> None:
    """Check the sandbox, and fetch and compile what a device needs. Blocks."""
    choose_sandbox()
    prepare_host()


@asynccontextmanager
async def open_embedded_device() -> AsyncIterator[str]:
    """A new, empty device until the block ends. Gives the address for `adb connect`."""
    await trio.to_thread.run_sync(prepare, abandon_on_cancel=True)
    with tempfile.TemporaryFile() as errors:
        # The device ends when its input does, so even after kill -9 of this process it removes its folder.
        process = await trio.lowlevel.open_process(
            [sys.executable, "-P", "-m", "atuad.embedded.server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            start_new_session=True,
        )
        assert process.stdin is not None and process.stdout is not None
        try:
            line = b""
            with trio.move_on_after(START_LIMIT_SECONDS):
                line += await process.stdout.receive_some()
            if not line.endswith(b"\n"):
                errors.seek(0)
                last_words = errors.read().decode(errors="replace").strip().splitlines() or [
                    "it did not answer"
                ]
                raise DeviceError(f"the embedded device did not start: {last_words[-1]}")
            yield line.decode().strip()
        finally:
            with trio.CancelScope(shield=True):
                await process.stdin.aclose()
                await process.stdout.aclose()
                with trio.move_on_after(STOP_LIMIT_SECONDS):
                    await process.wait()
                process.kill()
                await process.wait()
