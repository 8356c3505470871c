"""Ways to pair the items of two lists."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import TypeVar

from atuad import similarity

T = TypeVar("T")

_MAX_ITEMS_PER_FEATURE = 50
"""A feature that more items have says little, and would make the search for look-alikes quadratic."""
_MAX_EXACT_ALIGNMENT = 1000


def groups(
    old: Iterable[T], new: Iterable[T], key: Callable[[T], Hashable]
) -> Iterator[tuple[list[T], list[T]]]:
    """The items of both lists that share a key."""
    found: dict[Hashable, tuple[list[T], list[T]]] = defaultdict(lambda: ([], []))
    for side, items in enumerate((old, new)):
        for item in items:
            found[key(item)][side].append(item)
    return (group for group in found.values() if all(group))


def unique_pairs(old: Iterable[T], new: Iterable[T], *keys: Callable[[T], Hashable]) -> Iterator[tuple[T, T]]:
    """The items that are alone on both sides with their key. Each further key splits what is left."""
    for first, second in groups(old, new, keys[0]):
        if len(first) == len(second) == 1:
            yield first[0], second[0]
        elif len(keys) > 1:
            yield from unique_pairs(first, second, *keys[1:])


def best_pairs(scores: Mapping[tuple[T, T], float]) -> list[tuple[T, T]]:
    """Greedily, the highest score first. Ties go to the earlier entry."""
    taken: set[T] = set()
    pairs = []
    for old, new in sorted(scores, key=scores.__getitem__, reverse=True):
        if old not in taken and new not in taken:
            taken |= {old, new}
            pairs.append((old, new))
    return pairs


def overlap(first: frozenset[Hashable], second: frozenset[Hashable]) -> float:
    """Two things without features are not taken to be alike."""
    return similarity.overlap(first, second) if first else 0


def similar_pairs(
    old: Mapping[T, Collection[Hashable]], new: Mapping[T, Collection[Hashable]], threshold: float
) -> list[tuple[T, T]]:
    """By the weighted overlap of their features. Rare features weigh most."""
    counts = Counter(feature for side in (old, new) for features in side.values() for feature in features)
    weight = {
        feature: math.log(1 + (len(old) + len(new)) / max(2, count)) for feature, count in counts.items()
    }
    total = {item: math.fsum(map(weight.__getitem__, side[item])) for side in (old, new) for item in side}
    holders = defaultdict(list)
    for position, item in enumerate(new):
        for feature in new[item]:
            holders[feature].append(position)
    items, scores = list(new), {}
    for item, features in old.items():
        telling = (
            holders[feature] for feature in features if len(holders[feature]) <= _MAX_ITEMS_PER_FEATURE
        )
        for other in (items[position] for position in sorted(set().union(*telling))):
            shared = math.fsum(weight[feature] for feature in features if feature in new[other])
            if (score := shared / (total[item] + total[other] - shared)) >= threshold:
                scores[item, other] = score
    return best_pairs(scores)


def aligned(old: Sequence[Hashable], new: Sequence[Hashable]) -> Iterator[tuple[int, int, int]]:
    """The positions that correspond in two sequences, each with the length of the run that it lies in."""
    if old == new:
        runs = [(0, 0, len(old))]
    else:
        matcher = SequenceMatcher(None, old, new, autojunk=len(new) > _MAX_EXACT_ALIGNMENT)
        runs = [(run.a, run.b, run.size) for run in matcher.get_matching_blocks()]
    return ((first + step, second + step, size) for first, second, size in runs for step in range(size))
