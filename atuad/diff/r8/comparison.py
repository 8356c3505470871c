"""The diff of two R8 builds: a piece has changed unless it provably does what its partner in the base did."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import cast

import numpy as np

from atuad.apk import Access, App, FieldRef, Kind, Method, MethodRef
from atuad.apk.keys import member_key, type_key
from atuad.diff.naming import Obfuscation, is_numbered_class, is_numbered_method
from atuad.diff.proof.equivalence import are_equivalent
from atuad.diff.proof.glue import is_glue, is_inlined
from atuad.diff.r8.closures import Closures, is_closure_class
from atuad.diff.r8.lowering import BoundSymbols, PieceLowering
from atuad.diff.r8.own import OwnPieces
from atuad.diff.r8.pieces import case_key, lookup
from atuad.diff.r8.tokens import Tokens
from atuad.diff.r8.twins import Twins
from atuad.diff.r8.verbatim import Verbatim
from atuad.diff.symbols import Atom, Naming, exact, is_virtual
from atuad.diff.update import MethodChanges

_TRUSTED_VOTES = 3
_MIN_LIKENESS = 0.7
_MAX_LOOK_ALIKES = 8


def compare_pieces(old: OwnPieces, new: OwnPieces, obfuscation: Obfuscation | None) -> MethodChanges:
    if _is_same_build(old.usage.pieces.app, new.usage.pieces.app):
        return MethodChanges(
            partners={each.descriptor: each.descriptor for each in new.methods}, changed_pieces=[]
        )
    return _Comparison(old, new, obfuscation).run()


def _is_same_build(old: App, new: App) -> bool:
    """The same code means something else if the resources have been renumbered."""
    first, second = (
        ([dex.data for dex in each.code.files], {r.id: r.name for r in each.resources}) for each in (old, new)
    )
    return first == second


class _Comparison:
    def __init__(self, old: OwnPieces, new: OwnPieces, obfuscation: Obfuscation | None) -> None:
        self._old, self._new = old, new
        self._tokens = first, second = Tokens(old.usage, obfuscation), Tokens(new.usage, obfuscation)
        self._twins = twins = Twins(first, second)
        twins.pair_own(old.flags, new.flags)
        self._has_names = bool(old.mapping and new.mapping)
        named = self._bind_by_original_names() if self._has_names else set()
        self._regrouped = self._bind_layouts()
        self._lowerings = self._new_lowerings()
        if self._unbind_changed_library_code(named):
            self._lowerings = self._new_lowerings()

    def run(self) -> MethodChanges:
        old, new, partners = self._old, self._new, self._twins.partner.tolist()
        changed: list[int] = []
        changes, stayed = MethodChanges(changed_pieces=changed), set(partners)
        hashes = self._twins.hashes()
        look_alikes = defaultdict(list)
        for piece in old.numbers:
            look_alikes[hashes[0][piece]].append(piece)
        is_new: dict[Method, bool] = {}
        verbatim = Verbatim(*self._tokens, self._twins.bound, self._is_read_with_callers)
        for piece in new.numbers:
            method, partner = new.slices.method(piece), partners[piece]
            if self._is_part_of_others(1, piece):
                continue
            if partner >= 0:
                changes.partners[old.slices.method(partner).descriptor] = method.descriptor
                if old.slices.case(partner):
                    changes.part_partners[old.name(partner)] = new.name(piece)
            if partner >= 0 and self._override_alike(partner, piece) and verbatim.holds(partner, piece):
                continue
            if partner >= 0 and self._are_same(partner, piece):
                continue
            # Lambdas that nothing tells apart may have been paired crosswise. If one is new, so is its maker.
            others = look_alikes[hashes[1][piece]][:_MAX_LOOK_ALIKES] if self._is_in_closure(1, piece) else []
            if any(other != partner and self._are_same(other, piece) for other in others):
                continue
            if partner >= 0 or not self._is_scaffolding(1, piece):
                is_new[method] = is_new.get(method, True) and partner < 0
                changed.append(piece)
        for method, has_no_past in is_new.items():
            is_all_new = has_no_past and all(
                partners[each] < 0 for each in new.usage.pieces.of_method(method)
            )
            (changes.new if is_all_new else changes.modified).append(method.descriptor)
        known = set(hashes[1].tolist())
        gone = [each for each in old.numbers if each not in stayed]
        gone = [each for each in gone if not (self._is_in_closure(0, each) and int(hashes[0][each]) in known)]
        gone = [
            each for each in gone if not (self._is_part_of_others(0, each) or self._is_scaffolding(0, each))
        ]
        changes.removed += {old.slices.method(each).descriptor for each in gone} - changes.partners.keys()
        return changes

    def _new_lowerings(self) -> tuple[PieceLowering, PieceLowering]:
        bound, min_sdk = self._twins.bound, self._new.usage.pieces.app.manifest.min_sdk
        spellings: list[Callable[[int], Atom]] = [str, lambda key: str(bound.get(key, f"new {key}"))]
        self._closures = [
            Closures(side.usage, side.slices, regrouped)
            for side, regrouped in zip((self._old, self._new), self._regrouped, strict=True)
        ]
        first, second = (
            PieceLowering(
                side.usage,
                side.slices,
                closures,
                BoundSymbols(
                    side.usage,
                    Naming(side.mapping if self._has_names else None, reorders_parameters=True),
                    spell,
                ),
                min_sdk,
            )
            for side, closures, spell in zip((self._old, self._new), self._closures, spellings, strict=True)
        )
        return first, second

    def _are_same(self, old: int, new: int) -> bool:
        first, second = self._lowerings[0].program(old), self._lowerings[1].program(new)
        return self._override_alike(old, new) and are_equivalent(first, second, exact)

    def _override_alike(self, old: int, new: int) -> bool:
        """Code that has moved from one callback to another looks the same, if R8 named both."""
        first, second = _overridden(self._old, old), _overridden(self._new, new)
        if first is None or second is None:
            return True
        return self._twins.bound.get(second, first) == first

    def _is_in_closure(self, side: int, piece: int) -> bool:
        own = (self._old, self._new)[side]
        return is_closure_class(own.usage, own.slices.method(piece).ref.owner)

    def _is_part_of_others(self, side: int, piece: int) -> bool:
        """Accessors, outlines and the constructors of lambdas are read as part of their callers."""
        own = (self._old, self._new)[side]
        method = own.slices.method(piece)
        return is_inlined(method, method.name) or self._closures[side].plain_constructor(method) is not None

    def _is_read_with_callers(self, piece: int) -> bool:
        return self._new.usage.pieces.method(piece) is not None and self._is_part_of_others(1, piece)

    def _is_scaffolding(self, side: int, piece: int) -> bool:
        """Whether a piece that only one version has comes from the compiler and not from an edit."""
        own = (self._old, self._new)[side]
        method = own.slices.method(piece)
        if method.name != "<clinit>":
            return is_glue(method, method.name)
        kept = (
            each
            for each in own.slices.body(piece).instructions
            if each.address in own.slices.addresses(piece)
        )
        calls = [each.method for each in kept if each.kind is Kind.INVOKE]
        return (
            all(each.owner == method.ref.owner and each.name == "<init>" for each in calls) and len(calls) < 2
        )

    def _bind_layouts(self) -> tuple[set[str], set[str]]:
        """Binds the fields of the lambdas' classes that R8 has left as they were, and gives the others."""
        old, new, bound = self._old.usage, self._new.usage, self._twins.bound
        names = {type_key(each): each for each in old.classes}
        cases = [defaultdict(list), defaultdict(list)]  # type: list[dict[str, list[int]]]
        for side, usage in zip(cases, (old, new), strict=True):
            for case in usage.cases:
                side[case.owner].append(case_key(case))
        regrouped: tuple[set[str], set[str]] = set(), set()
        settled = set()
        for descriptor in self._new.closure_classes:
            partner = names.get(bound.get(type_key(descriptor), 0), "")
            before, after = old.fields_in_order(partner), new.fields_in_order(descriptor)
            keys = cases[0].get(partner, []), cases[1].get(descriptor, [])
            if (
                partner
                and [self._shape(each, None) for each in before]
                == [self._shape(each, bound) for each in after]
                and len(keys[0]) == len(keys[1])
                and all(bound.get(second, first) == first for first, second in zip(*keys, strict=True))
            ):
                settled.add(partner)
                pairs = [
                    *zip(map(member_key, after), map(member_key, before), strict=True),
                    *zip(*keys[::-1], strict=True),
                ]
                bound.update(pairs)
            else:
                regrouped[1].add(descriptor)
        regrouped[0].update(self._old.closure_classes - settled)
        return self._with_partners(regrouped)

    def _with_partners(self, regrouped: tuple[set[str], set[str]]) -> tuple[set[str], set[str]]:
        """A lambda may leave a class that is otherwise the same, or be merged for the first time."""
        old, new = self._old.usage, self._new.usage
        paired = np.flatnonzero((self._twins.partner >= 0) & ~new.is_static)
        holders = set(
            zip(old.holder[self._twins.partner[paired]].tolist(), new.holder[paired].tolist(), strict=True)
        )
        pairs = [
            (old.classes[first - old.first_class], new.classes[second - new.first_class])
            for first, second in holders
        ]
        while True:
            more = [each for each in pairs if (each[0] in regrouped[0]) != (each[1] in regrouped[1])]
            if not more:
                return regrouped
            for first, second in more:
                regrouped[0].add(first)
                regrouped[1].add(second)

    def _shape(self, field: FieldRef, bound: dict[int, int] | None) -> object:
        classes = (self._old if bound is None else self._new).usage.pieces.app.code.classes
        if field.type.lstrip("[") not in classes:
            return field.type
        return type_key(field.type) if bound is None else bound.get(type_key(field.type))

    def _bind_by_original_names(self) -> set[int]:
        """The mappings have the last word on the members that the app's code names, and that had a name."""
        before, after = (dict(_original_names(each)) for each in (self._old, self._new))
        counts = Counter([*before.values(), *after.values()])
        by_name = {name: key for key, name in before.items() if counts[name] == 2}
        settled = set()
        for key, name in after.items():
            if name in by_name:
                self._twins.rebind(key, by_name[name])
                settled.add(key)
            elif before.get(self._twins.bound.get(key, 0), name) != name:
                self._twins.rebind(key, None)
        taken = {self._twins.bound[each] for each in settled}
        for key in [key for key, old in self._twins.bound.items() if old in taken and key not in settled]:
            self._twins.rebind(key, None)
        return settled

    def _unbind_changed_library_code(self, named: set[int]) -> bool:
        """Libraries are not compared, so a call that now goes to a look-alike would pass unseen."""
        twins, (old, new) = self._twins, self._tokens
        called = np.unique(new.symbols[self._new.flags[new.piece]])
        doubted = np.array(
            [each for each in called.tolist() if each in twins.bound and each not in named], np.uint64
        )
        second = lookup(new.declared, doubted)
        first = lookup(old.declared, np.array([twins.bound[each] for each in doubted.tolist()], np.uint64))
        hashes, changed = twins.hashes(), []
        for symbol, before, after in zip(doubted.tolist(), first.tolist(), second.tolist(), strict=True):
            if before < 0 or after < 0 or self._new.flags[after] or symbol in new.lasting:
                continue
            is_alike = hashes[0][before] == hashes[1][after]
            if (is_alike and old.details[before] == new.details[after]) or self._has_many_users(symbol):
                continue
            if new.pieces.cases.get(after) or new.pieces.is_initialiser[after]:
                continue
            # Siblings such as min and max take the same steps to another end.
            if not (
                self._are_same(before, after) if is_alike else twins.likeness(before, after) >= _MIN_LIKENESS
            ):
                changed.append(symbol)
        for symbol in changed:
            twins.rebind(symbol, None)
        return bool(changed)

    def _has_many_users(self, symbol: int) -> bool:
        """Whether several pieces call it in both builds. They have hardly all been edited alike."""
        old, new = self._tokens
        partners = self._twins.partner[np.unique(new.piece[new.symbols == np.uint64(symbol)])]
        before = old.piece[old.symbols == np.uint64(self._twins.bound[symbol])]
        return int(np.count_nonzero(np.isin(partners, before))) >= _TRUSTED_VOTES


def _overridden(own: OwnPieces, piece: int) -> int | None:
    method, code = own.slices.method(piece), own.usage.pieces.app.code
    if not is_virtual(method):
        return None
    above = (
        code.method(f"{each}->{method.ref.signature}") for each in code.ancestors(method.ref.owner)[:0:-1]
    )
    return next((member_key(each.ref) for each in above if each), None)


def _original_names(own: OwnPieces) -> Iterator[tuple[int, str]]:
    pieces, mapping = own.usage.pieces, own.mapping
    assert mapping
    at = np.flatnonzero(
        own.flags[pieces.at] & pieces.table.are(Kind.INVOKE) & (pieces.symbols == pieces.table.key)
    )
    keys, firsts = np.unique(pieces.table.key[at], return_index=True)
    for key, position in zip(keys.tolist(), at[firsts].tolist(), strict=True):
        declared = pieces.app.code.resolve_method(cast(MethodRef, pieces.table.named(position)))
        if declared and not (declared.access | declared.owner.access) & Access.SYNTHETIC:
            name = mapping.source_name(declared.ref)
            if name and not is_numbered_class(name) and not is_numbered_method(name):
                yield key, name
