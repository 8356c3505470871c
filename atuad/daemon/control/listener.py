"""The control socket's file: open to its owner or one group, and never taken from a daemon that is alive."""

import contextlib
import fcntl
import grp
import os
import socket
import stat
from collections.abc import Iterator
from pathlib import Path

import trio

from atuad.errors import InputError

MAX_PATH_BYTES = 107  # sun_path, less its terminator


@contextlib.contextmanager
def open_listener(path: Path, group: str | None = None) -> Iterator[trio.SocketListener]:
    if len(os.fsencode(path)) > MAX_PATH_BYTES:
        raise InputError(f"the socket path {path} is longer than Linux allows ({MAX_PATH_BYTES} bytes)")
    with contextlib.ExitStack() as stack:
        try:
            if path.exists() and not path.is_socket():
                raise InputError(f"{path} exists and is not a socket; choose another socket path")
            path.parent.mkdir(mode=0o755 if group else 0o700, parents=True, exist_ok=True)
            # Without the lock, two daemons that start together could both take an old socket for stale.
            lock = stack.enter_context(path.with_name(f"{path.name}.lock").open("a"))
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            _remove_stale_socket(path)
            server = socket.socket(socket.AF_UNIX)
            stack.callback(server.close)
            os.fchmod(server.fileno(), 0o600)  # bind gives the file this mode, so it is never open to others
            server.bind(str(path))
            stack.callback(path.unlink, missing_ok=True)
            if group:
                _share(path, group)
            server.listen(socket.SOMAXCONN)
        except BlockingIOError as error:
            raise InputError(f"another daemon is already listening on {path}") from error
        except OSError as error:
            raise InputError(f"cannot listen on {path}: {error.strerror}") from error
        yield trio.SocketListener(trio.socket.from_stdlib_socket(server))


def _share(path: Path, group: str) -> None:
    try:
        gid = grp.getgrnam(group).gr_gid
        os.chown(path, -1, gid)
    except (KeyError, ValueError):
        raise InputError(f"socket_group is {group!r}, and there is no such group") from None
    except PermissionError:
        raise InputError(f"socket_group is {group!r}, and the daemon's user is not in that group") from None
    for folder in path.resolve().parents:
        found = folder.stat()
        if not found.st_mode & (stat.S_IXGRP if found.st_gid == gid else stat.S_IXOTH):
            raise InputError(
                f"the group {group} cannot enter {folder}; put the socket in a folder that it can"
            )
    path.chmod(0o660)


def _remove_stale_socket(path: Path) -> None:
    """A daemon that was killed leaves its socket behind."""
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        try:
            probe.connect(str(path))
        except (FileNotFoundError, ConnectionRefusedError):
            path.unlink(missing_ok=True)
        else:
            raise InputError(f"another program is already listening on {path}")
