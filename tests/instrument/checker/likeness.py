"""Shows that a probed method is its original with only probes added, and that they tell the truth."""

from bisect import bisect_left, bisect_right

from atuad.apk import Kind
from tests.instrument.checker.raw import CodeItem, can_throw, handlers_by_index

_RUNTIME = "Latuad/runtime/"
_OPPOSITES = {"eq": "ne", "ne": "eq", "lt": "ge", "ge": "lt", "gt": "le", "le": "gt"}
_RECEIVERS = (Kind.MOVE_RESULT, Kind.MOVE_EXCEPTION)


class Unlike(Exception):
    pass


def check_likeness(original, probed, probes):
    """`probes` are the probe map's entries for this method, by id."""
    if (original.access, original.annotations) != (probed.access, probed.annotations):
        yield "likeness", "its flags or annotations changed"
    if not original.has_code:
        return
    try:
        pair = _Alignment(original, probed)
        pair.compare()
        yield from pair.check_neighbours()
        yield from pair.check_probes(probes)
    except Unlike as error:
        yield "likeness", str(error)


def _essence(instruction):
    """All of an instruction but its address, its encoding and where it jumps."""
    operand = None if instruction.kind in (Kind.IF, Kind.GOTO) else instruction.operand
    if instruction.kind is Kind.SWITCH:
        operand = tuple(instruction.cases)
    if instruction.kind is Kind.INVOKE and operand.descriptor == f"{_RUNTIME}Probes;->killProcess(I)V":
        operand = operand._replace(owner="Landroid/os/Process;")
    return instruction.opcode.family, instruction.registers, operand


def _is_probe_call(instruction):
    method = instruction.method if instruction.kind is Kind.INVOKE else None
    return method is not None and method.owner.startswith(_RUNTIME) and method.name.startswith("hit")


