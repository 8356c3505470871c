"""Each instruction as a number that the next build is likely to give it too, whatever R8 names things."""

from typing import cast

import numpy as np

from atuad.apk import Access, FieldRef, Kind, MethodRef
from atuad.apk.index import contains
from atuad.apk.keys import Keys, Positions, as_keys, combine, string_key, type_key
from atuad.apk.opcodes import OPCODES, Opcode
from atuad.apk.scan import Operand
from atuad.diff.naming import Obfuscation, is_numbered_class, is_numbered_method
from atuad.diff.r8.pieces import case_key, lookup
from atuad.diff.r8.table import Flags
from atuad.diff.r8.usage import Usage

_PLUMBING = (Kind.MOVE, Kind.MOVE_RESULT, Kind.GOTO, Kind.CHECK_CAST, Kind.NEW_INSTANCE)
_UNTYPED = (Kind.CONST, Kind.INSTANCE_GET, Kind.INSTANCE_PUT, Kind.STATIC_GET, Kind.STATIC_PUT, Kind.INVOKE)


def _loose_name(opcode: Opcode) -> str:
    if opcode.kind is Kind.IF:
        return "equal" if opcode.family[3:5] in ("eq", "ne") else "less"
    return opcode.kind.name if opcode.kind in (*_UNTYPED, Kind.SWITCH) else opcode.family


_LOOSE = as_keys([string_key(_loose_name(OPCODES[each])) if each in OPCODES else 0 for each in range(256)])
_EXACT = as_keys([string_key(OPCODES[each].family) if each in OPCODES else 0 for each in range(256)])


