"""How alike two sets are."""

from collections.abc import Hashable, Set


def overlap(one: Set[Hashable], other: Set[Hashable]) -> float:
    """The Jaccard index, which is 1 for two empty sets."""
    shared = len(one & other)
    return shared / (len(one) + len(other) - shared) if one or other else 1
