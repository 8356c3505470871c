"""An Android SDK whose emulator is the stand-in, on loopback ports that were just found free."""

import json
import shlex
import socket
import sys
from contextlib import suppress
from pathlib import Path

from atuad.cache import CACHE_VARIABLE, cache_root


class StandInSdk:
    def __init__(self, home, monkeypatch):
        self.home, self.port = home, _free_console_port()
        program = home / "emulator" / "emulator"
        program.parent.mkdir()
        command = shlex.join([sys.executable, "-P", str(Path(__file__).with_name("stand_in.py"))])
        program.write_text(f'#!/bin/sh\nTMPDIR="$HOME" exec {command} "$@"\n')
        program.chmod(0o755)
        monkeypatch.setenv(CACHE_VARIABLE, str(cache_root()))
        monkeypatch.setenv("HOME", str(home))
        monkeypatch.setenv("ANDROID_HOME", str(home))
        monkeypatch.setenv("ATUAD_EMULATOR_PORTS", f"{self.port}-{self.port}")

    def records(self):
        return [json.loads(line) for line in (self.home / "events").read_text().splitlines()]

    def events(self):
        return [record["event"] for record in self.records()]

    def pids(self):
        return [record["pid"] for record in self.records() if record["event"] == "started"]


def _free_console_port():
    while True:
        with suppress(OSError), socket.create_server(("127.0.0.1", 0)) as adb:
            port = adb.getsockname()[1] - 1
            with socket.create_server(("127.0.0.1", port - port % 2)):
                if port % 2 == 0:
                    return port
