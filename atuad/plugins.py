"""Finds the strategies and the screen checks that installed packages add through entry points."""

import traceback
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from atuad.errors import ToolError

STRATEGIES, CHECKS = "atuad.strategies", "atuad.checks"


def installed(group: str) -> dict[str, EntryPoint]:
    return {each.name: each for each in sorted(entry_points(group=group), key=lambda each: each.name)}


def load(entry: EntryPoint) -> Any:
    try:
        return entry.load()
    except Exception as error:
        raise ToolError(
            f"the plugin {entry.name} ({entry.value}) cannot be loaded: {describe(error)}"
        ) from error


def describe(error: Exception) -> str:
    """One line for an error in a plugin's code, with the place that raised it."""
    frames = [each for each in traceback.extract_tb(error.__traceback__) if "importlib" not in each.filename]
    place = f", at {frames[-1].filename}:{frames[-1].lineno}" if frames[1:] else ""
    return f"{type(error).__name__}: {error}{place}"
