"""The pool in virtual time. Attached devices are scripted phones behind the real driver."""

import functools
import itertools
import secrets
from contextlib import asynccontextmanager

import pytest
import trio

from atua_client import DeviceNeeds, JobOptions
from atuad.daemon.pool import Attempt, DeviceLost, Lease, Pool, follow_adb_server, local_member
from atuad.daemon.pool.slot import BACK_OFF_SECONDS, IDLE_CHECK_SECONDS
from atuad.device.claims import claim
from atuad.errors import DeviceError
from tests.daemon.standins import IdleDevice, run_result
from tests.device.fake_phone import SERIAL, FakePhone


async def run_job(work, options, device, out, on_progress, *, resume):
    """A job whose "prepared update" is what it does with its device."""
    await work(device)
    return run_result()


async def use_for_a_while(device):
    for _ in range(10):
        await device.has_app("com.x")
        await trio.sleep(1)


async def lose(device):
    raise DeviceError("it broke")


async def run(pool, work=use_for_a_while, job="1", avoid=(), **needs):
    """The name of the device that the job ran on."""
    names = []
    await pool.run(
        Lease(job, Attempt(work, JobOptions(), None, None), DeviceNeeds(**needs), (), names.append, avoid)
    )
    return names[0]


def states(pool):
    return [device.state for device in pool.devices()]


class Emulator:
    def __init__(self, pool, name="emulator"):
        self.boots, self.devices, self.is_broken = [], [], False
        pool.add(local_member(name, "emulator", self.open, run_job))

    @asynccontextmanager
    async def open(self):
        self.boots.append(trio.current_time())
        if self.is_broken:
            raise DeviceError("no KVM")
        self.devices.append(IdleDevice())
        yield self.devices[-1]


@asynccontextmanager
async def phones(count=1, serials=("*",), allow_reset=False):
    async with trio.open_nursery() as servers:
        attached = [FakePhone(servers) for _ in range(count)]
        async with Pool.open(["attached"]) as pool, trio.open_nursery() as sources:
            for number, phone in enumerate(attached):
                vars(phone).update(
                    host=f"host{number}", port=secrets.randbelow(2**16)
                )  # claims span processes
                follow = functools.partial(follow_adb_server, serials=serials, allow_reset=allow_reset)
                sources.start_soon(follow, pool, phone, run_job)
            await trio.sleep(30)
            yield pool, *attached
            sources.cancel_scope.cancel()
        servers.cancel_scope.cancel()


async def test_a_device_stays_up_and_is_checked_before_each_job_and_reset_after_it(autojump_clock):
    async def work(device):
        device.calls.append("job")

    async with Pool.open() as pool:
        emulator = Emulator(pool)
        for _ in range(2):
            await run(pool, work)
        await trio.sleep(1)
    assert [device.calls for device in emulator.devices] == [["check", "job", "stop", "uninstall"] * 2]


@pytest.mark.parametrize("idle_seconds", [1, 2 * IDLE_CHECK_SECONDS])
async def test_a_device_that_died_while_idle_is_started_again_and_costs_no_job_a_move(
    autojump_clock, idle_seconds
):
    async with Pool.open() as pool:
        emulator = Emulator(pool)
        await trio.sleep(1)
        emulator.devices[0].has_app = lose
        await trio.sleep(idle_seconds)
        assert len(emulator.boots) == (2 if idle_seconds > IDLE_CHECK_SECONDS else 1)
        assert (await run(pool), len(emulator.boots)) == ("emulator", 2)


async def test_a_broken_device_backs_off_and_is_benched_with_its_reason_until_it_is_retried(autojump_clock):
    async with Pool.open() as pool:
        emulator = Emulator(pool)
        emulator.is_broken = True
        await trio.sleep(86400)
        assert (
            tuple(later - earlier for earlier, later in itertools.pairwise(emulator.boots))
            == BACK_OFF_SECONDS
        )
        assert "emulator is benched: it failed 6 times in a row: no KVM" in pool.obstacle(DeviceNeeds())
        emulator.is_broken = False
        pool.slot("emulator").retry()
        assert await run(pool) == "emulator"


@pytest.mark.parametrize(("jobs", "state"), [("123456", "benched"), ("111111", "idle")])
async def test_a_device_that_loses_every_job_is_benched_but_not_for_one_app(autojump_clock, jobs, state):
    async with Pool.open() as pool:
        Emulator(pool)
        for job in jobs:
            with pytest.raises(DeviceLost, match="emulator: it broke"):
                await run(pool, lose, job)
        await trio.sleep(1000)
        assert states(pool) == [state]


