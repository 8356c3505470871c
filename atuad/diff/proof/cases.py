"""Takes the numbers of R8's merged classes out of the app's code: they shift with every new lambda."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache

from atuad.apk import Body, FieldRef, Method
from atuad.diff.own.code import OwnCode
from atuad.diff.own.merged import Case
from atuad.diff.proof.steps import NOP, Step, successors
from atuad.diff.symbols import Placeholder, Symbols


class CaseNames:
    def __init__(self, own: OwnCode, symbols: Symbols) -> None:
        self._own, self._merged, self._symbols = own, own.merged, symbols
        self._name = cache(self._new_name)
        self._cases: dict[Placeholder, Case] = {}
        self._own_numbers: dict[str, list[int]] = defaultdict(list)
        for owner, number in sorted(own.cases):
            self._own_numbers[owner].append(number)

    def singleton(self, field: FieldRef) -> Placeholder | None:
        case = self._merged.singletons(field.owner).get(field) if self._own.is_traced else None
        return self._name(case) if case else None

    def rewrite(self, method: Method, body: Body, steps: list[Step], position: Callable[[int], int]) -> bool:
        """`position` gives the step for an address. False when there was nothing to do."""
        if not self._own.is_traced:
            return False
        rewritten = [*self._creations(body, steps, position), *self._dispatches(method, steps, position)]
        if method.name == "<init>" and (field := self._merged.case_field(method.ref.owner)):
            stored = self._symbols.field(field)
            rewritten += [
                (at, NOP) for at, step in enumerate(steps) if step.op == "iput" and step.operand == stored
            ]
        for index, step in rewritten:
            steps[index] = step
        if rewritten:
            _drop_unreachable(steps)
        return bool(rewritten)

    @property
    def own(self) -> list[Placeholder]:
        return [self._name(case) for case in sorted(self._own.cases)]

    def of(self, name: Placeholder) -> Case:
        return self._cases[name]

    def _new_name(self, case: Case) -> Placeholder:
        name = Placeholder("case", f"{case.owner}#{case.number}", case.owner, self._symbols.type(case.owner))
        self._cases[name] = case
        return name

    def _creations(
        self, body: Body, steps: list[Step], position: Callable[[int], int]
    ) -> Iterator[tuple[int, Step]]:
        """The case stands for the class too, since the next build may merge it with others."""
        for address, (case, argument) in self._merged.creations(body).items():
            index = position(address)
            call, made = steps[index], self._symbols.type(case.owner)
            if call.op != "call":
                continue
            kept = [at for at in range(len(call.sources)) if at != argument]
            types = tuple(call.parameter_types[at] for at in kept) if call.parameter_types else ()
            yield (
                index,
                call._replace(
                    sources=tuple(call.sources[at] for at in kept),
                    operand=(self._name(case),),
                    parameter_types=types,
                ),
            )
            for earlier in range(index - 1, -1, -1):
                if steps[earlier].op == "new-instance" and steps[earlier].operand == made:
                    yield earlier, steps[earlier]._replace(operand=("merged",))
                    break

    def _dispatches(
        self, method: Method, steps: list[Step], position: Callable[[int], int]
    ) -> Iterator[tuple[int, Step]]:
        """Only the app's own cases are kept."""
        owner = method.ref.owner
        names = {number: self._name(Case(owner, number)) for number in self._own_numbers.get(owner, ())}
        for switch in self._merged.dispatches(method) if names else ():
            index = position(switch.address)
            targets = (position(switch.cases[each]) if each in switch.cases else index + 1 for each in names)
            yield index, Step("dispatch", None, steps[index].sources, tuple(names.values()), tuple(targets))


def _drop_unreachable(steps: list[Step]) -> None:
    reached, pending = set(), [0]
    while pending:
        if (index := pending.pop()) not in reached:
            reached.add(index)
            pending += [*successors(steps, index), *(target for _, target in steps[index].handlers)]
    steps[:] = [step if index in reached else NOP for index, step in enumerate(steps)]
