"""Keeps two atuad processes on one machine from using the same device or port."""

import errno
import hashlib
import socket


def claim(name: str) -> socket.socket | None:
    """Something to hold, and to close when done. None if the name is taken.

    An abstract socket is seen by every user and leaves no file, and the kernel frees it after `kill -9`.
    """
    holder = socket.socket(socket.AF_UNIX)
    try:
        holder.bind(f"\0atuad-claim-{hashlib.sha256(ascii(name).encode()).hexdigest()}")
    except OSError as error:
        holder.close()
        if error.errno == errno.EADDRINUSE:
            return None
        raise
    return holder
