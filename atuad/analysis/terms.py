"""The words in the code: string literals to type, and the terms that relate windows in phase 3."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache

from atuad.analysis.callgraph import CallGraph
from atuad.analysis.layouts import Layouts
from atuad.analysis.program import Program
from atuad.apk import Kind, Method

_COMPARING = {
    "equals",
    "equalsIgnoreCase",
    "areEqual",
    "contentEquals",
    "startsWith",
    "endsWith",
    "contains",
    "compareTo",
}
# Strings that go here are for developers: logs, exceptions, SQL, Kotlin's null checks.
_NOT_FOR_USERS = (
    "Landroid/util/Log;",
    "Exception;",
    "Error;",
    "/SQLiteDatabase;",
    "/Intrinsics;",
    "/Timber;",
)
_MAX_LITERAL_LENGTH = 40
_MAX_LITERALS = 60


class Vocabulary:
    def __init__(self, program: Program, layouts: Layouts, calls: CallGraph) -> None:
        self._program, self._layouts, self._calls = program, layouts, calls
        self._terms, self._literals = cache(self._read_terms), cache(self._read_literals)
        self._nests: defaultdict[str, list[str]] = defaultdict(list)
        for name in program.classes:
            self._nests[outermost(name)].append(name)

    def of_handler(self, handler: Method) -> dict[str, int]:
        """TF(t, h): over the handler and what it calls in its own, its inner and its outer classes."""
        nest = self._nest(handler)
        methods = [handler]
        seen = {handler}
        for method in methods:
            for callee in self._calls.graph.adj.get(method, ()):
                if callee not in seen and outermost(callee.owner.descriptor) in nest:
                    seen.add(callee)
                    methods.append(callee)
        return self.frequencies(methods)

    def methods_of(self, classes: Iterable[str]) -> list[Method]:
        """The methods that make up a window: those of its classes, their parents and their inner classes."""
        program = self._program
        parents = dict.fromkeys(parent for name in classes for parent in program.code.superclasses(name))
        members = dict.fromkeys(
            member
            for parent in parents
            for member in self._nests.get(outermost(parent), ())
            if member == parent or member.startswith(parent[:-1] + "$")
        )
        return [method for method in program.code.methods(members) if method.has_code]

    def frequencies(self, methods: Iterable[Method], more: Iterable[str] = ()) -> dict[str, int]:
        """In how many of the methods each term appears. `more` are literals from outside the code."""
        counts = Counter(term for method in methods for term in self._terms(method))
        counts.update(map(_quoted, more))
        return dict(sorted(counts.items()))

    def literals(self, methods: Iterable[Method]) -> tuple[str, ...]:
        found = sorted({each for method in methods for each in self._literals(method)})
        return tuple(dict.fromkeys(text for _, text in found))[:_MAX_LITERALS]

    def _nest(self, handler: Method) -> set[str]:
        """A lambda's class is named apart from the class that it was written in, which is what makes it."""
        owner = handler.owner.descriptor
        creators = self._calls.creators.get(owner, []) if self._program.is_lambda(owner) else []
        return {outermost(each.owner.descriptor) for each in (handler, *creators)}

    def _read_terms(self, method: Method) -> frozenset[str]:
        terms = set()
        for instruction in method.body.instructions:
            if instruction.kind is Kind.CONST_STRING:
                terms.add(_quoted(instruction.string))
            elif instruction.kind is Kind.CONST:
                # Preference keys are often string resources, so that XML and code can share them.
                if (text := self._layouts.string(instruction.literal)) is not None:
                    terms.add(_quoted(text))
            elif instruction.kind in (Kind.INSTANCE_GET, Kind.INSTANCE_PUT, Kind.STATIC_GET, Kind.STATIC_PUT):
                field = self._program.code.resolve_field(instruction.field)
                if field and field.owner.descriptor in self._program.classes and "$" not in field.ref.name:
                    terms.add(f"{field.ref.owner}->{field.ref.name}")
        return frozenset(terms)

    def _read_literals(self, method: Method) -> list[tuple[int, str]]:
        """Each with its rank: 0 if the code compares with it."""
        ranks: dict[str, int | None] = {}
        held: dict[int, str] = {}
        for instruction in method.body.instructions:
            if instruction.kind is Kind.CONST_STRING:
                held[instruction.registers[0]] = instruction.string
                ranks.setdefault(instruction.string, 1)
            elif instruction.kind is Kind.INVOKE:
                ref = instruction.method
                for text in (held[each] for each in instruction.registers if each in held):
                    if ref.name in _COMPARING:
                        ranks[text] = 0
                    elif ref.owner.endswith(_NOT_FOR_USERS) and ranks[text]:
                        ranks[text] = None
            elif instruction.destination is not None:
                held.pop(instruction.destination, None)
        return [(rank, text) for text, rank in ranks.items() if rank is not None and _is_typeable(text)]


def outermost(descriptor: str) -> str:
    package, slash, name = descriptor[:-1].rpartition("/")
    return f"{package}{slash}{name.partition('$')[0]};"


def _quoted(text: str) -> str:
    """Sets a literal apart from a field's name."""
    return f'"{text}"'


def _is_typeable(text: str) -> bool:
    return bool(text.strip()) and len(text) <= _MAX_LITERAL_LENGTH and text.isprintable()
