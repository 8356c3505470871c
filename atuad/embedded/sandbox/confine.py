"""The Landlock launcher: `confine.py RULES_JSON COMMAND...` gives up rights, then runs the command.

It is a program of its own, because these steps are not safe between fork and exec in a process with threads.
"""

import ctypes
import importlib
import json
import os
import signal
import struct
import sys
from pathlib import Path

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF, _CAPSET = 444, 445, 446, 126
_QUERY_VERSION = 1
_PATH_BENEATH = 1

_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR = 1 << 0, 1 << 1, 1 << 2, 1 << 3
_REMOVE_DIR, _REMOVE_FILE, _MAKE_DIR, _MAKE_FILE = 1 << 4, 1 << 5, 1 << 7, 1 << 8
_REFER, _TRUNCATE = 1 << 13, 1 << 14
_READ = _EXECUTE | _READ_FILE | _READ_DIR
_WRITE = _READ_FILE | _READ_DIR | _WRITE_FILE | _TRUNCATE | _REFER
_WRITE |= _REMOVE_DIR | _REMOVE_FILE | _MAKE_DIR | _MAKE_FILE
_FILE_RIGHTS = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE
_RIGHT_COUNT_BY_VERSION = {1: 13, 2: 14}
_RIGHT_COUNT = 15

_SET_DEATH_SIGNAL, _SET_SECCOMP, _SET_NO_NEW_PRIVILEGES = 1, 22, 38
_SECCOMP_FILTER_MODE = 2
_CAPABILITY_VERSION = 0x20080522

_libc = ctypes.CDLL(None, use_errno=True)


def _call(what: str, function: str, *arguments: int | bytes | None) -> int:
    result: int = getattr(_libc, function)(
        *(ctypes.c_long(a) if isinstance(a, int) else a for a in arguments)
    )
    if result < 0:
        sys.exit(f"{what}: {os.strerror(ctypes.get_errno())}")
    return result


def _restrict_files(readable: list[str], writable: list[str]) -> None:
    version = _call("the kernel has no Landlock", "syscall", _CREATE_RULESET, None, 0, _QUERY_VERSION)
    handled = (1 << _RIGHT_COUNT_BY_VERSION.get(version, _RIGHT_COUNT)) - 1
    ruleset = _call("creating the rule set", "syscall", _CREATE_RULESET, struct.pack("Q", handled), 8, 0)
    for paths, rights in ((readable, _READ), (writable, _WRITE)):
        for path in filter(Path.exists, map(Path, paths)):
            allowed = rights & handled if path.is_dir() else rights & handled & _FILE_RIGHTS
            # Left open until exec: a rule on /proc/self holds only while its inode stays in memory.
            rule = struct.pack("=Qi", allowed, os.open(path, os.O_PATH))
            _call(f"allowing {path}", "syscall", _ADD_RULE, ruleset, _PATH_BENEATH, rule, 0)
    _call("applying the rule set", "syscall", _RESTRICT_SELF, ruleset, 0)


def _restrict_system_calls(program: bytes) -> None:
    buffer = ctypes.create_string_buffer(program)
    description = struct.pack("HP", len(program) // 8, ctypes.addressof(buffer))
    _call("loading the seccomp filter", "prctl", _SET_SECCOMP, _SECCOMP_FILTER_MODE, description, 0, 0)


def main() -> None:
    rules, command = json.loads(sys.argv[1]), sys.argv[2:]
    program = importlib.import_module("seccomp").build_filter(own_pid=os.getpid())
    _call("tying to the parent", "prctl", _SET_DEATH_SIGNAL, signal.SIGKILL, 0, 0, 0)
    if os.getppid() != rules["parent"]:
        sys.exit("the device has already ended")
    # With no new privileges, not even root gets capabilities back from exec.
    _call("giving up privileges", "prctl", _SET_NO_NEW_PRIVILEGES, 1, 0, 0, 0)
    _call("dropping capabilities", "syscall", _CAPSET, struct.pack("Ii", _CAPABILITY_VERSION, 0), bytes(24))
    _restrict_files(rules["readable"], rules["writable"])
    _restrict_system_calls(program)
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
