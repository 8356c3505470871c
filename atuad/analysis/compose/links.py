"""What each part leads to: what it draws, what runs with it, and which handlers it hands out."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from atuad.analysis.compose.flow import Call, Flow, Function, Text, Value
from atuad.analysis.compose.parts import Part, Parts, Unit
from atuad.apk import Kind

_MAX_FUNCTIONS_PER_CALL = 16
_BUILDER_DEPTH = 3
_PROLOGUE_LENGTH = 16


class Links:
    def __init__(self, parts: Parts, flow: Flow) -> None:
        self._parts, self._flow = parts, flow
        self.units = cache(self._units)
        self.is_content = cache(self._is_content)
        self.is_handler = cache(self._is_handler)
        self.runs = cache(self._runs)
        self._constructors: dict[str, list[Part]] = {}
        for method, each in parts.all.items():
            if method.name in ("<init>", "<clinit>"):
                self._constructors.setdefault(method.ref.owner, []).extend(each)

    def functions(self, values: Iterable[Value]) -> list[Unit]:
        return [each.unit for each in self._flow.resolve(values) if type(each) is Function]

    def closure(self, roots: Iterable[Part], onward: Callable[[Part], Iterable[Part]]) -> list[Part]:
        order = list(dict.fromkeys(roots))
        seen = set(order)
        for part in order:
            fresh = [each for each in dict.fromkeys(onward(part)) if each not in seen]
            seen.update(fresh)
            order += fresh
        return order

    def called(self, part: Part) -> Iterator[Part]:
        """Also the constructors of a class that it names, since that is how a ViewModel is asked for."""
        facts = self._flow.facts[part]
        for call in facts.calls.values():
            yield from call.callees
        for text in facts.texts:
            yield from self._constructors.get(text.text, ()) if text.is_class else ()

    def _units(self, part: Part) -> list[Unit]:
        """The objects that it makes, and the lambdas that the compiler keeps for it in static fields."""
        facts = self._flow.facts[part]
        if part.method.name == "<clinit>":
            return []
        getters = (
            each
            for call in facts.calls.values()
            for each in call.callees
            if each.method.name.startswith("getLambda")
        )
        statics = facts.statics.union(*(self._flow.facts[each].statics for each in getters))
        return list(dict.fromkeys([*facts.made, *self.functions(statics)]))

    def _is_content(self, unit: Unit) -> bool:
        """A composable lambda, or one that only passes such lambdas on, as in `LazyColumn` and `NavHost`."""
        front = self._parts.members(unit)
        for depth in range(_BUILDER_DEPTH):
            made = (
                member for part in front for each in self.units(part) for member in self._parts.members(each)
            )
            if any(map(self._parts.composes, [*front, *made])):
                return self.is_function(unit)
            # A builder may get to its composables through static helpers.
            callees = (each for part in front for each in self.called(part))
            front = [each for each in callees if each.method.is_static or (not depth and each.unit == unit)]
        return False

    def is_function(self, unit: Unit) -> bool:
        return len(self._parts.members(unit)) <= 4

    def _is_handler(self, unit: Unit) -> bool:
        return self.is_function(unit) and not self.is_content(unit) and not self.is_coroutine(unit)

    def is_coroutine(self, unit: Unit) -> bool:
        """A suspending lambda has a method that makes a copy of it."""
        return any(unit in self._flow.facts[each].made for each in self._parts.members(unit))

    def takes_text(self, unit: Unit) -> bool:
        """Whether it is given a string, as a text field's `onValueChange` is."""
        for part in self._parts.members(unit):
            given = set(part.body.parameter_registers[1:2])
            for each in part.body.instructions[:_PROLOGUE_LENGTH]:
                if each.kind is Kind.CHECK_CAST and each.registers[0] in given:
                    return each.type == "Ljava/lang/String;"
                given.discard(-1 if each.destination is None else each.destination)
        return False

    def _runs(self, part: Part) -> list[Part]:
        """For code that does not compose. What it makes is taken to run: coroutines, flows and callbacks."""
        facts, members = self._flow.facts[part], self._parts.members
        made = (each for each in self.units(part) if self.is_function(each) and not self.is_content(each))
        workers = (
            each.text for each in facts.texts if each.is_class and each.text not in self._parts.activities
        )
        found = [*self.called(part), *(member for unit in (*made, *workers) for member in members(unit))]
        found += (each for call in facts.calls.values() if not call.callees for each in self._invoked(call))
        return [each for each in found if not self._parts.composes(each)]

    def _invoked(self, call: Call) -> list[Part]:
        """Through a parameter or a field, as `onClick()` is."""
        units = self.functions(call.arguments[0]) if call.arguments else []
        if len(units) > _MAX_FUNCTIONS_PER_CALL:
            return []
        signature = call.ref.signature
        return [
            each
            for unit in units
            for each in self._parts.members(unit)
            if each.method.ref.signature == signature
        ]

    def texts(self, values: Iterable[Value]) -> list[Text]:
        return [each for each in self._flow.resolve(values) if type(each) is Text]
