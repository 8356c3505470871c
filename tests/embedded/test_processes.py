"""How an app's process ends, and what outlives it."""

from pathlib import Path

import pytest

from tests.apps import fixture_apk

ORDERS = Path(__file__).parents[1] / "apps/contract/java/com/example/contract/Orders.java"


def end_by(app, order):
    """The log of the process's end, and the pid that it had."""
    pid = app.device.shell(f"pidof {app.package}")
    app.device.shell(app.order_command(order))
    assert app.device.shell(f"pidof {app.package}") == ""
    return app.device.take_log("-b", "all"), pid


@pytest.mark.parametrize(("order", "thread"), [("throw", "main"), ("throw-behind", "helper")])
def test_uncaught_exception_is_logged_with_file_and_line(app, order, thread):
    log, pid = end_by(app, order)
    line = next(n for n, text in enumerate(ORDERS.read_text().splitlines(), 1) if "asked to" in text)
    assert log[:2] == [f"FATAL EXCEPTION: {thread}", f"Process: {app.package}, PID: {pid}"]
    assert f"\tat com.example.contract.Orders.die(Orders.java:{line})" in log
    assert not [text for text in log if "robo" in text or "atuad" in text]


def test_exit_ends_the_process_without_a_crash(app):
    log, pid = end_by(app, "exit")
    assert log == ["VM exiting with result code 3.", f"Process {app.package} (pid {pid}) has died"]


def test_native_library_is_a_limit_of_the_device(app):
    log, _ = end_by(app, "native")
    assert log[:2] == ["native library", "FATAL EXCEPTION: main"]


@pytest.mark.parametrize("order", ["sleep", "deadlock"])
def test_stuck_main_thread_is_an_anr(app, order):
    log, pid = end_by(app, order)
    assert f"ANR in {app.package} ({app.package}/.Main)" in log and f"PID: {pid}" in log


def test_each_process_has_other_random_numbers_and_hash_codes(app):
    """A value that only one version repeats would be reported as a difference."""
    draws = []
    for _ in range(2):
        end_by(app, "exit")
        draws.append(app.order("draw")[-1].split())
    numbers, hash_codes = map(set, zip(*draws, strict=True))
    assert (len(numbers), len(hash_codes)) == (2, 2)


def test_upgrade_keeps_data_and_resets_static_state_and_clear_empties_it(app):
    app.order("note")
    assert app.order("count") == ["1 stored, 1 added"]
    assert "Success" in app.device.adb("install", "-r", fixture_apk("contract", version_code=2)).stdout
    assert app.order("count")[-1] == "1 stored, 0 added"
    assert "INSTALL_FAILED_VERSION_DOWNGRADE" in app.device.adb("install", fixture_apk("contract")).stderr
    assert app.device.shell(f"pm clear {app.package}") == "Success"
    assert app.order("count")[-1] == "0 stored, 0 added"
