"""The private server, with the real adb binary."""

import socket
import subprocess
import sys
from pathlib import Path

import pytest

from atuad.device import AdbServer, open_private_adb_server
from atuad.errors import DeviceError, InputError, ToolError
from tests.leftovers import descendants, survivors

HOLD_A_SERVER = """
import trio
from atuad.device import open_private_adb_server

async def main():
    async with open_private_adb_server():
        print(flush=True)
        await trio.sleep_forever()

trio.run(main)
"""


async def test_it_listens_on_loopback_only_finds_nothing_and_ends_with_the_block():
    async with open_private_adb_server() as server:
        rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        listening = [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{server.port:04X}")]
        assert listening == [f"0100007F:{server.port:04X}"]
        assert await server.devices() == {}
    with pytest.raises(DeviceError, match="no adb server answers"):
        await server.devices()


async def test_a_failed_connect_is_an_error():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        async with open_private_adb_server() as server:
            with pytest.raises(DeviceError, match="failed to connect"):
                await server.connect(f"127.0.0.1:{unused.getsockname()[1]}")


async def test_a_broken_binary_is_named(monkeypatch):
    monkeypatch.setenv("ADBUTILS_ADB_PATH", "/bin/false")
    with pytest.raises(ToolError, match="adb server did not start"):
        async with open_private_adb_server():
            pass


def test_the_users_server_is_where_the_adb_binary_would_look(monkeypatch):
    monkeypatch.setenv("ADB_SERVER_SOCKET", "tcp:[::1]:4000")
    assert AdbServer.of_user() == AdbServer("::1", 4000)
    monkeypatch.setenv("ADB_SERVER_SOCKET", "tcp:4000")
    assert AdbServer.of_user() == AdbServer("127.0.0.1", 4000)
    monkeypatch.setenv("ADB_SERVER_SOCKET", "localfilesystem:adb")
    with pytest.raises(InputError, match="expected tcp:PORT"):
        AdbServer.of_user()


def test_it_dies_when_its_owner_is_killed():
    with subprocess.Popen([sys.executable, "-c", HOLD_A_SERVER], stdout=subprocess.PIPE) as owner:
        owner.stdout.readline()
        children = descendants(owner.pid)
        owner.kill()
    assert children
    assert survivors(children) == []
