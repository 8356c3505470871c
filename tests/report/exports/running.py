"""Runs exported pytest files as a user would: in a process of their own, against `atuad device`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import trio
from junitparser import JUnitXml

from atuad.device import open_private_adb_server
from atuad.device.adb.server import adb_environment


def run_exported(tests, **variables):
    """For each test by name, None if it passed, and otherwise its message."""
    command = [sys.executable, "-m", "atuad", "device"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as device:
        try:
            return trio.run(_run_pytest, device.stdout.readline().strip(), tests, variables)
        finally:
            device.terminate()


async def _run_pytest(serial, tests, variables):
    async with open_private_adb_server() as server:
        await server.connect(serial)
        await server.wait_online(serial)
        environment = adb_environment() | {
            "ANDROID_ADB_SERVER_HOST": server.host,
            "ANDROID_ADB_SERVER_PORT": str(server.port),
            "ANDROID_SERIAL": serial,
            "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
            "PYTEST_ADDOPTS": "",
            "PYTHONDONTWRITEBYTECODE": "1",
            **{name: os.fspath(value) for name, value in variables.items()},
        }
        with tempfile.TemporaryDirectory() as folder:
            results = Path(folder, "results.xml")
            command = [
                sys.executable,
                "-m",
                "pytest",
                "-p",
                "no:cacheprovider",
                "--junitxml",
                results,
                *tests,
            ]
            await trio.run_process(command, cwd=folder, env=environment, capture_stdout=True, check=False)
            (suite,) = JUnitXml.fromfile(str(results))
    return {case.name: case.result[0].message if case.result else None for case in suite}
