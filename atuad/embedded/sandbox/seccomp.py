"""The system calls that a JVM needs, as a seccomp filter for x86-64. All others fail.

Left out on purpose: `socket` and `connect`, so there is no network and no way to the host's unix sockets;
links, so an app cannot plant one for the device process to follow; new processes; tracing; io_uring.
"""

import errno
import struct

# fmt: off
_ALLOWED = {
    "read": 0, "write": 1, "open": 2, "close": 3, "stat": 4, "fstat": 5, "lstat": 6, "poll": 7, "lseek": 8,
    "mmap": 9, "mprotect": 10, "munmap": 11, "brk": 12, "rt_sigaction": 13, "rt_sigprocmask": 14,
    "rt_sigreturn": 15, "pread64": 17, "pwrite64": 18, "readv": 19, "writev": 20, "access": 21, "pipe": 22,
    "select": 23, "sched_yield": 24, "mremap": 25, "msync": 26, "mincore": 27, "madvise": 28, "dup": 32,
    "dup2": 33, "nanosleep": 35, "getpid": 39, "sendfile": 40, "shutdown": 48, "execve": 59, "exit": 60,
    "wait4": 61, "uname": 63, "flock": 73, "fsync": 74, "fdatasync": 75, "ftruncate": 77, "getdents": 78,
    "getcwd": 79, "chdir": 80, "rename": 82, "mkdir": 83, "rmdir": 84, "creat": 85, "unlink": 87,
    "readlink": 89, "umask": 95, "gettimeofday": 96, "getrlimit": 97, "getrusage": 98, "sysinfo": 99,
    "times": 100, "getuid": 102, "getgid": 104, "geteuid": 107, "getegid": 108, "getppid": 110,
    "rt_sigtimedwait": 128, "rt_sigsuspend": 130, "sigaltstack": 131, "statfs": 137, "fstatfs": 138,
    "getpriority": 140, "prctl": 157, "arch_prctl": 158, "gettid": 186, "time": 201, "futex": 202,
    "sched_getaffinity": 204, "getdents64": 217, "set_tid_address": 218, "restart_syscall": 219,
    "fadvise64": 221, "clock_gettime": 228, "clock_getres": 229, "clock_nanosleep": 230, "exit_group": 231,
    "epoll_wait": 232, "epoll_ctl": 233, "openat": 257, "mkdirat": 258, "newfstatat": 262, "unlinkat": 263,
    "renameat": 264, "readlinkat": 267, "faccessat": 269, "pselect6": 270, "ppoll": 271,
    "set_robust_list": 273, "epoll_pwait": 281, "timerfd_create": 283, "fallocate": 285,
    "timerfd_settime": 286, "eventfd2": 290, "epoll_create1": 291, "dup3": 292, "pipe2": 293, "getcpu": 309,
    "renameat2": 316, "getrandom": 318, "memfd_create": 319, "membarrier": 324, "copy_file_range": 326,
    "statx": 332, "rseq": 334, "close_range": 436, "faccessat2": 439,
}
# Landlock does not guard modes, owners and times. Apps and SQLite expect these calls to succeed.
_IGNORED = {
    "chmod": 90, "fchmod": 91, "chown": 92, "fchown": 93, "lchown": 94, "utime": 132, "setpriority": 141,
    "utimes": 235, "fchownat": 260, "futimesat": 261, "fchmodat": 268, "utimensat": 280,
}
# fmt: on
_SOCKET, _SOCKETPAIR, _CLONE, _KILL, _FCNTL, _TGKILL, _PRLIMIT = 41, 53, 56, 62, 72, 234, 302
_CLONE_THREAD = 0x10000
_SOCKET_TYPE_BITS, _SOCK_STREAM = 0xF, 1
_SET_OWNER_COMMANDS = (8, 15)  # F_SETOWN and F_SETOWN_EX aim SIGIO at any process

_LOAD, _AND, _JUMP_IF_EQUAL, _RETURN = 0x20, 0x54, 0x15, 0x06
_NUMBER_OFFSET, _ARCHITECTURE_OFFSET, _ARGUMENTS_OFFSET = 0, 4, 16
_X86_64 = 0xC000003E
_ALLOW, _FAIL_WITH = 0x7FFF0000, 0x00050000
_DENY = _FAIL_WITH | errno.EACCES


def build_filter(own_pid: int | None = None) -> bytes:
    """The BPF program. Give `own_pid` where other processes are visible, to keep signals away from them."""
    program = [_op(_LOAD, _ARCHITECTURE_OFFSET), _op(_JUMP_IF_EQUAL, _X86_64, 1, 0), _op(_RETURN, _DENY)]
    program.append(_op(_LOAD, _NUMBER_OFFSET))
    program += _when(_SOCKET, [_op(_RETURN, _DENY)])
    program += _when(_CLONE, _allow_if(0, _CLONE_THREAD, mask=_CLONE_THREAD))
    program += _when(_SOCKETPAIR, _allow_if(1, _SOCK_STREAM, mask=_SOCKET_TYPE_BITS))
    program += _when(_PRLIMIT, _allow_if(0, 0))
    owner_checks = [step for command in _SET_OWNER_COMMANDS for step in _when(command, [_op(_RETURN, _DENY)])]
    program += _when(_FCNTL, [_load_argument(1), *owner_checks, _op(_RETURN, _ALLOW)])
    for number in (_KILL, _TGKILL):
        program += _when(number, [_op(_RETURN, _ALLOW)] if own_pid is None else _allow_if(0, own_pid))
    for numbers, verdict in ((_ALLOWED, _ALLOW), (_IGNORED, _FAIL_WITH)):
        for number in numbers.values():
            program += _when(number, [_op(_RETURN, verdict)])
    # "Not implemented" makes the C library fall back to older calls, as from clone3 to clone.
    program.append(_op(_RETURN, _FAIL_WITH | errno.ENOSYS))
    return b"".join(program)


def _op(code: int, operand: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return struct.pack("HBBI", code, skip_if_true, skip_if_false, operand)


def _when(value: int, body: list[bytes]) -> list[bytes]:
    return [_op(_JUMP_IF_EQUAL, value, 0, len(body)), *body]


def _load_argument(index: int) -> bytes:
    return _op(_LOAD, _ARGUMENTS_OFFSET + 8 * index)


def _allow_if(argument: int, value: int, mask: int = 0xFFFFFFFF) -> list[bytes]:
    return [
        _load_argument(argument),
        _op(_AND, mask),
        *_when(value, [_op(_RETURN, _ALLOW)]),
        _op(_RETURN, _DENY),
    ]
