import pytest

from atuad.device import InstallableApp, open_adb_device, open_named_device, open_private_adb_server
from atuad.doctor import check_device, exit_status
from atuad.doctor.device import check_app
from atuad.doctor.tour import CAPABILITIES, FIRST_ROW
from atuad.embedded import open_embedded_device
from atuad.errors import DeviceError, InputError
from tests.device.fake_phone import PACKAGE, SERIAL, FakePhone, dump, node

APP = InstallableApp(PACKAGE, (), "com.x.Main", (PACKAGE,), "build")


async def test_a_sound_device_passes_and_is_left_as_it_was(monkeypatch):
    checks = []
    async with open_embedded_device() as serial, open_private_adb_server() as server:
        await server.connect(serial)
        monkeypatch.setenv("ADB_SERVER_SOCKET", f"tcp:{server.host}:{server.port}")
        await check_device(serial, allow_reset=False, report=checks.append)
        assert [(check.name, check.status) for check in checks if check.status != "ok"] == [
            ("keyboard", "skipped")
        ], checks
        assert {capability.name for capability in CAPABILITIES} < {check.name for check in checks}
        async with open_named_device(serial) as device:
            assert not await device.has_app("com.example.pantry")
            await check_device(serial, allow_reset=False, report=checks.append)
        assert "in use by another atuad process" in checks[-1].detail
        with pytest.raises(DeviceError, match="not attached"):
            async with open_named_device("other"):
                pass


async def test_each_fault_of_a_phone_is_named_and_what_depends_on_it_is_skipped(autojump_clock, nursery):
    phone, checks = FakePhone(nursery), []
    phone.ui_replies["dumpWindowHierarchy"] = dump(
        node(node(text=FIRST_ROW), node(resource_id="com.x:id/add"))
    )
    async with open_adb_device(phone, SERIAL) as device:
        await check_app(device, APP, allow_reset=False, report=checks.append)
    found = {check.name: check.status for check in checks}
    assert [name for name in found if found[name] == "failed"] == ["coverage", "screenshot", "tap"]
    assert (found["launch"], found["crash"], found["uninstall"], exit_status(checks)) == (
        "ok",
        "skipped",
        "ok",
        3,
    )


async def test_a_copy_of_the_demo_app_is_left_alone(autojump_clock, nursery):
    phone = FakePhone(nursery)
    phone.installed = True
    async with open_adb_device(phone, SERIAL) as device:
        with pytest.raises(InputError, match="--allow-reset"):
            await check_app(device, APP, allow_reset=False, report=print)
    assert not any("install" in line for line in phone.commands)
