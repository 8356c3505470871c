"""The device process: serves one device on a loopback port."""

import functools
import os
import signal
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import trio

from atuad.embedded.adbd.services import Services
from atuad.embedded.adbd.transport import serve_connection
from atuad.embedded.sandbox import choose_sandbox
from atuad.embedded.system.device import open_device
from atuad.embedded.system.image import prepare_host
from atuad.errors import AtuadError, InputError
from atuad.tasks import open_nursery

LOOPBACK = "127.0.0.1"


async def serve_device(port: int, announce: Callable[[str], None]) -> None:
    """Runs until it is cancelled. Port 0 takes a free one; `announce` gets the address."""
    try:
        # adb has no authentication here, so the port is never offered to the network.
        listeners = await trio.open_tcp_listeners(port, host=LOOPBACK)
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {os.strerror(error.errno or 0)}") from error
    sandbox = choose_sandbox()
    host = await trio.to_thread.run_sync(prepare_host, abandon_on_cancel=True)
    with tempfile.TemporaryDirectory(prefix="atuad-device-") as folder:
        async with open_device(Path(folder), host, sandbox) as device:
            announce(f"{LOOPBACK}:{listeners[0].socket.getsockname()[1]}")
            await trio.serve_listeners(functools.partial(serve_connection, Services(device).open), listeners)


async def serve_until_stopped(port: int, *, stop_with_input: bool = False) -> None:
    """Print the device's address, then serve it until a signal comes or, if asked, standard input ends."""
    with trio.open_signal_receiver(signal.SIGINT, signal.SIGTERM, signal.SIGHUP) as signals:
        async with open_nursery() as nursery:
            nursery.start_soon(serve_device, port, _print_line)
            if stop_with_input:
                nursery.start_soon(_cancel_at_end_of_input, nursery.cancel_scope)
            await anext(signals)
            nursery.cancel_scope.cancel()


def _print_line(text: str) -> None:
    os.write(sys.stdout.fileno(), f"{text}\n".encode())


async def _cancel_at_end_of_input(scope: trio.CancelScope) -> None:
    await trio.lowlevel.wait_readable(sys.stdin.fileno())
    scope.cancel()


if __name__ == "__main__":
    try:
        trio.run(functools.partial(serve_until_stopped, 0, stop_with_input=True))
    except AtuadError as failure:
        sys.exit(str(failure))
