"""Follows register types and held locks through a method until they settle, as a verifier does.

Types are categories: a reference's class is not tracked. `likeness` makes up for that, by showing that
every instruction keeps its operands, its neighbours and its handlers.
"""

from typing import NamedTuple

from atuad.apk import Kind
from tests.instrument.checker.raw import can_throw, end_of, handlers_by_index

CONFLICT, ZERO, NUMBER, REFERENCE, LOW, HIGH = "conflict", "zero", "number", "reference", "low", "high"
NEW_THIS = ("uninitialised", "this")
_EITHER = "either"
_GIVE_REFERENCES = {
    Kind.CONST_STRING, Kind.CONST_CLASS, Kind.CONST_OTHER, Kind.NEW_ARRAY, Kind.MOVE_EXCEPTION
}  # fmt: skip
_TAKE_REFERENCES = {
    Kind.MONITOR, Kind.CHECK_CAST, Kind.INSTANCE_OF, Kind.ARRAY_LENGTH, Kind.FILL_ARRAY_DATA, Kind.THROW,
    Kind.INSTANCE_GET,
}  # fmt: skip
_EQUALITY = {"if-eq", "if-ne", "if-eqz", "if-nez"}


class State(NamedTuple):
    registers: tuple
    locks: int


def check_flow(method, body):
    handlers = handlers_by_index(body)
    states, pending, faults = {0: _entry_state(method, body)}, [0], {}

    def flow_to(address, state):
        index = body.index_at[address]
        old = states.get(index)
        if old is not None and old != state:
            if old.locks != state.locks:
                faults["rule 5", f"paths that hold {old.locks} and {state.locks} locks meet at {address}"] = (
                    None
                )
            state = State(tuple(map(_merge, old.registers, state.registers)), old.locks)
        if state != old:
            states[index] = state
            pending.append(index)

    while pending:
        index = pending.pop()
        instruction, state = body.instructions[index], states[index]
        faults.update(dict.fromkeys(_check_operands(instruction, state)))
        if can_throw(instruction) and handlers[index]:
            catches_all = any(each.exception in (None, "Ljava/lang/Throwable;") for each in handlers[index])
            if state.locks and not catches_all:
                faults["rule 3", f"{instruction.address} can throw with a lock held and no catch-all"] = None
            for handler in handlers[index]:
                flow_to(handler.address, state)
        after = _execute(instruction, state)
        if after.locks < 0 or (instruction.kind is Kind.RETURN and after.locks):
            faults["rule 5", f"locks are unbalanced at {instruction.address}"] = None
        for target in instruction.targets:
            flow_to(target, after)
        if instruction.falls_through and end_of(instruction) not in body.index_at:
            faults["rule 10", f"{instruction.address} runs into a table or off the end"] = None
        elif instruction.falls_through:
            flow_to(end_of(instruction), after)
    return faults


def _category(type_descriptor):
    return REFERENCE if type_descriptor[0] in "L[" else LOW if type_descriptor in "JD" else NUMBER


def _entry_state(method, body):
    categories = [_category(each) for each in method.ref.parameters]
    if not method.is_static:
        categories.insert(0, NEW_THIS if method.name == "<init>" else REFERENCE)
    registers = [CONFLICT] * body.register_count
    for register, category in zip(body.parameter_registers, categories, strict=True):
        _store(registers, register, category)
    return State(tuple(registers), 0)


def _store(registers, register, category):
    registers[register] = category
    if category == LOW:
        registers[register + 1] = HIGH


def _merge(one, other):
    if one == other:
        return one
    pair = {one, other}
    return NUMBER if pair == {ZERO, NUMBER} else REFERENCE if pair == {ZERO, REFERENCE} else CONFLICT


def _value_category(instruction):
    """Of what a typed instruction, such as aget-object or return-wide, moves."""
    name = instruction.opcode.family
    return REFERENCE if name.endswith("-object") else LOW if name.endswith("-wide") else NUMBER


