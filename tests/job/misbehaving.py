"""A bounded child that does to a process what a hostile APK can do to a parser."""

import os
import signal
import subprocess
import time

from atuad.errors import InputError
from atuad.job.bounded import serve


def work(request, announce):
    print("a library's chatter")
    match request:
        case b"loop":
            helper = subprocess.Popen(["sleep", "600"])
            announce(str(helper.pid))
        case b"hoard":
            return str(len([bytearray(2**24) for _ in range(64)]))
        case b"refuse":
            raise InputError("x.apk is bad")
        case b"die":
            os.kill(os.getpid(), signal.SIGKILL)
        case _:
            announce("reading")
            time.sleep(0.1)
            return request.decode()
    while True:
        pass


serve(work)
