"""The real daemon as a process, and finding the processes under it."""

import contextlib
import json
import subprocess
import sys
import time

import psutil

from atua_client import Client, DaemonError


def wait_until(condition):
    """What the condition gave, once that was true."""
    deadline = time.monotonic() + 600
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


@contextlib.contextmanager
def serving(socket, folder, *flags, settings="", program=("atuad", "serve")):
    (folder / "atuad.toml").write_text(f'state = "state"\nlog_format = "json"\nmin_free_mb = 0\n{settings}')
    command = [sys.executable, "-m", *program, "--config", folder / "atuad.toml", "--socket", socket, *flags]

    def answers():
        assert daemon.poll() is None, (folder / "log").read_text()
        with contextlib.suppress(DaemonError):
            return Client(socket).overview()

    with (folder / "log").open("a") as log, subprocess.Popen(command, stderr=log) as daemon:
        try:
            wait_until(answers)
            yield daemon
        finally:
            daemon.terminate()


def logged(folder, event):
    lines = (json.loads(line) for line in (folder / "log").read_text().splitlines() if line.startswith("{"))
    return [line for line in lines if line["event"] == event]


def processes_below(pid, word):
    """The descendants that have the word in their command line."""
    found = []
    for process in psutil.Process(pid).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if any(word in argument for argument in process.cmdline()):
                found.append(process)
    return found
