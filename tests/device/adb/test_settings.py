import trio

from atuad.device import actions, open_adb_device
from atuad.device.adb.settings import SAVED_PATH, TEST_VALUES
from tests.device.fake_phone import SERIAL, launched


async def test_settings_are_restored_after_cancellation(autojump_clock, phone, app):
    before = dict(phone.settings)
    with trio.CancelScope() as scope:
        async with launched(phone, app) as device:
            await device.act(actions.Rotate(1))
            assert phone.settings["system user_rotation"] == "1"
            assert phone.settings["global window_animation_scale"] == "0"
            scope.cancel()
            await trio.sleep_forever()
    assert phone.settings == before


async def test_settings_that_a_lost_run_left_are_restored_by_the_next(autojump_clock, phone):
    before = dict(phone.settings)
    async with open_adb_device(phone, SERIAL):
        phone.state = "offline"
    assert phone.settings != before
    phone.state = "device"
    async with open_adb_device(phone, SERIAL):
        pass
    assert phone.settings == before


async def test_a_phone_that_refuses_settings_is_still_tested(autojump_clock, phone, app):
    phone.locked_settings = True
    async with launched(phone, app) as device:
        await device.act(actions.Rotate(1))
        assert device.info.refused_settings == tuple(TEST_VALUES)


async def test_a_setting_that_cannot_be_read_is_never_written(autojump_clock, phone):
    name = "global window_animation_scale"
    phone.outputs[f"settings get {name}"] = "cmd: Failure calling service settings: Failed transaction\n"
    async with open_adb_device(phone, SERIAL) as device:
        assert (device.info.refused_settings, phone.settings[name]) == ((name,), "1.5")
    assert phone.settings[name] == "1.5"


async def test_the_saved_file_can_name_only_our_settings_and_need_not_name_all(autojump_clock, phone):
    before = dict(phone.settings)
    phone.files[SAVED_PATH] = b'{"format":1,"values":{"global adb_enabled":"0","system user_rotation":"3"}}'
    async with open_adb_device(phone, SERIAL):
        pass
    assert phone.settings == before | {"system user_rotation": "3"}
    assert SAVED_PATH not in phone.files
