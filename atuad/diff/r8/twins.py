"""Finds out which piece and which symbol of the base is which in the new version.

A symbol is the key of a class, a member or a case. Evidence is used from the strongest down:

1. Names that a programmer chose.
2. Content: pieces whose tokens occur once on each side are partners, and the symbols at the same places in
   them vote for each other. Each round knows more symbols, and so tells more pieces apart. This takes in all
   of the libraries, as arrays.
3. For what is left of the app's own code: the piece that a bound symbol stands for, or else the most alike.

The app's pieces are then compared under these bindings, so a wrong one adds targets and hides none.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from atuad.apk import Kind
from atuad.apk.index import contains
from atuad.apk.keys import Keys, Positions, as_keys, combine, type_key
from atuad.diff.pairing import aligned, best_pairs, overlap, similar_pairs
from atuad.diff.r8.pieces import lookup
from atuad.diff.r8.table import Flags
from atuad.diff.r8.tokens import Tokens

_DECLARATION_VOTES = 2
"""For each token of a piece, since its content says more of what it is than one caller does."""
_MAX_WEIGHTY_TOKENS = 20
_MIN_LIKENESS, _MIN_LIKENESS_IN_UNIT = 0.4, 0.1
_FULL_VOTE_RUN = 8
"""In a shorter run of equal tokens, the place of a symbol may be chance."""
_MAX_ROUNDS = 6


class Twins:
    def __init__(self, old: Tokens, new: Tokens) -> None:
        self._old, self._new = old, new
        self.partner: Positions = np.full(len(new.pieces), -1)
        """For each of the new version's pieces, the base's."""
        self.bound: dict[int, int] = {}
        """For the new version's symbols, the base's. No two have the same."""
        self._ballots: list[tuple[Keys, Keys, Positions]] = []
        self._elect()
        # Details tell siblings apart, but an edit or a moved constant changes them. Declarations come last,
        # since they rest on what callers say, and a caller may have been edited.
        for with_details, with_declarations in ((True, False), (False, False), (False, True)):
            for _ in range(_MAX_ROUNDS):
                found = self._pair_by_content(with_details=with_details, with_declarations=with_declarations)
                if found:
                    self._elect()
                if found <= len(new.pieces) // 1000:
                    break
        self._bind_supertypes()
        self._bind_instantiated()

    def _bind_supertypes(self) -> None:
        """An interface may be only passed around, and never called."""
        old, new = (
            {type_key(name): each for name, each in side.pieces.app.code.classes.items()}
            for side in (self._old, self._new)
        )
        taken, votes = set(self.bound.values()), Counter[tuple[int, int]]()
        for key, below in new.items():
            if partner := old.get(self.bound.get(key, 0)):
                first = [
                    each for each in map(type_key, partner.supertypes) if each in old and each not in taken
                ]
                second = [
                    each for each in map(type_key, below.supertypes) if each in new and each not in self.bound
                ]
                if len(first) == len(second) == 1:
                    votes[first[0], second[0]] += 1
        self._bind_unbound(votes)

    def _bind_instantiated(self) -> None:
        """R8 may leave a class no member at all, not even a constructor."""
        made: list[defaultdict[int, list[int]]] = [defaultdict(list), defaultdict(list)]
        for found, pieces in zip(made, (self._old.pieces, self._new.pieces), strict=True):
            at = np.flatnonzero(pieces.table.are(Kind.NEW_INSTANCE))
            for piece, symbol in zip(pieces.at[at].tolist(), pieces.symbols[at].tolist(), strict=True):
                found[piece].append(symbol)
        pairs = ((made[0].get(int(self.partner[piece]), []), now) for piece, now in made[1].items())
        alike = (zip(before, now, strict=True) for before, now in pairs if len(before) == len(now))
        self._bind_unbound(Counter(pair for each in alike for pair in each))

    def _bind_unbound(self, votes: Counter[tuple[int, int]]) -> None:
        taken = set(self.bound.values())
        for (first, second), _ in votes.most_common():
            if first and second and second not in self.bound and first not in taken:
                self.bound[second] = first
                taken.add(first)

    def pair_own(self, old_own: Flags, new_own: Flags) -> None:
        """Goes on to the app's pieces that have changed."""
        old_units, new_units = _Units(self._old), _Units(self._new)
        self._undo_contradicted(new_own, old_units)
        for _ in range(2 * _MAX_ROUNDS):
            self._spell()
            waiting = np.flatnonzero(new_own & (self.partner < 0)).tolist()
            free = self._free()
            pairs = list(self._by_symbol(waiting, free, old_units, new_units))
            if not pairs:
                old = {
                    ("old", each): self._features(0, each) for each in np.flatnonzero(old_own & free).tolist()
                }
                alike = similar_pairs(
                    old, {("new", each): self._features(1, each) for each in waiting}, _MIN_LIKENESS
                )
                pairs = [
                    (first[1], second[1]) for first, second in alike if self._may_pair(first[1], second[1])
                ]
            if not pairs:
                break
            self._pair_and_align(pairs)
        self._spell()

    def rebind(self, symbol: int, old: int | None) -> None:
        """Overrides the votes."""
        self.bound.pop(symbol, None)
        if old is not None:
            self.bound[symbol] = old

    def hashes(self) -> tuple[Keys, Keys]:
        """For the pieces of each side, under the bindings so far."""
        self._spell()
        return self._old.hashes(self._identities[0]), self._new.hashes(self._identities[1])

    def likeness(self, old: int, new: int) -> float:
        return overlap(self._features(0, old), self._features(1, new))

    def _free(self) -> Flags:
        free = ~self._old.pieces.is_prologue
        free[self.partner[self.partner >= 0]] = False
        return free

    def _known(self, old: Keys, new: Keys) -> tuple[Keys, Keys]:
        """The base's symbol for each that is bound, and 0 for the rest."""
        keys, values = as_keys([0, *self.bound]), as_keys([0, *self.bound.values()])
        return values[np.maximum(lookup(values, old), 0)], values[np.maximum(lookup(keys, new), 0)]

    def _spell(self) -> None:
        sides = (self._old.distinct_symbols, self._new.distinct_symbols)
        known = self._known(*(symbols for symbols, _ in sides))
        self._identities = [each[places] for each, (_, places) in zip(known, sides, strict=True)]

    def _features(self, side: int, piece: int) -> frozenset[Hashable]:
        tokens = (self._old, self._new)[side]
        masked = tokens.masked[span := tokens.span(piece)]
        return frozenset([*masked.tolist(), *combine(masked, self._identities[side][span]).tolist()])

    def _pair_by_content(self, *, with_details: bool, with_declarations: bool) -> int:
        old, new = self._old, self._new
        hashes = list(self.hashes())
        if with_details:
            hashes = [combine(each, side.details) for each, side in zip(hashes, (old, new), strict=True)]
        if with_declarations:
            hashes = [*map(combine, hashes, self._known(old.declared, new.declared))]
        waiting = np.flatnonzero(self._free()), np.flatnonzero((self.partner < 0) & ~new.pieces.is_prologue)
        first, second = (each[_occur_once(keys[each])] for each, keys in zip(waiting, hashes, strict=True))
        found = lookup(hashes[0][first], hashes[1][second])
        first, second = first[found[found >= 0]], second[found >= 0]
        self.partner[second] = first
        sizes = new.firsts[second + 1] - new.firsts[second]
        offsets = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        places = np.repeat(old.firsts[first], sizes) + offsets, np.repeat(new.firsts[second], sizes) + offsets
        self._ballots += [*self._use_votes(*places), *self._declaration_votes(first, second, sizes)]
        return len(second)

    def _use_votes(self, old: Positions, new: Positions) -> Iterator[tuple[Keys, Keys, Positions]]:
        for first, second in zip(self._old.named, self._new.named, strict=True):
            yield first[old], second[new], np.ones(len(old), np.intp)

    def _declaration_votes(
        self, old: Positions, new: Positions, sizes: Positions
    ) -> Iterator[tuple[Keys, Keys, Positions]]:
        weights = _DECLARATION_VOTES * np.minimum(sizes, _MAX_WEIGHTY_TOKENS) + 1
        yield self._old.declared[old], self._new.declared[new], weights
        first, second = (
            side.pieces.index.owners[side.pieces.row[each]] * ~side.usage.is_static[each]
            for side, each in ((self._old, old), (self._new, new))
        )
        yield first, second, weights

    def _elect(self) -> None:
        """From all votes so far, so a binding that one caller made by chance can be outvoted."""
        same = self._old.lasting & self._new.lasting
        self.bound = {each: each for each in same}
        if not self._ballots:
            return
        old, new, weights = map(np.concatenate, zip(*self._ballots, strict=True))
        kept = (old != 0) & (new != 0)
        _, firsts, back = np.unique(combine(old[kept], new[kept]), return_index=True, return_inverse=True)
        totals = np.bincount(back, weights[kept]).astype(np.intp)
        old, new = old[kept][firsts], new[kept][firsts]
        self._ballots = [(old, new, totals)]
        # Most symbols have only one candidate, and need no turn in the loop.
        is_sole = (
            _occur_once(old)
            & _occur_once(new)
            & ~contains(as_keys(same), old)
            & ~contains(as_keys(same), new)
        )
        self.bound.update(zip(new[is_sole].tolist(), old[is_sole].tolist(), strict=True))
        order, taken = np.lexsort((firsts, -totals)), set(same)
        order = order[~is_sole[order]]
        for first, second in zip(old[order].tolist(), new[order].tolist(), strict=True):
            if second not in self.bound and first not in taken:
                self.bound[second] = first
                taken.add(first)

    def _undo_contradicted(self, new_own: Flags, old_units: "_Units") -> None:
        """Small pieces may be alike by chance. What their callers say then counts for more."""
        for piece in np.flatnonzero(new_own & (self.partner >= 0)).tolist():
            wanted = old_units.declaring.get(self.bound.get(int(self._new.declared[piece]), 0))
            if wanted and self.partner[piece] not in wanted:
                self.partner[piece] = -1

    def _by_symbol(
        self, waiting: list[int], free: Flags, old: "_Units", new: "_Units"
    ) -> Iterable[tuple[int, int]]:
        scores: dict[tuple[tuple[str, int], tuple[str, int]], float] = {}
        for piece in waiting:
            declaring = old.declaring.get(self.bound.get(int(self._new.declared[piece]), 0), ())
            siblings = () if declaring else old.members.get(self.bound.get(new.unit_of.get(piece, 0), 0), ())
            for other in (*declaring, *siblings):
                if free[other] and self._may_pair(other, piece):
                    score = self.likeness(other, piece)
                    if declaring or score >= _MIN_LIKENESS_IN_UNIT:
                        scores[("old", other), ("new", piece)] = score + bool(declaring)
        return ((first[1], second[1]) for first, second in best_pairs(scores))

    def _may_pair(self, old: int, new: int) -> bool:
        """A method that has kept its name is no other."""
        return bool(self._old.names[old] == self._new.names[new])

    def _pair_and_align(self, pairs: list[tuple[int, int]]) -> None:
        votes: Counter[tuple[int, int]] = Counter()
        for old, new in pairs:
            self.partner[new] = old
            votes[int(self._old.declared[old]), int(self._new.declared[new])] += _FULL_VOTE_RUN
            spans = self._old.span(old), self._new.span(new)
            tokens = (
                combine(side.masked[span], known[span]).tolist()
                for side, span, known in zip((self._old, self._new), spans, self._identities, strict=True)
            )
            for first, second, run in aligned(*tokens):
                for before, after in zip(self._old.named, self._new.named, strict=True):
                    votes[int(before[spans[0]][first]), int(after[spans[1]][second])] += min(
                        run, _FULL_VOTE_RUN
                    )
        self._bind_unbound(votes)


class _Units:
    def __init__(self, tokens: Tokens) -> None:
        self.declaring: defaultdict[int, list[int]] = defaultdict(list)
        """The pieces that each symbol stands for. A case has one for each method."""
        for piece, symbol in enumerate(tokens.declared.tolist()):
            if symbol:
                self.declaring[symbol].append(piece)
        usage = tokens.usage
        units = usage.unit_keys[usage.members.sources - usage.first_class].tolist()
        self.unit_of = dict(zip(usage.members.targets.tolist(), units, strict=True))
        self.members: defaultdict[int, list[int]] = defaultdict(list)
        for piece, unit in self.unit_of.items():
            self.members[unit].append(piece)


def _occur_once(keys: Keys) -> Flags:
    _, back, counts = np.unique(keys, return_inverse=True, return_counts=True)
    found: Flags = counts[back] == 1
    return found
