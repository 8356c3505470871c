"""A JVM that stays for the next tool, so that a second APK is probed and signed by compiled code."""

import os
import struct
import subprocess
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

from atuad.errors import ToolError
from atuad.toolchain.jvm import (
    JAVA,
    QUICK_START_FLAGS,
    class_path,
    failure,
    tool_environment,
    toolchain_classes,
)

_LENGTH, _ANSWER = struct.Struct(">i"), struct.Struct(">?i")


class WarmJvm:
    """`run_java` takes the place of the function of that name. It has no time limit of its own.

    Calls from several threads take turns, which is quicker than a second JVM that has to warm up.
    """

    def __init__(self, flags: Sequence[str]) -> None:
        self._flags = flags
        self._process: subprocess.Popen[bytes] | None = None
        self._turn = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._turn:
            self._end()

    def run_java(
        self,
        what: str,
        jars: Sequence[Path],
        main_class: str,
        *arguments: str | Path,
        flags: Sequence[str] = (),
        stdin: bytes = b"",
    ) -> str:
        """The JVM has the flags that it was started with, whatever `flags` are."""
        head = b"".join(_sized(os.fsencode(each)) for each in (class_path(jars), main_class)) + _sized(stdin)
        request = (
            head + _LENGTH.pack(len(arguments)) + b"".join(_sized(os.fsencode(each)) for each in arguments)
        )
        with self._turn:
            jvm = self._process = self._process or self._start(what)
            assert jvm.stdin and jvm.stdout
            try:
                jvm.stdin.write(request)
                jvm.stdin.flush()
                has_failed, size = _ANSWER.unpack(jvm.stdout.read(_ANSWER.size))
                output = jvm.stdout.read(size)
            except (OSError, struct.error) as error:
                self._end()
                raise failure(what, b"", jvm.returncode) from error
            if has_failed:
                self._end()  # it may have run out of memory
                raise failure(what, output, 1)
        return output.decode(errors="replace")

    def _end(self) -> None:
        jvm, self._process = self._process, None
        if jvm:
            jvm.kill()
            with suppress(OSError):
                jvm.communicate()
            jvm.wait()

    def _start(self, what: str) -> subprocess.Popen[bytes]:
        # The JVM's own messages would otherwise go to stdout, among the answers.
        flags = [*QUICK_START_FLAGS, *self._flags, "-Xlog:disable", "-XX:+DisplayVMOutputToStderr"]
        command: list[str | Path] = [
            JAVA,
            *flags,
            "-cp",
            toolchain_classes()[0],
            "atuad.toolchain.ToolServer",
        ]
        try:
            return subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=tool_environment(),
            )
        except OSError as error:
            raise ToolError(f"{what} failed: cannot run {JAVA}: {error.strerror}") from error


def _sized(content: bytes) -> bytes:
    return _LENGTH.pack(len(content)) + content