async def test_a_job_waits_for_another_device_rather_than_go_back_to_one_that_lost_it(
    autojump_clock, nursery
):
    async with Pool.open() as pool:
        Emulator(pool, "good"), Emulator(pool, "bad")
        await trio.sleep(1)
        nursery.start_soon(run, pool)
        await trio.sleep(1)
        assert await run(pool, avoid={"bad"}) == "good"
        pool.remove("good")
        assert await run(pool, avoid={"bad"}) == "bad"


async def test_a_job_that_is_cancelled_cleans_up_first_and_its_device_is_started_anew(autojump_clock):
    async def work(device):
        try:
            await trio.sleep_forever()
        finally:
            with trio.CancelScope(shield=True):
                await trio.sleep(5)

    async with Pool.open() as pool:
        emulator = Emulator(pool)
        with trio.move_on_after(10):
            await run(pool, work)
        assert trio.current_time() == 15
        assert (await run(pool), len(emulator.boots)) == ("emulator", 2)


async def test_two_hosts_with_the_same_serial_are_two_devices(autojump_clock):
    async with phones(2) as (pool, first, second), trio.open_nursery() as nursery:
        for job in "12":
            nursery.start_soon(run, pool, use_for_a_while, job)
        await trio.sleep(5)
        assert {device.name: device.state for device in pool.devices()} == {
            f"{SERIAL}@host0:{first.port}": "busy",
            f"{SERIAL}@host1:{second.port}": "busy",
        }


async def test_a_phone_is_left_as_it_was_between_jobs_and_one_that_is_not_listed_is_never_touched(
    autojump_clock,
):
    async with phones() as (pool, phone):
        await run(pool, min_api=35)
        await trio.sleep(30)
        assert (phone.settings["global window_animation_scale"], states(pool)) == ("1.5", ["idle"])
        assert not any("uninstall" in command for command in phone.commands)
    async with phones(serials=["R58*"]) as (pool, phone):
        assert (pool.devices(), phone.commands) == ([], [])


async def test_adb_that_accepts_a_call_and_never_answers_loses_the_job_and_not_the_pool(autojump_clock):
    async def work(device):
        phone.hangs_on = "pm path"
        await use_for_a_while(device)

    async with phones() as (pool, phone):
        with trio.fail_after(300), pytest.raises(DeviceLost, match="no answer in 60 s"):
            await run(pool, work)
        phone.hangs_on = None
        await run(pool)


@pytest.mark.parametrize("in_mid_job", [False, True])
async def test_a_live_device_that_shows_as_offline_is_reconnected(autojump_clock, in_mid_job):
    async def work(device):
        if in_mid_job:
            phone.state = "offline"
        await use_for_a_while(device)

    async with phones() as (pool, phone):
        phone.online_after_reconnect, phone.state = True, "device" if in_mid_job else "offline"
        await run(pool, work)
        assert phone.state == "device"


async def test_a_job_waits_for_a_phone_to_be_plugged_in_and_authorised(autojump_clock, nursery):
    async def list_none():
        return {}

    async def submit():
        done.append(await run(pool))

    done = []
    async with phones() as (pool, phone):
        phone.devices = list_none
        await trio.sleep(10)
        nursery.start_soon(submit)
        assert pool.obstacle(DeviceNeeds()).endswith("is offline: it is unplugged")
        assert pool.obstacle(DeviceNeeds(min_api=36)) == "a device with API 36 or later to be attached"
        assert "can never have one" in pool.refusal(DeviceNeeds(kind="emulator"))
        del phone.devices
        phone.state = "unauthorized"
        await trio.sleep(700)
        assert (states(pool), done) == (["benched"], [])
        assert "accept the USB debugging prompt" in pool.devices()[0].reason
        phone.state = "device"
        await trio.sleep(60)
        assert len(done) == 1


async def test_a_conflict_over_uiautomation_is_named_and_benches_the_device(autojump_clock):
    async with phones() as (pool, phone):
        phone.ui_running = False
        phone.ui_start_output = (
            "java.lang.IllegalStateException: UiAutomationService a.B@1 already registered!"
        )
        with trio.move_on_after(700):
            await run(pool)
        assert states(pool) == ["benched"]
        assert "UiAutomation" in pool.devices()[0].reason


async def test_a_device_that_another_process_has_is_waited_for_and_never_benched(autojump_clock):
    async with phones() as (pool, phone):
        with claim(f"{phone} {SERIAL}"), trio.move_on_after(600):
            await run(pool)
        assert "another atuad process" in pool.devices()[0].reason
        with trio.fail_after(60):
            await run(pool)


async def test_an_adb_server_that_goes_away_is_named_until_it_is_back(autojump_clock):
    async def refuse():
        raise DeviceError("no adb server answers")

    async with phones() as (pool, phone):
        phone.open_stream = refuse
        await trio.sleep(10)
        assert (states(pool), "no adb server answers" in pool.notices[0]) == (["offline"], True)
        del phone.open_stream
        await run(pool)
        assert pool.notices == ()
