"""Runs a function of ours in a child process that is bounded in memory and time.

An APK is untrusted input. Reading one may loop for ever or take all the memory there is, and that must
fail one job only. The child gets its request on stdin and answers in lines of JSON on stdout.
"""

import os
import resource
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import msgspec
import trio

from atuad.errors import AtuadError, InputError, ToolError
from atuad.processes import open_tethered_process

MEMORY_VARIABLE = "ATUAD_PREPARE_MEMORY_MB"
DEFAULT_MEMORY_MB = 4096
DETAIL = "\0"

# Each child keeps a core busy, and the devices need the others.
_children = trio.CapacityLimiter(max(1, len(os.sched_getaffinity(0)) // 2))


@dataclass(frozen=True)
class Bounds:
    memory_mb: int
    stage_seconds: Mapping[str, float]
    """The limit of each stage that the child may announce. It starts in the first.

    What follows `DETAIL` in an announcement is no part of the name.
    """


class _Stage(msgspec.Struct, tag=True):
    name: str


class _Done(msgspec.Struct, tag=True):
    answer: str


class _Failed(msgspec.Struct, tag=True):
    message: str
    bad_input: bool


class _OutOfMemory(msgspec.Struct, tag=True):
    pass


_Message = _Stage | _Done | _Failed | _OutOfMemory
_DECODER: msgspec.json.Decoder[_Message] = msgspec.json.Decoder(_Message)


def memory_limit_mb() -> int:
    chosen = os.environ.get(MEMORY_VARIABLE) or str(DEFAULT_MEMORY_MB)
    if not chosen.isdecimal() or not 0 < int(chosen) < 2**40:
        raise InputError(f"{MEMORY_VARIABLE} is {chosen!r}, which is not a number of megabytes")
    return int(chosen)


async def run_bounded(
    module: str,
    request: bytes,
    bounds: Bounds,
    *,
    subject: str,
    on_stage: Callable[[str], None],
    limiter: trio.CapacityLimiter = _children,
) -> str:
    """The answer of a module that calls `serve`. `subject` names what it works on, in errors."""
    async with (
        limiter,
        open_tethered_process(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each of its threads sets memory aside
        ) as child,
    ):
        assert child.stdin is not None
        assert child.stdout is not None
        stage, pending = next(iter(bounds.stage_seconds)), b""
        with trio.move_on_after(bounds.stage_seconds[stage]) as scope:
            with suppress(trio.BrokenResourceError):
                await child.stdin.send_all(b"%d\n%b" % (bounds.memory_mb, request))
            await child.stdin.aclose()
            async for chunk in child.stdout:
                *lines, pending = (pending + chunk).split(b"\n")
                for message in map(_DECODER.decode, lines):
                    if not isinstance(message, _Stage):
                        return _outcome(message, f"{stage} {subject}", bounds)
                    stage = message.name.partition(DETAIL)[0]
                    scope.relative_deadline = bounds.stage_seconds[stage]
                    on_stage(message.name)
            status = await child.wait()
            cause = f"signal {signal.Signals(-status).name}" if status < 0 else f"status {status}"
            raise ToolError(f"{stage} {subject} failed: its process ended with {cause}")
        raise ToolError(f"{stage} {subject} took more than {bounds.stage_seconds[stage]:g} s")


def _outcome(message: _Done | _Failed | _OutOfMemory, what: str, bounds: Bounds) -> str:
    if isinstance(message, _OutOfMemory):
        raise ToolError(f"{what} needs more than {bounds.memory_mb} MB; {MEMORY_VARIABLE} sets that limit")
    if isinstance(message, _Failed):
        raise (InputError if message.bad_input else ToolError)(message.message)
    return message.answer


def serve(work: Callable[[bytes, Callable[[str], None]], str]) -> None:
    """The child's side. `work` takes the request and a function that announces a stage."""
    channel = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # whatever a library prints must not be taken for a message

    def send(message: _Message) -> None:
        channel.write(msgspec.json.encode(message) + b"\n")

    # This limit counts the memory in use. One on the address space would stop a JVM from starting.
    limit, (_, ceiling) = int(sys.stdin.buffer.readline()) * 2**20, resource.getrlimit(resource.RLIMIT_DATA)
    resource.setrlimit(resource.RLIMIT_DATA, (limit if ceiling < 0 else min(limit, ceiling), ceiling))
    outcome: _Message = _OutOfMemory()
    try:
        outcome = _Done(work(sys.stdin.buffer.read(), lambda stage: send(_Stage(stage))))
    except MemoryError:
        pass  # it is reported once the traceback has let go of the memory
    except (AtuadError, OSError) as error:
        outcome = _Failed(
            str(error).encode(errors="backslashreplace").decode(), isinstance(error, InputError)
        )
    send(outcome)
