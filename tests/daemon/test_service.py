import contextlib
import grp
import os
import socket
import sqlite3
import stat

import pytest

from atuad.errors import InputError
from tests.daemon.standins import Lab


async def refusal(lab, **settings):
    with pytest.raises(InputError) as caught:
        async with lab.open(**settings):
            pass
    return str(caught.value)


async def test_socket_and_state_are_for_the_owner_only(lab):
    async with lab.open():
        assert stat.S_IMODE(lab.socket.stat().st_mode) == 0o600
        assert stat.S_IMODE(lab.state.stat().st_mode) == 0o700
    assert not lab.socket.exists()


async def test_a_group_can_be_let_in_if_it_can_reach_the_socket(lab):
    group = grp.getgrgid(os.getgid()).gr_name
    assert "no such group" in await refusal(lab, socket_group="no such")
    assert f"cannot enter {lab.socket.parent}" in await refusal(lab, socket_group=group)
    lab.socket.parent.chmod(0o750)
    try:
        async with lab.open(socket_group=group):
            assert (stat.S_IMODE(lab.socket.stat().st_mode), lab.socket.group()) == (0o660, group)
    except InputError as error:
        pytest.skip(f"the temporary folder is private: {error}")


async def test_second_daemon_is_refused_and_the_first_goes_on(lab, tmp_path):
    async with lab.open():
        assert "already using the state" in await refusal(Lab(tmp_path, lab.socket.with_name("other")))
        assert "already listening" in await refusal(Lab(tmp_path / "other", lab.socket))
        assert (await lab.finish("pass")).state == "done"


async def test_socket_is_taken_over_only_once_nothing_listens(lab):
    with socket.socket(socket.AF_UNIX) as other:
        other.bind(str(lab.socket))
        other.listen()
        assert "another program" in await refusal(lab)
    async with lab.open():
        assert await lab.call("jobs") == []


async def test_file_in_place_of_the_socket_is_kept(lab):
    lab.socket.write_text("mine")
    assert "is not a socket" in await refusal(lab)
    assert lab.socket.read_text() == "mine"


async def test_socket_path_that_is_too_long_is_refused(tmp_path):
    assert "longer than" in await refusal(Lab(tmp_path, tmp_path / ("s" * 108)))


async def test_unusable_state_is_refused(lab):
    (lab.state / "inputs").mkdir(parents=True)
    (lab.state / "inputs/mine").touch()
    assert "but no jobs.sqlite" in await refusal(lab)
    with contextlib.closing(sqlite3.connect(lab.state / "jobs.sqlite")) as database:
        database.execute("PRAGMA user_version = 99")
    assert "has format 99" in await refusal(lab)
    (lab.state / "jobs.sqlite").write_text("not a database" * 100)
    assert "cannot use the state folder" in await refusal(lab)
    assert (lab.state / "inputs/mine").exists()
