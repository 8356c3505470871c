"""An `emulator` program that wraps the embedded device. The AVD's name chooses how it misbehaves.

It appends what happens to it to the file `events` in its home folder, one JSON object a line.
"""

import json
import os
import signal
import sys
from pathlib import Path

import trio

AVDS = ("Pixel", "Broken", "Stuck", "Locked_console")
EVENTS = Path.home() / "events"


def note(event, **details):
    with EVENTS.open("a") as file:
        print(json.dumps({"event": event, "pid": os.getpid(), **details}), file=file)


async def run(avd, port, boots):
    from atuad.embedded.server import serve_device

    async def console(stream):
        await stream.send_all(b"Android Console\r\nOK\r\n")
        if b"kill" in await stream.receive_some():
            if avd == "Locked_console":
                await stream.send_all(b"KO: unknown command\r\n")
                return
            await stream.send_all(b"OK: killing emulator, bye bye\r\n")
            note("console kill")
            nursery.cancel_scope.cancel()

    with trio.open_signal_receiver(signal.SIGTERM) as signals:
        async with trio.open_nursery() as nursery:
            listeners = await trio.open_tcp_listeners(port, host="127.0.0.1")
            nursery.start_soon(trio.serve_listeners, console, listeners)
            if boots:
                nursery.start_soon(serve_device, port + 1, print)
            await anext(signals)
            note("terminated")
            nursery.cancel_scope.cancel()


def main(arguments):
    if arguments == ["-list-avds"]:
        print("INFO    | Storing crashdata", *AVDS, sep="\n")
    elif arguments == ["-help"]:
        print("    -no-window\n    -read-only")
    else:
        avd, port = (arguments[arguments.index(option) + 1] for option in ("-avd", "-port"))
        boots = avd != "Stuck"
        note("started", arguments=arguments)
        if avd == "Broken":
            sys.exit("FATAL   | Broken AVD system path\nINFO    | Goodbye")
        trio.run(run, avd, int(port), boots)


if __name__ == "__main__":
    main(sys.argv[1:])
