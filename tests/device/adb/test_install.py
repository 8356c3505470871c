import dataclasses
import itertools

import pytest

from atuad.device import open_adb_device
from atuad.errors import DeviceError, InputError
from tests.device.fake_phone import SERIAL


@pytest.mark.parametrize("api_level", [24, 26, 30, 33, 34, 36])
async def test_a_split_set_is_installed_in_one_session(autojump_clock, phone, app, api_level):
    phone.api_level = api_level
    async with open_adb_device(phone, SERIAL) as device:
        await device.install(app)
    assert phone.streamed == [apk.read_bytes() for apk in app.apks]
    (create,) = (line.split() for line in phone.commands if "install-create" in line)
    assert {"-r", "-g", "160005"} <= set(create)
    assert "-d" not in create
    assert ("--bypass-low-target-sdk-block" in create) == (api_level >= 34)


@pytest.mark.parametrize(("disposable", "allow_reset"), list(itertools.product([False, True], repeat=2)))
async def test_an_installed_app_is_removed_only_with_leave(
    autojump_clock, phone, app, disposable, allow_reset
):
    phone.installed = True
    async with open_adb_device(phone, SERIAL, disposable=disposable) as device:
        await device.install(app, allow_reset=allow_reset)
    assert ("pm uninstall com.x" in phone.commands) == (disposable or allow_reset)


@pytest.mark.parametrize(
    ("verdict", "kind", "words"),
    [
        (
            "Failure [INSTALL_FAILED_UPDATE_INCOMPATIBLE: Package com.x signatures do not match]",
            InputError,
            "--allow-reset",
        ),
        (
            "Failure [INSTALL_FAILED_UPDATE_INCOMPATIBLE: Existing package com.x signatures differ]",
            InputError,
            "--allow-reset",
        ),
        ("Failure [INSTALL_FAILED_VERSION_DOWNGRADE]", InputError, "newer version is installed"),
        (
            "Failure [INSTALL_FAILED_NO_MATCHING_ABIS: Failed to extract native libraries, res=-113]",
            InputError,
            "processor",
        ),
        ("Failure [INSTALL_FAILED_MISSING_SPLIT: Missing split for com.x]", InputError, "split APKs"),
        ("Failure [-124: Failed parse during installPackageLI: Targeting R+]", InputError, "aligned"),
        ("Failure [INSTALL_PARSE_FAILED_MANIFEST_MALFORMED: bad]", InputError, "MALFORMED"),
        ("Failure [INSTALL_FAILED_TEST_ONLY: installPackageLI]", InputError, "test-only"),
        ("Failure [INSTALL_FAILED_DEPRECATED_SDK_VERSION: App package must target]", InputError, "refuses"),
        ("Failure [INSTALL_FAILED_INVALID_APK: INSTALL_FAILED_INVALID_APK: res=-2]", InputError, "invalid"),
        ("Failure [INSTALL_FAILED_INSUFFICIENT_STORAGE]", DeviceError, "is full"),
        ("Failure [INSTALL_FAILED_USER_RESTRICTED: Install canceled by user]", DeviceError, "over USB"),
        ("Failure [-99]", DeviceError, "-99"),
        ("Error: java.lang.SecurityException\n\tat Somewhere", DeviceError, "SecurityException at Somewhere"),
    ],
)
async def test_an_install_failure_is_explained_by_its_code_and_removes_nothing(
    autojump_clock, phone, app, verdict, kind, words
):
    phone.installed, phone.install_verdict = True, verdict
    with pytest.raises(kind, match=words):
        async with open_adb_device(phone, SERIAL) as device:
            await device.install(app)
    assert not any("uninstall" in line or "clear" in line for line in phone.commands)


async def test_an_app_that_cannot_be_uninstalled_is_cleared_or_else_named(autojump_clock, phone, app):
    phone.installed = phone.system_app = True
    async with open_adb_device(phone, SERIAL) as device:
        await device.install(app, allow_reset=True)
        assert "pm clear com.x" in phone.commands
        phone.outputs["pm clear"] = "Failed\n"
        with pytest.raises(DeviceError, match=r"cannot uninstall or clear com\.x"):
            await device.install(app, allow_reset=True)


async def test_a_phone_that_forbids_granting_permissions_gets_the_app_without(autojump_clock, phone, app):
    phone.outputs["cmd package install-create -r -t --bypass-low-target-sdk-block -g"] = (
        "java.lang.SecurityException: You need the android.permission.INSTALL_GRANT_RUNTIME_PERMISSIONS"
    )
    async with open_adb_device(phone, SERIAL) as device:
        await device.install(app)
    assert len(phone.streamed) == 2


async def test_a_write_that_fails_half_way_gives_its_cause_and_abandons_the_session(
    autojump_clock, phone, app
):
    phone.outputs["install-write"] = "Error: failed to write; No space left on device\n"
    async with open_adb_device(phone, SERIAL) as device:
        with pytest.raises(DeviceError, match="No space left"):
            await device.install(app)
    assert "cmd package install-abandon 77" in phone.commands


async def test_an_upgrade_removes_nothing_even_on_our_own_device(autojump_clock, phone, app):
    async with open_adb_device(phone, SERIAL, disposable=True) as device:
        await device.upgrade(app)
    assert phone.streamed
    assert not [line for line in phone.commands if line.startswith(("pm uninstall", "pm clear"))]


@pytest.mark.parametrize("may_clear", [True, False])
async def test_clearing_gives_the_permissions_back_or_else_reinstalls(autojump_clock, phone, app, may_clear):
    if not may_clear:
        phone.outputs["pm clear"] = "java.lang.SecurityException: no permission CLEAR_APP_USER_DATA"
    async with open_adb_device(phone, SERIAL) as device:
        await device.install(dataclasses.replace(app, permissions=("a.CAMERA",)))
        phone.commands.clear()
        await device.clear_data()
    assert ("pm grant com.x a.CAMERA" in phone.commands) == may_clear
    assert ("pm uninstall com.x" in phone.commands) != may_clear
    assert any("install-commit" in line for line in phone.commands) != may_clear


@pytest.mark.parametrize("disposable", [True, False])
async def test_what_the_app_left_in_shared_storage_goes_only_on_our_own_device(
    autojump_clock, phone, app, disposable
):
    kept = ["/sdcard/Pictures/fixture.jpg", "/sdcard/Android/data/other/file"]
    made = ["/sdcard/my backup; x.db", "/sdcard/Pictures/export.png", "/sdcard/App/logs/1.txt"]
    phone.files = {kept[0]: b""}
    async with open_adb_device(phone, SERIAL, disposable=disposable) as device:
        await device.install(app, allow_reset=True)
        phone.files |= dict.fromkeys([*kept, *made], b"")
        await device.upgrade(app)
        assert phone.files.keys() >= set(made)
        await device.clear_data()
    assert {name for name in phone.files if name.startswith("/sdcard")} == {
        *kept,
        *([] if disposable else made),
    }