class _Alignment:
    """For each original instruction but nop, its place in the probed method."""

    def __init__(self, original, probed):
        self.old_body, self.new_body = original.decode(), probed.decode()
        self.old_item, self.new_item = CodeItem(original, self.old_body), CodeItem(probed, self.new_body)
        self.old = [each for each in self.old_body.instructions if each.kind is not Kind.NOP]
        self.old_addresses = [each.address for each in self.old]
        self.new = self.new_body.instructions
        self.places, self.targets, self.probe_places = [], [], {}
        at = self._skip_parameter_copies()
        for index, instruction in enumerate(self.old):
            at = self._match(instruction, self._skip_added(at, index))
        if self._skip_added(at, len(self.old)) != len(self.new):
            raise Unlike("it has extra instructions at its end")

    def _skip_parameter_copies(self):
        before, after = self.old_body.parameter_registers, self.new_body.parameter_registers
        if before == after:
            return 0
        if [each.registers for each in self.new[: len(before)]] != list(zip(before, after, strict=True)):
            raise Unlike("its parameters moved and are not copied back")
        return len(before)

    def _skip_added(self, at, index):
        repeatable = []
        while at < len(self.new):
            here, following = self.new[at], self.new[min(at + 1, len(self.new) - 1)]
            if _is_probe_call(here) and not here.registers:
                self.probe_places[int(here.method.name.removeprefix("hit"))] = at
            elif here.kind is Kind.CONST and _is_probe_call(following) and following.registers:
                self._check_scratch(here, following, at)
                self.probe_places[here.literal] = at
                at += 1
            elif here.kind is not Kind.NOP and _essence(here) not in repeatable:
                break
            if index < len(self.old) and self.old[index].kind in (Kind.IF, Kind.MONITOR):
                repeatable = [
                    _essence(each) for each in self.old[max(0, index - 2) : index] if self._is_pure(each)
                ]
            at += 1
        return at

    @staticmethod
    def _is_pure(instruction):
        harmless = instruction.kind in (Kind.INSTANCE_OF, Kind.CONST_CLASS, Kind.MOVE)
        return harmless and instruction.destination not in instruction.sources

    def _check_scratch(self, constant, call, at):
        scratch = constant.destination
        unset_local = at == 0 and scratch < self.old_body.register_count - self.old_item.ins
        if call.registers != (scratch,) or not (unset_local or scratch >= self.old_body.register_count):
            raise Unlike(f"the probe at {constant.address} overwrites v{scratch}")

    def _match(self, instruction, at):
        here = self.new[min(at, len(self.new) - 1)]
        self.places.append(at)
        if at < len(self.new) and _essence(here) == _essence(instruction):
            self.targets.append(here.targets)
            return at + 1
        if instruction.kind is Kind.IF and at + 2 < len(self.new) and self.new[at + 1].kind is Kind.GOTO:
            name = instruction.opcode.name
            opposite = (f"if-{_OPPOSITES[name[3:5]]}{name[5:]}", instruction.registers, None)
            if _essence(here) == opposite and here.targets == (self.new[at + 2].address,):
                self.targets.append(self.new[at + 1].targets)
                return at + 2
        raise Unlike(f"{instruction.opcode.name} at {instruction.address} became {here.opcode.name}")

    def _old_index(self, address):
        return bisect_left(self.old_addresses, address)

    def _new_index(self, address):
        """Of the original instruction that runs next when the probed method jumps here."""
        return bisect_left(self.places, self.new_body.index_at[address])

    def compare(self):
        old_handlers, new_handlers = handlers_by_index(self.old_body), handlers_by_index(self.new_body)
        old_line, new_line = _line_finder(self.old_item), _line_finder(self.new_item)
        for instruction, at, targets in zip(self.old, self.places, self.targets, strict=True):
            where = f"{instruction.opcode.name} at {instruction.address}"
            if list(map(self._old_index, instruction.targets)) != list(map(self._new_index, targets)):
                raise Unlike(f"{where} jumps somewhere else")
            before = old_handlers[self.old_body.index_at[instruction.address]]
            if [(type_, self._old_index(to)) for type_, to in before] != [
                (type_, self._new_index(to)) for type_, to in new_handlers[at]
            ]:
                raise Unlike(f"{where} has other handlers")
            if old_line(instruction.address) != new_line(self.new[at].address):
                raise Unlike(f"{where} is on another source line")
        if any(new_handlers[at] for at, each in enumerate(self.new) if _is_probe_call(each)):
            raise Unlike("a probe lies in a try range")

    def check_neighbours(self):
        old_landings, new_landings = _landings(self.old_body), _landings(self.new_body)
        for index, at in enumerate(self.places):
            size = self._neighbours_needed(index, old_landings)
            group = self.new[at - size : at + 1]
            same = list(map(_essence, group[:-1])) == list(map(_essence, self.old[index - size : index]))
            if not same or any(each.address in new_landings for each in group[1:]):
                yield "rule 6", f"the instruction at {self.old[index].address} is cut off from the one before"

    def _neighbours_needed(self, index, landings):
        """How many instructions before this one the verifier looks at."""
        last = self.old[index]
        if last.opcode.name not in ("if-eqz", "if-nez", "monitor-enter"):
            return 0
        run = [last]
        while len(run) < 3 and run[-1].address not in landings and self.old_body.index_at[run[-1].address]:
            run.append(self.old_body.instructions[self.old_body.index_at[run[-1].address] - 1])
        names = [each.opcode.family for each in run[1:]]
        if last.kind is Kind.MONITOR:
            if names == ["const-class", "const-class"]:
                return 2 if run[1].type == run[2].type else 0
            return 1 if names[:1] == ["move-object"] else 0
        if (
            names[:1] != ["instance-of"]
            or run[1].destination != last.registers[0]
            or not self._is_pure(run[1])
        ):
            return 0
        copied = names[1:] == ["move-object"] and run[2].destination == run[1].sources[0]
        return 2 if copied and run[2].sources != last.registers else 1

    def check_probes(self, probes):
        if self.probe_places.keys() != probes.keys():
            yield "coverage", "its probes are not those of the probe map"
        elif any(probe.count for probe in probes.values()):
            claimed = [index for probe in probes.values() for index in probe.instructions]
            if claimed != list(range(len(self.old))):
                yield "coverage", "its blocks do not hold each instruction once"
                return
            landings = sorted(self.new_body.index_at[address] for address in _landings(self.new_body))
            for probe_id, probe in probes.items():
                if not self._runs_with(self.probe_places[probe_id], probe.instructions, landings):
                    yield "coverage", f"probe {probe_id} can run without its block, or the block without it"
        elif any(at > self.places[0] for at in self.probe_places.values()):
            yield "coverage", "its entry probe is not first"

    def _runs_with(self, probe_at, block, landings):
        """Whether the probe and the block form one straight stretch that can be left only at its end."""
        late = self.old[block[0]].kind in _RECEIVERS
        if bisect_left(self.places, probe_at) != block[0] + late:
            return False
        start, end = min(probe_at, self.places[block[0]]), max(probe_at, self.places[block[-1]])
        if bisect_right(landings, start) != bisect_right(landings, end):
            return False
        return not any(
            each.targets or not each.falls_through or (can_throw(each) and each.kind is not Kind.CONST_STRING)
            for each in self.old[block[0] : block[-1]]
        )


def _landings(body):
    handlers = {handler.address for each in body.tries for handler in each.handlers}
    return handlers | {target for instruction in body.instructions for target in instruction.targets}


def _line_finder(item):
    """ART takes the first entry at an address, or else the last one before it."""
    entries = item.lines()
    addresses = [address for address, _ in entries]

    def line_at(address):
        at = min(bisect_left(addresses, address) + 1, bisect_right(addresses, address))
        return entries[at - 1][1] if at else None

    return line_at
