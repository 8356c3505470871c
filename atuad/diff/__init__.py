"""Which methods and resources an update changed: step 1 of the paper."""

from atuad.diff.finder import find_update
from atuad.diff.update import DiffMode, DiffOptions, Update

__all__ = ["DiffMode", "DiffOptions", "Update", "find_update"]
