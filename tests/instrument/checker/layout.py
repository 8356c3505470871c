"""The rules that need no flow analysis."""

from atuad.apk import Kind
from tests.instrument.checker.raw import CodeItem, end_of

CALLS = (Kind.INVOKE, Kind.INVOKE_DYNAMIC)
_TABLE_MARKS = {"packed-switch": 0x0100, "sparse-switch": 0x0200, "fill-array-data": 0x0300}


def check_layout(method, body):
    item = CodeItem(method, body)
    yield from _check_receivers(body)
    yield from _check_registers(method, body, item)
    yield from _check_branches(body, item)
    yield from _check_ranges(body, item)


def _check_receivers(body):
    branched_to = {target for instruction in body.instructions for target in instruction.targets}
    handlers = {handler.address for each in body.tries for handler in each.handlers}
    for before, instruction in zip((None, *body.instructions), body.instructions, strict=False):
        at = instruction.address
        if instruction.kind is Kind.MOVE_RESULT:
            if before is None or before.kind not in (*CALLS, Kind.FILLED_NEW_ARRAY):
                yield "rule 1", f"move-result at {at} does not follow a call"
            if at in branched_to or at in handlers:
                yield "rule 1", f"move-result at {at} is jumped to"
        elif instruction.kind is Kind.MOVE_EXCEPTION:
            if at not in handlers:
                yield "rule 2", f"move-exception at {at} is not first in a handler"
            if at in branched_to or before is None or before.falls_through:
                yield "rule 2", f"move-exception at {at} is reached without an exception"


def _check_registers(method, body, item):
    expected = sum(2 if each in "JD" else 1 for each in method.ref.parameters) + (not method.is_static)
    if item.ins != expected or item.ins > body.register_count:
        yield "rule 8", f"{item.ins} parameter registers of {body.register_count}, for {expected} words"
    for instruction in body.instructions:
        roles = instruction.opcode.roles.ljust(len(instruction.registers), "r")
        for register, role in zip(instruction.registers, roles, strict=True):
            if register + role.isupper() >= body.register_count:
                yield "rule 8", f"v{register} at {instruction.address} is outside the frame"
        if instruction.kind in CALLS and len(instruction.registers) > item.outs:
            yield "rule 8", f"the call at {instruction.address} has more arguments than outs_size"


def _check_branches(body, item):
    for instruction in body.instructions:
        at = instruction.address
        for target in instruction.targets:
            if target not in body.index_at:
                yield "rule 9", f"the branch at {at} leads to {target}, where no instruction starts"
            if target == at and instruction.kind is not Kind.SWITCH and instruction.opcode.name != "goto/32":
                yield "rule 9", f"the branch at {at} has offset 0"
        if instruction.opcode.name in _TABLE_MARKS:
            table = item.table_address(instruction)
            if table % 2 or item.unit(table) != _TABLE_MARKS[instruction.opcode.name]:
                yield "rule 10", f"the table at {table} is misaligned or of another kind"


def _check_ranges(body, item):
    boundaries = {*body.index_at, *map(end_of, body.instructions), item.units}
    previous_end = 0
    for each in body.tries:
        if (
            each.start not in body.index_at
            or each.end not in boundaries
            or not previous_end <= each.start < each.end
        ):
            yield "rule 11", f"the try range {each.start}-{each.end} cuts an instruction or another range"
        for handler in each.handlers:
            if handler.address not in body.index_at:
                yield "rule 11", f"no instruction starts at the handler {handler.address}"
        previous_end = each.end
