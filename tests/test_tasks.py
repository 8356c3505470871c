import pytest
import trio

from atuad.errors import DeviceError, InputError
from atuad.tasks import open_nursery, take_turn


async def fail(error):
    raise error


async def fail_together(*errors):
    async with open_nursery() as outer, trio.open_nursery() as inner:
        outer.start_soon(trio.sleep_forever)
        for error in errors:
            inner.start_soon(fail, error)


async def test_errors_come_out_of_nested_nurseries_unwrapped():
    with pytest.raises(InputError):
        await fail_together(InputError("a"))
    with pytest.raises(DeviceError):
        await fail_together(DeviceError("a"), DeviceError("b"))


async def test_a_bug_is_not_hidden_behind_an_expected_error():
    with pytest.raises(ExceptionGroup) as raised:
        await fail_together(DeviceError("a"), KeyError("b"))
    assert raised.group_contains(KeyError)


async def test_a_short_task_need_not_wait_for_all_that_take_turns():
    computed = []

    async def compute(number):
        await take_turn()
        computed.append(number)

    async with trio.open_nursery() as nursery:
        for number in range(50):
            nursery.start_soon(compute, number)
        for _ in range(5):
            await trio.lowlevel.checkpoint()
        assert len(computed) <= 5
    assert sorted(computed) == list(range(50))
