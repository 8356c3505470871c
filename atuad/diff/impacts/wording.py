"""Lists of names in a line of text."""

from collections.abc import Sequence

_MAX_NAMES = 3


def some_of(names: Sequence[str]) -> str:
    """`a, b, c and 12 more`."""
    if len(names) <= _MAX_NAMES + 1:
        return ", ".join(names)
    return f"{', '.join(names[:_MAX_NAMES])} and {len(names) - _MAX_NAMES:,} more"
