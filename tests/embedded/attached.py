"""An embedded device behind a private adb server, for tests that use the ordinary blocking clients."""

import queue
import subprocess
import threading
from contextlib import contextmanager

import adbutils
import trio

from atuad.device import open_private_adb_server
from atuad.device.adb.server import adb_binary
from atuad.embedded import open_embedded_device


class Attached:
    def __init__(self, server, serial):
        self.server = server
        self.serial = serial
        self.client = adbutils.AdbClient(server.host, server.port, socket_timeout=300).device(serial)

    def adb(self, *arguments):
        """Run the real adb binary."""
        command = [adb_binary(), "-P", str(self.server.port), "-s", self.serial, *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, stdin=subprocess.DEVNULL)

    def shell(self, command):
        return self.client.shell(command, timeout=300)

    def take_log(self, *options):
        """The messages since the last call."""
        return self.shell(f"logcat -d -v raw {' '.join(options)}; logcat -b all -c").splitlines()


@contextmanager
def attached_device():
    started, finished = queue.Queue(), threading.Event()

    async def host():
        try:
            async with open_private_adb_server() as server, open_embedded_device() as serial:
                await server.connect(serial)
                await server.wait_online(serial)
                started.put(Attached(server, serial))
                await trio.to_thread.run_sync(finished.wait)
        except Exception as error:
            started.put(error)

    thread = threading.Thread(target=trio.run, args=[host])
    thread.start()
    try:
        device = started.get()
        if isinstance(device, Exception):
            raise device
        yield device
    finally:
        finished.set()
        thread.join()