class Tokens:
    def __init__(self, usage: Usage, obfuscation: Obfuscation | None) -> None:
        self.usage, self.pieces, self._obfuscation = usage, usage.pieces, obfuscation
        pieces, table = self.pieces, self.pieces.table
        self.lasting: set[int] = set()
        """The symbols whose names a programmer chose."""
        self._is_lasting_class = {each: self._keeps_name(each) for each in usage.classes}
        operands = np.where(pieces.symbols != 0, self._names_of_symbols(), self.plain_operands())
        is_constant = table.are(Kind.CONST)
        is_telling = ~table.are(*_PLUMBING) & ~self._reads_capture() & ~pieces.is_prologue[pieces.at]
        is_resource = contains(as_keys([*pieces.app.resources.by_id]), table.key)
        self.at: Positions = np.flatnonzero(is_telling & (~is_constant | is_resource))
        """The instructions that count. R8 shares and moves constants too freely for them to count."""
        self.masked: Keys = combine(_LOOSE[table.opcode[self.at]], operands[self.at])
        self.symbols: Keys = pieces.symbols[self.at]
        self.distinct_symbols = np.unique(self.symbols, return_inverse=True)
        self.piece: Positions = pieces.at[self.at]
        self.firsts: Positions = np.searchsorted(self.piece, np.arange(len(pieces) + 1))
        self._places = (np.arange(len(self.at)) - self.firsts[self.piece]).astype(np.uint64)
        details = np.flatnonzero(is_telling & (is_constant & ~is_resource | table.are(Kind.IF)))
        details = np.setdiff1d(details, pieces.case_loads, assume_unique=True)
        self.details: Keys = self._sums(
            pieces.at[details], combine(_EXACT[table.opcode[details]], operands[details])
        )
        """For each piece, a number for its constants and the sense of its tests."""
        types = table.result_types(self.at)
        self.named = (
            self.symbols,
            self._owners_of_instance_members(),
            types * contains(pieces.index.classes, types),
        )
        """For each token: its symbol, and the classes that this has to do with."""
        self.declared, self.names = self._declarations()
        """For each piece: the symbol that stands for it, and a number for its name if that lasts."""

    def hashes(self, identities: Keys) -> Keys:
        """For each piece. `identities` says for each token what is known of its symbol, or 0."""
        return self._sums(self.piece, combine(combine(self.masked, identities), self._places)) + self.names

    def span(self, piece: int) -> slice:
        return slice(int(self.firsts[piece]), int(self.firsts[piece + 1]))

    def _sums(self, pieces: Positions, values: Keys) -> Keys:
        sums = np.zeros(len(self.pieces), np.uint64)
        np.add.at(sums, pieces, values)
        return sums

    def _keeps_name(self, descriptor: str) -> bool:
        if is_numbered_class(descriptor) or descriptor in self.pieces.merged:
            return False
        return not (self._obfuscation and self._obfuscation.made_class_name(descriptor))

    def _name_key(self, named: MethodRef | FieldRef | str, key: int) -> int:
        """Notes the symbol as lasting if all of its name is."""
        if isinstance(named, str):
            is_lasting = self._is_lasting_class.get(named.lstrip("["), True)
            name = named if is_lasting else None
        elif is_numbered_method(named.name) or (
            self._obfuscation and self._obfuscation.made_member_name(named.name)
        ):
            is_lasting, name = False, None
        else:
            is_lasting = self._is_lasting_class.get(named.owner, True)
            name = f"{named.owner}<init>" if is_lasting and named.name == "<init>" else named.name
        if is_lasting:
            self.lasting.add(key)
        return string_key(name) if name else 0

    def _names_of_symbols(self) -> Keys:
        table, found = self.pieces.table, np.zeros(len(self.pieces.table), np.uint64)
        at = np.flatnonzero(self.pieces.symbols != 0)
        keys, firsts, back = np.unique(table.key[at], return_index=True, return_inverse=True)
        named = (cast("MethodRef | FieldRef | str", table.named(each)) for each in at[firsts].tolist())
        found[at] = as_keys([*map(self._name_key, named, keys.tolist())])[back]
        return found

    def plain_operands(self) -> Keys:
        """For each instruction, what it names or its literal. A resource is known by its name."""
        table, resources = self.pieces.table, self.pieces.app.resources.by_id
        found = np.where(table.operand == Operand.NONE, table.literal.astype(np.uint64), table.key)
        at = np.flatnonzero(table.operand == Operand.NUMBER)
        places = lookup(as_keys([*resources]), found[at])
        names = as_keys([string_key(each.name) for each in resources.values()])
        found[at[places >= 0]] = names[places[places >= 0]]
        return found

    def _reads_capture(self) -> Flags:
        """Merging moves these reads to the prologue, and gives the fields other places."""
        pieces, usage, found = self.pieces, self.usage, np.zeros(len(self.pieces.table), bool)
        at = np.flatnonzero(pieces.table.are(Kind.INSTANCE_GET))
        holders = usage.holder[pieces.at[at]]
        is_closure = usage.is_merged.copy()
        classes = pieces.app.code.classes.values()
        is_closure[usage.first_class : usage.first_case] |= [
            bool(each.access & Access.SYNTHETIC) for each in classes
        ]
        found[at] = is_closure[holders] & (usage.unit(pieces.table.owners(at, of_fields=True)) == holders)
        return found

    def _owners_of_instance_members(self) -> Keys:
        """For each token. R8 moves static members, so those say nothing of their class."""
        table, found = self.pieces.table, np.zeros(len(self.at), np.uint64)
        for kinds, of_fields in (
            ((Kind.INSTANCE_GET, Kind.INSTANCE_PUT), True),
            (("invoke-virtual", "invoke-interface", "invoke-direct"), False),
        ):
            chosen = np.flatnonzero(table.are(*kinds)[self.at] & (self.symbols != 0))
            found[chosen] = table.owners(self.at[chosen], of_fields=of_fields)
        return found

    def _declarations(self) -> tuple[Keys, Keys]:
        pieces, index = self.pieces, self.pieces.index
        declared, names = index.methods[pieces.row], np.zeros(len(pieces), np.uint64)
        for file in index.files:
            here = np.flatnonzero(
                (pieces.row >= file.first_row) & (pieces.row < file.first_row + len(file.members.methods))
            )
            refs = map(file.dex.method, file.members.methods[pieces.row[here] - file.first_row].tolist())
            names[here] = as_keys([*map(self._declared_name, refs, declared[here].tolist())])
        names[pieces.is_initialiser] = 0
        declared[[*pieces.cases]] = as_keys([case_key(cases[0]) for cases in pieces.cases.values()])
        stores = np.flatnonzero(pieces.table.are(Kind.STATIC_PUT) & pieces.is_initialiser[pieces.at])
        declared[pieces.at[stores]] = pieces.table.key[stores]
        declared[pieces.is_prologue] = 0
        self.lasting.update(type_key(name) for name, lasts in self._is_lasting_class.items() if lasts)
        return declared, names

    def _declared_name(self, ref: MethodRef, key: int) -> int:
        name = self._name_key(ref, key)
        return combine(name, type_key(ref.owner)) if key in self.lasting else name
