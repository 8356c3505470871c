"""Runs the programs in java/ in the sandbox, with the classes and flags of an app's process."""

import dataclasses
import shutil
import socket
import tempfile
from pathlib import Path

from atuad.embedded.sandbox import choose_sandbox
from atuad.embedded.system.image import prepare_host
from atuad.embedded.system.storage import Storage
from atuad.toolchain.artifacts import fetch
from atuad.toolchain.jvm import compiled


def run_trial(program, *arguments):
    """The lines that it prints. An argument that is a path is copied in."""
    host, sandbox = prepare_host(), choose_sandbox()
    classes = compiled(
        "trial", Path(__file__).parent / "java", [host.class_path[0], *fetch("asm", "dexlib2")]
    )
    flags = ("--add-opens=java.base/java.lang.invoke=ALL-UNNAMED", "-Xmx2g")
    host = dataclasses.replace(host, class_path=(*host.class_path, classes), flags=flags)
    ours, theirs = socket.socketpair()
    with tempfile.TemporaryDirectory() as name, ours, theirs:
        folder = Storage(Path(name)).folder
        command = [*host.command(sandbox, folder, theirs.fileno())[:-1], f"atuad.trial.{program}"]
        for number, argument in enumerate(arguments):
            if isinstance(argument, Path):
                copy = f"data/app/{number}{argument.suffix}"
                shutil.copyfile(argument, folder / copy)
                argument = sandbox.root(folder) / copy
            command.append(str(argument))
        process = sandbox.start(command, host.policy(folder), [theirs.fileno()])
        output = process.communicate()[0].decode(errors="replace")
    assert process.returncode == 0, output[-3000:]
    return output.splitlines()


def results(*archives, part_bytes=0):
    lines = run_trial("Run", part_bytes, *archives)
    return [line.removeprefix("result ") for line in lines if line.startswith("result ")]


def check_translation(*apks):
    """Its faults, the platform's members that it needs in vain, and how many references linked."""
    found = {"fault": [], "absent": [], "checked": []}
    for kind, _, text in (line.partition(" ") for line in run_trial("Check", *apks)):
        found.get(kind, []).append(text)
    return found["fault"], found["absent"], int(found["checked"][0].split()[1])
