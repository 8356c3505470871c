"""The exact code of a piece, for the proof and for the probes."""

from dataclasses import replace
from functools import cache

from atuad.apk import Body, Instruction, Kind, Method
from atuad.apk.opcodes import OPCODES
from atuad.diff.r8.merged import Case, instructions_for_case
from atuad.diff.r8.pieces import Pieces

_GOTO, _CONST, _RETURN = OPCODES[0x28], OPCODES[0x14], OPCODES[0x0E]


class Slices:
    def __init__(self, pieces: Pieces) -> None:
        self._pieces = pieces
        self.body = cache(self._body)
        self.case_body = cache(self._case_body)
        self.created = cache(self._created)

    def method(self, piece: int) -> Method:
        method = self._pieces.method(piece)
        assert method, "only the pieces of loaded classes are looked at"
        return method

    def case(self, piece: int) -> Case | None:
        return self._pieces.cases.get(piece, [None])[0]

    def addresses(self, piece: int) -> range:
        """Of its stretch of the table."""
        pieces = self._pieces
        return range(
            *(pieces.table.address[[pieces.starts[piece], pieces.ends[piece] - 1]] + (0, 1)).tolist()
        )

    def _created(self, method: Method) -> dict[int, Case]:
        """By address, the cases that it makes or reads."""
        pieces = self._pieces
        own = pieces.of_method(method)
        places = range(pieces.starts[own[0]], pieces.ends[own[-1]]) if own else range(0)
        return {int(pieces.table.address[at]): pieces.created[at] for at in places if at in pieces.created}

    def _body(self, piece: int) -> Body:
        method = self.method(piece)
        if case := self.case(piece):
            return self.case_body(method, case)
        if len(self._pieces.of_method(method)) > 1:
            return _with(method.body, _initialiser_of_one_field(method.body, self.addresses(piece)))
        return method.body

    def _case_body(self, method: Method, case: Case) -> Body:
        body, switches = method.body, self._pieces.merged.dispatches(method)
        kept = sorted(instructions_for_case(body, switches, case.number), key=lambda each: each.address)
        places = {each.address for each in switches}
        return _with(body, [_jump(each, case, body) if each.address in places else each for each in kept])


def _with(body: Body, instructions: list[Instruction]) -> Body:
    return replace(body, instructions=tuple(instructions))


def _jump(switch: Instruction, case: Case, body: Body) -> Instruction:
    default = body.instructions[body.index_at[switch.address] + 1].address
    return Instruction(switch.address, _GOTO, Kind.GOTO, (), switch.cases.get(case.number, default))


def _initialiser_of_one_field(body: Body, addresses: range) -> list[Instruction]:
    """Of the code before it only constants are kept, since R8 shares those. Other values count as alike."""
    latest: dict[int, Instruction] = {}
    for each in body.instructions[: body.index_at[addresses.start]]:
        if (register := each.destination) is not None:
            is_constant = each.kind in (Kind.CONST, Kind.CONST_STRING, Kind.CONST_CLASS)
            latest[register] = (
                each if is_constant else Instruction(each.address, _CONST, Kind.CONST, (register,), 0)
            )
    own = [each for each in body.instructions[body.index_at[addresses.start] :] if each.address in addresses]
    end = [Instruction(addresses.stop, _RETURN, Kind.RETURN, (), 0)] if own[-1].falls_through else []
    return [*sorted(latest.values(), key=lambda each: each.address), *own, *end]
