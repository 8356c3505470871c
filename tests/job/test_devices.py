import pytest

from atuad.device import open_private_adb_server
from atuad.errors import DeviceError
from atuad.job import open_device


async def test_a_serial_that_cannot_be_found_says_what_is_missing(monkeypatch):
    async with open_private_adb_server() as server:
        monkeypatch.setenv("ANDROID_ADB_SERVER_ADDRESS", server.host)
        monkeypatch.setenv("ANDROID_ADB_SERVER_PORT", str(server.port))
        with pytest.raises(DeviceError, match="R58M is not attached; adb has no devices"):
            async with open_device("R58M"):
                pass
    with pytest.raises(DeviceError, match="start-server"):
        async with open_device("R58M"):
            pass
