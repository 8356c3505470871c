"""Finds the app's classes after R8 has taken their package names, without a mapping.

Two facts survive. R8 names packages in the order of their original names, so the app's packages are
neighbours in that order. And a library never uses the app. So the app is a run of packages that is tied
to the classes which kept their names, and that nothing outside it uses. Merging and inlining blur
both facts, hence a score and not a rule.
"""

import string
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import accumulate

from atuad.apk import package_of
from atuad.diff.naming import is_short_class
from atuad.diff.own.usage import Usage

_ALPHABET = string.digits + string.ascii_lowercase + string.ascii_uppercase
_GAIN_FOR_USING_A_NAMED_CLASS = 3.0
_GAIN_FOR_A_NAMED_USER = 1.0
_GAIN_FOR_USING_RESOURCES = 0.5
_COST_PER_CLASS = 0.03
"""Keeps the run from swallowing whole libraries to be rid of their users."""
_FLAT_SHARE = 0.8
_MAX_STARTS = 30
_MAX_NEIGHBOUR_BLOCK = 8


def find_repackaged(usage: Usage, named: set[str]) -> set[str]:
    """`named` are the app's classes that kept their names."""
    groups = _in_naming_order(each for each in usage.pieces if each not in named)
    position = {each: index for index, group in enumerate(groups) for each in group}
    firm = {each: usage.firm_uses(each) for each in usage.pieces}
    ties = [_own_ties(group, named, firm, usage) for group in groups]
    for each in named:
        for index in {position[other] for other in usage.all_uses(each) if other in position}:
            ties[index] += _GAIN_FOR_A_NAMED_USER
    users = [
        (position.get(each, -1), sorted({position[other] for other in used if other in position}))
        for each, used in firm.items()
        if each not in named
    ]
    search = _Search(
        [tie - _COST_PER_CLASS * len(group) for tie, group in zip(ties, groups, strict=True)], users
    )
    starts = sorted((index for index, tie in enumerate(ties) if tie), key=lambda index: -ties[index])
    score, first, last = max(map(search.climb, starts[:_MAX_STARTS]), default=(0, 0, 0))
    if score <= 0:
        return set()
    own = {each for group in groups[first : last + 1] for each in group}
    for beyond in (groups[last + 1 :], groups[:first][::-1]):
        own |= _private_neighbours(beyond, own | named, firm, usage)
    return own


def _own_ties(group: list[str], named: set[str], firm: Mapping[str, set[str]], usage: Usage) -> float:
    """Each named class counts once: one that R8 merged with its library superclass has many users there."""
    used = {other for each in group for other in firm[each] & named}
    showing = sum(any(piece.uses_app_resources for piece in usage.pieces[each]) for each in group)
    return _GAIN_FOR_USING_A_NAMED_CLASS * len(used) + _GAIN_FOR_USING_RESOURCES * showing


def has_naming_order(renamed: Collection[str]) -> bool:
    """Not if the classes were moved into one package: R8 then sorts them by their simple names."""
    sizes = Counter(map(package_of, renamed))
    return max(sizes.values(), default=0) <= _FLAT_SHARE * len(renamed)


def _in_naming_order(classes: Iterable[str]) -> list[list[str]]:
    """The classes of each renamed package."""
    packages = defaultdict(list)
    for each in classes:
        if is_short_class(each):
            packages[package_of(each)].append(each)
    renamed = (name for name in packages if is_short_class(f"L{name.rpartition('.')[2]};"))
    return [packages[name] for name in sorted(renamed, key=lambda name: _rank(name.rpartition(".")[2]))]


def _rank(name: str) -> tuple[int, list[int]]:
    """R8 counts a, ..., z, A, ..., Z, a0, b0, ...: the first letter turns fastest."""
    return len(name), [_ALPHABET.find(letter) for letter in reversed(name)]


class _Search:
    """A run's score is the sum of its gains, less one for each class outside it that uses it."""

    def __init__(self, gains: list[float], users: list[tuple[int, list[int]]]) -> None:
        top = len(gains) - 1
        mirrored = [
            (top - at if at >= 0 else at, [top - each for each in reversed(used)]) for at, used in users
        ]
        self._forward, self._backward, self._top = (gains, users), (gains[::-1], mirrored), top

    def climb(self, start: int) -> tuple[float, int, int]:
        """Moves each end to its best place in turn."""
        first, best = start, (float("-inf"), start, start)
        while True:
            _, last = _best_end(first, start, *self._forward)
            score, end = _best_end(self._top - last, self._top - start, *self._backward)
            if score <= best[0] + 1e-9:
                return best
            first = self._top - end
            best = (score, first, last)


def _best_end(
    first: int, at_least: int, gains: list[float], users: list[tuple[int, list[int]]]
) -> tuple[float, int]:
    steps = [0.0] * first + gains[first:]
    for position, used in users:
        index = bisect_left(used, first)
        if index < len(used) and not first <= position <= used[index]:
            steps[used[index]] -= 1
            if position > used[index]:
                steps[position] += 1
    scores = list(accumulate(steps))
    end = max(range(at_least, len(gains)), key=scores.__getitem__)
    return scores[end], end


def _private_neighbours(
    beyond: list[list[str]], own: set[str], firm: Mapping[str, set[str]], usage: Usage
) -> set[str]:
    """The app's leaves, such as its theme: only the app uses them, and it uses many of them directly."""
    users = defaultdict(set)
    for each, used in firm.items():
        for other in used:
            users[other].add(each)
    own, block, waiting = set(own), set[str](), 0
    added: set[str] = set()
    used_by_own = set().union(*map(usage.all_uses, own))
    for group in beyond:
        block, waiting = block | set(group), waiting + 1
        is_private = all(user in own or user in block for each in block for user in users[each])
        if is_private and 2 * len(block & used_by_own) >= len(block):
            used_by_own.update(*map(usage.all_uses, block))
            own, added, block, waiting = own | block, added | block, set(), 0
        elif waiting == _MAX_NEIGHBOUR_BLOCK:
            break
    return added
