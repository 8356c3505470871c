"""Finds the processes that a program started, and those that outlive it."""

import time
from contextlib import suppress
from pathlib import Path


def _state_and_parent(pid):
    with suppress(OSError):
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
        return state, int(parent)
    return "Z", 0


def descendants(pid):
    parents = {int(entry.name): _state_and_parent(entry.name)[1] for entry in Path("/proc").glob("[0-9]*")}
    found = [pid]
    for ancestor in found:
        found += [child for child, parent in parents.items() if parent == ancestor]
    return found[1:]


def survivors(pids, seconds=5):
    """Those that still run after a killed process has had time to go."""
    end = time.monotonic() + seconds
    while (alive := [pid for pid in pids if _state_and_parent(pid)[0] != "Z"]) and time.monotonic() < end:
        time.sleep(0.05)
    return alive
