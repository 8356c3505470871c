"""Finds out which made-up name in the base is which in the new version.

Evidence is used from the strongest down, and each new binding makes more of it:

1. Content: a class or method whose outline occurs once on each side.
2. Use: paired methods are aligned, and placeholders in the same place vote for each other.
3. Likeness: what is left is paired by the features that it shares.

Bindings are one to one, and the app's methods are compared afterwards under them, so a wrong binding
adds targets and hides none. Library code gets no such comparison of its own. So a library's members
are bound on the library's own evidence first, and a library method that differs is unbound at the end.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass

from atuad.apk import Access
from atuad.diff.build import Build, Routine
from atuad.diff.libraries import is_same_library_code
from atuad.diff.naming import is_numbered_class, is_short_class
from atuad.diff.pairing import aligned, best_pairs, groups, overlap, similar_pairs, unique_pairs
from atuad.diff.symbols import Atoms, Placeholder, exact, masked, so_far

_MIN_LIKENESS = 0.4
_MIN_LIKENESS_WITH_VOTES = 0.2
_FULL_VOTE_RUN = 8
"""In a shorter run of equal steps, the place of a placeholder may be chance."""

_Candidates = Counter[tuple[Placeholder, Placeholder]]


@dataclass
class _OpenPair:
    """Two paired classes, with the methods that have no partner yet."""

    old: list[Routine]
    new: list[Routine]
    is_own: bool


class Matching:
    def __init__(self, old: Build, new: Build) -> None:
        self._old, self._new = old, new
        self.classes: dict[str, str] = {}
        """For each of the new version's classes that was looked at, the base's."""
        self.partners: dict[Routine, Routine] = {}
        """Both ways."""
        self._open: list[_OpenPair] = []
        self._unaligned: list[tuple[Routine, Routine]] = []
        self._own_votes, self._library_votes = _Candidates(), _Candidates()
        self._mentioned = {atom: None for each in new.own.methods() for atom in new.routine(each).mentions}
        self._wanted = self._classes_that_own_code_uses()
        self._unbound = [self._class_placeholders(build, build.own.classes) for build in (old, new)]
        self._open_classes_with_lasting_names()
        rules = (
            self._pair_by_content, self._bind_classes_by_content, self._bind_classes_by_use,
            self._bind_members_by_use, self._bind_library_members_by_own_use,
            self._bind_by_likeness, self._bind_twins_in_order,
        )  # fmt: skip
        while any(rule() for rule in rules):
            pass
        self._unbind_changed_library_code()

    def _classes_that_own_code_uses(self) -> dict[str, None]:
        new = self._new
        wanted = dict.fromkeys(new.own.classes)
        for descriptor in dict.fromkeys(atom.home for atom in self._mentioned):
            wanted |= dict.fromkeys(
                each for each in new.app.code.ancestors(descriptor) if each in new.classes
            )
        return wanted

    def _open_classes_with_lasting_names(self) -> None:
        by_name = {self._old.symbols.original_class(each): each for each in self._old.classes}
        for descriptor in self._wanted:
            (name,) = self._new.symbols.type(descriptor)
            if isinstance(name, str) and name in by_name:
                self._open_pair(by_name[name], descriptor)

    def _open_pair(self, old: str, new: str) -> None:
        self.classes[new] = old
        is_own = new in self._new.own.classes or old in self._old.own.classes
        if is_own or new in self._wanted:
            self._open.append(_OpenPair(self._old.routines(old), self._new.routines(new), is_own))
            self._vote(self._old.header(old), self._new.header(new), self._library_votes, 1)

    def _bind(self, old: Placeholder, new: Placeholder) -> bool:
        if old.partner or new.partner:
            return False
        old.bind(new)
        if new.kind == "class":
            self._open_pair(old.home, new.home)
        elif new.kind == "method":
            first, second = self._old.declaring(old), self._new.declaring(new)
            if self._new.own.has(second.method) or self._old.own.has(first.method):
                self._pair(first, second)
        return True

    def _bind_all(self, pairs: Iterable[tuple[Placeholder, Placeholder]]) -> bool:
        return sum(self._bind(*pair) for pair in list(pairs)) > 0

    def _pair(self, old: Routine, new: Routine) -> bool:
        if old in self.partners or new in self.partners:
            return False
        self.partners[old], self.partners[new] = new, old
        if new.mentions:
            self._unaligned.append((old, new))
        return True

    # Content

    def _pair_by_content(self) -> bool:
        progress = False
        for pair in list(self._open):
            for found in unique_pairs(*self._unpaired(pair), _name_so_far):
                progress |= _may_share_name(*found) and self._pair(*found)
            old, new = ([each for each in side if _names_itself(each)] for side in self._unpaired(pair))
            progress |= self._bind_all(_names(unique_pairs(old, new, _masked_outline, _outline_so_far)))
        self._open = [pair for pair in self._open if all(self._unpaired(pair))]
        return progress

    def _unpaired(self, pair: _OpenPair) -> tuple[list[Routine], list[Routine]]:
        pair.old, pair.new = (
            [each for each in side if each not in self.partners] for side in (pair.old, pair.new)
        )
        return pair.old, pair.new

    def _bind_classes_by_content(self) -> bool:
        sides = self._unbound_classes()
        pairs = list(unique_pairs(sides[0], sides[1], self._features, self._class_outline))
        numbered = ([each for each in side if is_numbered_class(each.name)] for side in sides)
        for old, new in groups(next(numbered), next(numbered), self._class_outline):
            if [each.name for each in old] == [each.name for each in new]:  # twins that kept their numbers
                pairs += zip(old, new, strict=True)
        return self._bind_all(pairs)

    def _unbound_classes(self) -> list[dict[Placeholder, Build]]:
        self._unbound = [{each: side[each] for each in side if not each.partner} for side in self._unbound]
        return self._unbound

    def _build_of(self, found: Placeholder) -> Build:
        return self._old if found in self._unbound[0] else self._new

    def _features(self, found: Placeholder) -> frozenset[Hashable]:
        return self._build_of(found).features(found.home)

    def _class_outline(self, found: Placeholder) -> Hashable:
        build = self._build_of(found)
        return so_far(build.header(found.home)), frozenset(map(_outline_so_far, build.routines(found.home)))

    @staticmethod
    def _class_placeholders(build: Build, classes: Iterable[str]) -> dict[Placeholder, Build]:
        return {
            atom: build
            for each in classes
            for atom in build.symbols.type(each)
            if isinstance(atom, Placeholder)
        }

    # Use

    def _count_votes(self) -> None:
        for old, new in self._unaligned:
            votes = self._own_votes if self._new.own.has(new.method) else self._library_votes
            for first, second, run in aligned(_outline_so_far(old), _outline_so_far(new)):
                whole = run == len(old.outline) == len(new.outline)
                self._vote(
                    old.outline[first],
                    new.outline[second],
                    votes,
                    _FULL_VOTE_RUN if whole else min(run, _FULL_VOTE_RUN),
                )
        self._unaligned = []
        for votes in (self._own_votes, self._library_votes):
            for pair in [pair for pair in votes if pair[0].partner or pair[1].partner]:
                del votes[pair]

    def _vote(self, old: Atoms, new: Atoms, votes: _Candidates, weight: int) -> None:
        for first, second in zip(old, new, strict=False):
            if (
                isinstance(first, Placeholder)
                and isinstance(second, Placeholder)
                and first.kind == second.kind
            ):
                votes[first, second] += weight
                self._vote(first.context, second.context, votes, weight)

    def _bind_classes_by_use(self) -> bool:
        self._count_votes()
        votes = self._own_votes + self._library_votes
        return self._elect(
            votes, lambda old, new: new.kind == "class" and self._may_be_same_class(old.home, new.home)
        )

    def _may_be_same_class(self, old: str, new: str) -> bool:
        is_own = new in self._new.own.classes
        if (self._old.classes[old].access ^ self._new.classes[new].access) & Access.SYNTHETIC:
            return False  # an anonymous class has become a lambda, whose code is elsewhere
        if is_own and masked(self._old.header(old)) == masked(self._new.header(new)):
            return True
        if not is_own and not any(is_short_class(each) or is_numbered_class(each) for each in (old, new)):
            return False
        if new not in self._wanted:
            return masked(self._old.header(old)) == masked(self._new.header(new))
        return overlap(self._old.features(old), self._new.features(new)) >= _MIN_LIKENESS_WITH_VOTES

    def _bind_members_by_use(self) -> bool:
        own = self._new.own.classes
        votes = _Candidates({pair: count for pair, count in self._own_votes.items() if pair[1].home in own})
        return self._elect(votes + self._library_votes, self._may_be_same_member)

    def _bind_library_members_by_own_use(self) -> bool:
        """Also the library's methods that nothing calls, going by how the app overrides them."""
        if self._elect(self._own_votes, self._may_be_same_member):
            return True
        overrides = (
            unique_pairs(*self._unnamed(pair), _outline_so_far) for pair in self._open if pair.is_own
        )
        return self._bind_all(each for pairs in overrides for each in _names(pairs))

    def _may_be_same_member(self, old: Placeholder, new: Placeholder) -> bool:
        if new.kind == "class":
            return False
        if self.classes.get(new.home) == old.home:
            return True
        if new.kind == "field":
            return new.home not in self._wanted and so_far(old.context) == so_far(new.context)
        first, second = self._old.declaring(old), self._new.declaring(new)
        return overlap(first.features, second.features) >= _MIN_LIKENESS or (
            new in self._mentioned and self._is_same_library_code(old, new)
        )

    def _elect(self, votes: _Candidates, allowed: Callable[[Placeholder, Placeholder], bool]) -> bool:
        return self._bind_all(best_pairs({pair: count for pair, count in votes.items() if allowed(*pair)}))

    # Likeness

    def _bind_by_likeness(self) -> bool:
        old, new = (
            {each: side[each].features(each.home) for each in side} for side in self._unbound_classes()
        )
        found = similar_pairs(old, new, _MIN_LIKENESS)
        for pair in self._open:
            if pair.is_own:
                first, second = ({each: each.features for each in side} for side in self._unnamed(pair))
                found += _names(similar_pairs(first, second, _MIN_LIKENESS))
        return self._bind_all(found)

    def _bind_twins_in_order(self) -> bool:
        """Nothing tells these apart, and they are too many for the search by likeness."""
        old, new = self._unbound_classes()
        twins = groups(old, new, self._class_outline)
        return self._bind_all(pair for first, second in twins for pair in zip(first, second, strict=False))

    def _unnamed(self, pair: _OpenPair) -> tuple[list[Routine], list[Routine]]:
        old, new = ([each for each in side if _is_unnamed(each)] for side in self._unpaired(pair))
        return old, new

    def _is_same_library_code(self, old: Placeholder, new: Placeholder) -> bool:
        return is_same_library_code(self._old, old, self._new, new)

    def _unbind_changed_library_code(self) -> None:
        changed = [
            new
            for new in self._mentioned
            if new.kind == "method"
            and (old := new.partner)
            and not self._new.owns(new)
            and not self._is_same_library_code(old, new)
        ]
        for each in changed:
            each.unbind()


def _name_so_far(routine: Routine) -> Hashable:
    return so_far(routine.declaration)


def _may_share_name(old: Routine, new: Routine) -> bool:
    return new.placeholder is None or exact(old.declaration) == exact(new.declaration)


def _is_unnamed(routine: Routine) -> bool:
    return routine.placeholder is not None and routine.placeholder.partner is None


def _names_itself(routine: Routine) -> bool:
    """An override's name is settled where it is first declared."""
    name = routine.placeholder
    return name is not None and not name.partner and name.home == routine.method.ref.owner


def _names(pairs: Iterable[tuple[Routine, Routine]]) -> Iterator[tuple[Placeholder, Placeholder]]:
    return ((old.placeholder, new.placeholder) for old, new in pairs if old.placeholder and new.placeholder)


def _masked_outline(routine: Routine) -> Hashable:
    return routine.features


def _outline_so_far(routine: Routine) -> tuple[Hashable, ...]:
    return tuple(map(so_far, routine.outline))
