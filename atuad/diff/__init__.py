"""What an update changed: its methods (step 1 of the paper), and all else with the places that it touches."""

from atuad.diff.finder import Diff, compare_apps, find_update
from atuad.diff.update import DiffMode, DiffOptions, Update
from atuad.impact import Impact

__all__ = ["Diff", "DiffMode", "DiffOptions", "Impact", "Update", "compare_apps", "find_update"]