def _expected(instruction):
    """The category that each of the instruction's sources must have."""
    kind, count = instruction.kind, len(instruction.sources)
    if kind is Kind.INVOKE:
        receiver = [] if instruction.opcode.family == "invoke-static" else [REFERENCE]
        return receiver + [_category(each) for each in instruction.method.parameters]
    if kind is Kind.INVOKE_DYNAMIC:
        return [None] * count
    if kind is Kind.FILLED_NEW_ARRAY:
        return [_category(instruction.type[1:])] * count
    if kind in _TAKE_REFERENCES:
        return [REFERENCE]
    if kind is Kind.ARRAY_GET:
        return [REFERENCE, NUMBER]
    if kind in (Kind.MOVE, Kind.RETURN, Kind.ARRAY_PUT, Kind.INSTANCE_PUT, Kind.STATIC_PUT):
        return [_value_category(instruction), REFERENCE, NUMBER][:count]
    if instruction.opcode.family in _EQUALITY:
        return [_EITHER] * count
    return [LOW if role.isupper() else NUMBER for role in instruction.opcode.roles if role not in "wW"]


def _takes_uninitialised(instruction, position, found):
    if instruction.kind is Kind.INVOKE:
        return position == 0 and instruction.method.name == "<init>"
    on_field = instruction.kind in (Kind.INSTANCE_GET, Kind.INSTANCE_PUT)
    own_field = on_field and found == NEW_THIS and position == len(instruction.sources) - 1
    return own_field or instruction.kind in (Kind.MOVE, Kind.IF, Kind.MONITOR)


def _check_operands(instruction, state):
    where = f"{instruction.opcode.name} at {instruction.address}"
    expected = _expected(instruction)
    if len(expected) != len(instruction.sources):
        yield "rule 8", f"{where} has the wrong number of arguments"
    for position, (register, wanted) in enumerate(zip(instruction.sources, expected, strict=False)):
        found = state.registers[register]
        if isinstance(found, tuple):
            if not _takes_uninitialised(instruction, position, found):
                yield "rule 7", f"{where} uses v{register} before its constructor has run"
            found = REFERENCE
        if found == CONFLICT:
            # ART lets a conflict be copied, and objects only when it is used.
            if instruction.kind is not Kind.MOVE or wanted == LOW:
                yield "rule 4", f"{where} reads v{register}, which is unset or of conflicting types"
        elif wanted == LOW:
            if state.registers[register : register + 2] != (LOW, HIGH):
                yield "rule 8", f"{where} reads v{register}, which is no whole pair"
        elif wanted and found not in ((ZERO, NUMBER, REFERENCE) if wanted == _EITHER else (ZERO, wanted)):
            yield "rule 8", f"{where} wants a {wanted} in v{register}, which holds a {found}"
    if instruction.kind is Kind.RETURN and NEW_THIS in state.registers:
        yield "rule 7", f"{where} leaves a constructor that called no other"


def _result(instruction, state):
    kind = instruction.kind
    if instruction.opcode.roles[0].isupper():
        return LOW
    if kind is Kind.MOVE:
        return state.registers[instruction.sources[0]]
    if kind is Kind.CONST:
        return NUMBER if instruction.literal else ZERO
    if kind is Kind.NEW_INSTANCE:
        return ("uninitialised", instruction.address)
    return REFERENCE if kind in _GIVE_REFERENCES else _value_category(instruction)


def _execute(instruction, state):
    if instruction.kind is Kind.MONITOR:
        return State(state.registers, state.locks + (1 if instruction.opcode.name == "monitor-enter" else -1))
    if instruction.kind is Kind.INVOKE and instruction.method.name == "<init>":
        made = state.registers[instruction.registers[0]]
        if isinstance(made, tuple):
            return State(tuple(REFERENCE if each == made else each for each in state.registers), state.locks)
    if instruction.destination is None:
        return state
    registers = list(state.registers)
    _store(registers, instruction.destination, _result(instruction, state))
    return State(tuple(registers), state.locks)
