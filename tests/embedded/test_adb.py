"""The device's adb services, through the real adb binary."""

import random
import socket
import subprocess
import sys

import pytest

from tests.apps import fixture_apk


@pytest.mark.parametrize(
    ("script", "output", "status"),
    [
        ("getprop ro.build.version.sdk", "35\n", 0),
        ("echo 'a;b' \"c  d\" e\\ f", "a;b c  d e f\n", 0),
        ("false || echo x; true && echo y; false && echo z", "x\ny\n", 1),
        ("false; echo X4EXIT:$?", "X4EXIT:1\n", 0),
        ("getprop | grep -F version.sdk", "[ro.build.version.sdk]: [35]\n", 0),
        ("echo hi > /sdcard/f; cat /storage/emulated/0/f; rm /sdcard/f; ls /sdcard/f", "hi\n", 1),
        ("mkdir -p /sdcard/a/b; find /sdcard/a -mindepth 1 -type d; rm -r /sdcard/a", "/sdcard/a/b\n", 0),
        ("python3 -V", "", 127),
        ("input tap 1", "", 1),
        ("sleep soon", "", 2),
        ("echo 'unclosed", "", 2),
    ],
)
def test_shell(device, script, output, status):
    done = device.adb("shell", script)
    assert (done.stdout, done.returncode) == (output, status)


def test_push_and_pull(device, tmp_path):
    content = random.Random(1).randbytes(3_000_000)
    (tmp_path / "sent").write_bytes(content)
    device.adb("push", tmp_path / "sent", "/data/local/tmp/new/file")
    device.adb("pull", "/data/local/tmp/new", tmp_path / "back")
    assert (tmp_path / "back/file").read_bytes() == content


def test_paths_stay_inside_the_device(device, tmp_path):
    file = tmp_path / "outside"
    file.write_text("private")
    (tmp_path / "other").write_text("other")
    for path in (file, f"/sdcard/{'../' * 20}{file}"):
        assert device.adb("pull", path, tmp_path / "copy").returncode != 0
        assert device.adb("push", tmp_path / "other", path).returncode != 0
        assert "private" not in device.shell(f"cat {path}; rm -rf {path}")
    assert file.read_text() == "private"


def test_installs_in_a_session_and_uninstalls(device):
    assert "Success" in device.adb("install-multiple", fixture_apk("escape")).stdout
    assert device.shell("pm path com.example.escape") == "package:/data/app/com.example.escape/base.apk"
    assert "Success" in device.adb("uninstall", "com.example.escape").stdout
    assert device.shell("pm list packages") == ""


def test_refuses_a_file_that_is_no_apk(device, tmp_path):
    (tmp_path / "text.apk").write_text("hello" * 100)
    assert "Failure [INSTALL_PARSE_FAILED_NOT_APK" in device.adb("install", tmp_path / "text.apk").stderr


def test_logcat_follows_the_log(installed):
    with installed.device.client.shell("logcat -s Seen", stream=True) as stream:
        installed.device.shell(f"monkey -p {installed.package} 1")
        assert b" I Seen    : Notes create" in stream.conn.makefile("rb").readline()
    assert "Main resume" in installed.device.adb("logcat", "-d").stdout


def test_survives_bytes_that_are_not_adb(device):
    host, port = device.serial.split(":")
    with socket.create_connection((host, int(port))) as stranger:
        stranger.sendall(b"GET / HTTP/1.0\r\n\r\n".ljust(24))
        assert stranger.recv(1) == b""
    assert device.shell("echo well") == "well"


def test_command_prints_its_address_and_cleans_up(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [sys.executable, "-m", "atuad", "device"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            host, port = process.stdout.readline().strip().split(":")
            second = subprocess.run([*command, "--port", port], capture_output=True, text=True, timeout=120)
        finally:
            process.terminate()
    assert (host, process.returncode, list(tmp_path.iterdir())) == ("127.0.0.1", 0, [])
    assert (second.returncode, second.stderr) == (
        2,
        f"atuad: cannot listen on port {port}: Address already in use\n",
    )
