"""Seconds from `adb install` to the app's first screen on the embedded device.

    python -m tests.bench.device_start FOLDER      files named APP-VERSION.apk

Each app gets a new device, which has finished booting. Its newest version but one is installed and started,
and then the newest over it. The time ends when the launch has returned and a screenshot has been taken.
Run it on a quiet machine.
"""

import re
import statistics
import time
from collections import defaultdict
from pathlib import Path

import typer

from atuad.apk import load_app
from tests.embedded.attached import attached_device

BOOT_SECONDS = 3


def versions(folder):
    apps = defaultdict(list)
    for apk in sorted(folder.glob("*.apk")):
        apps[re.sub(r"-\d.*", "", apk.stem)].append(apk)
    return {name: sorted(apks, key=lambda apk: load_app(apk).version_code) for name, apks in apps.items()}


def first_screen(device, apk):
    """None when the app does not stay in front."""
    app = load_app(apk)
    component = f"{app.package}/{app.manifest.launchers[0].name}"
    time.sleep(BOOT_SECONDS)
    started = time.perf_counter()
    if "INCOMPATIBLE" in str(device.adb("install", "-r", "-d", "-g", apk)):
        device.adb("uninstall", app.package)
        device.adb("install", "-g", apk)
    device.shell(
        f"am start -W -a android.intent.action.MAIN -c android.intent.category.LAUNCHER -n '{component}'"
    )
    device.client.shell("screencap -p", encoding=None)
    seconds = time.perf_counter() - started
    return seconds if device.shell(f"pidof {app.package}") else None


def main(folder: Path):
    print(f"{'app':24} first s  next s")
    columns = [], []
    for name, apks in versions(folder).items():
        with attached_device() as device:
            times = [first_screen(device, apk) for apk in apks[-2:]]
        print(f"{name:24}", *(f"{each:7.1f}" if each else "   died" for each in times), flush=True)
        for column, seconds in zip(columns, times, strict=False):
            column.append(seconds or float("inf"))
    print(f"{'median':24}", *(f"{statistics.median(column):7.1f}" for column in columns if column))


if __name__ == "__main__":
    typer.run(main)
