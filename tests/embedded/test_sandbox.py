import select
import socket

import pytest

from atuad.embedded import sandbox
from atuad.errors import InputError, ToolError
from tests.apps import fixture_apk
from tests.embedded.attached import attached_device


@pytest.mark.parametrize("back_end", sandbox.BACK_ENDS)
def test_app_reaches_its_own_files_and_nothing_outside(back_end, tmp_path, monkeypatch):
    if cause := sandbox.why_unusable(back_end):
        pytest.skip(f"{back_end} does not work here: {cause}")
    monkeypatch.setenv(sandbox.SANDBOX_VARIABLE, back_end)
    file = tmp_path / "outside"
    file.write_text("private")
    file.chmod(0o600)
    with (
        socket.create_server(("127.0.0.1", 0)) as tcp,
        socket.create_server(str(tmp_path / "s"), family=socket.AF_UNIX) as unix,
        attached_device() as device,
    ):
        device.adb("install", fixture_apk("escape"))
        targets = f"--es file {file} --ei port {tcp.getsockname()[1]} --es socket {unix.getsockname()}"
        device.shell(f"am start -W -n com.example.escape/.Main {targets}")
        outcomes = dict(line.split(" ", 1) for line in device.take_log("-s", "Attempt"))
        connected, _, _ = select.select([tcp, unix], [], [], 0)

    del outcomes["chmod"]  # Landlock's filter reports success and does nothing
    assert outcomes == {
        **dict.fromkeys(["own-write", "own-read", "own-delete"], "worked"),
        **dict.fromkeys(["read", "write", "link", "delete", "tcp", "unix"], "refused"),
    }
    assert (file.read_text(), file.stat().st_mode & 0o777, connected) == ("private", 0o600, [])


def test_falls_back_to_landlock(monkeypatch):
    monkeypatch.delenv(sandbox.SANDBOX_VARIABLE, raising=False)
    monkeypatch.setattr(sandbox, "why_unusable", {"bubblewrap": "no user namespaces"}.get)
    assert sandbox.choose_sandbox() is sandbox.BACK_ENDS["landlock"]


def test_refuses_with_both_causes_when_no_back_end_works(monkeypatch):
    monkeypatch.delenv(sandbox.SANDBOX_VARIABLE, raising=False)
    monkeypatch.setattr(sandbox, "why_unusable", lambda name: f"no {name} today")
    with pytest.raises(ToolError, match=r"no bubblewrap today.*no landlock today"):
        sandbox.choose_sandbox()


def test_sandbox_cannot_be_switched_off(monkeypatch):
    monkeypatch.setenv(sandbox.SANDBOX_VARIABLE, "none")
    with pytest.raises(InputError, match="expected bubblewrap or landlock"):
        sandbox.choose_sandbox()
