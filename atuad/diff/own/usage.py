"""Who uses whom in a whole app built by R8. Read only then: it decodes the libraries too."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from atuad.apk import Access, App, Class, Instruction, Method
from atuad.diff.libraryresources import is_library_resource
from atuad.diff.own.merged import Case, Creation, MergedClasses, instructions_for_case
from atuad.diff.references import references_in
from atuad.diff.resourceclasses import ResourceClasses

_TELLING_RESOURCES = (
    "layout/",
    "menu/",
    "string/",
    "plurals/",
    "array/",
    "drawable/",
    "font/",
    "raw/",
    "xml/",
)


@dataclass(frozen=True, eq=False, slots=True)
class Piece:
    """A method, or the part of one that serves one case of a merged class."""

    method: Method
    case: Case | None
    objects: tuple[str, ...]
    statics: tuple[str, ...]
    calls: tuple[Method, ...]
    cases: tuple[Case, ...]
    """The ones that it creates, or whose only instance it reads."""
    uses_app_resources: bool


class Usage:
    def __init__(self, app: App, merged: MergedClasses) -> None:
        self._app, self._merged, self._resource_classes = app, merged, ResourceClasses(app)
        classes = app.code.classes
        self.blurred = {
            descriptor
            for descriptor, found in classes.items()
            if descriptor in merged or _looks_merged(found)
        }
        """The classes that hold code of several origins."""
        self.pieces: dict[str, list[Piece]] = {
            each: list(self._pieces(found)) for each, found in classes.items()
        }
        self.creators: dict[Case, list[Piece]] = defaultdict(list)
        self.callers: dict[Method, list[Piece]] = defaultdict(list)
        for piece in (piece for pieces in self.pieces.values() for piece in pieces):
            for case in piece.cases:
                self.creators[case].append(piece)
            for callee in piece.calls:
                self.callers[callee].append(piece)

    def is_movable(self, method: Method) -> bool:
        """Whether its class says little about where it came from."""
        return method.ref.owner in self.blurred or (method.is_static and method.name != "<clinit>")

    def pieces_of(self, method: Method) -> list[Piece]:
        return [piece for piece in self.pieces[method.ref.owner] if piece.method is method]

    def firm_uses(self, descriptor: str) -> set[str]:
        """The classes that this one used in the source too, as far as one can tell."""
        if descriptor in self.blurred:
            return set()
        found = self._app.code.classes[descriptor]
        used = {
            *found.supertypes,
            *(each.ref.type for each in found.fields if not each.access & Access.STATIC),
        }
        used.update(
            *(piece.objects for piece in self.pieces[descriptor] if not self.is_movable(piece.method))
        )
        return {
            each for each in used if each in self.pieces and each not in self.blurred and each != descriptor
        }

    def all_uses(self, descriptor: str) -> set[str]:
        return {each for piece in self.pieces[descriptor] for each in (*piece.objects, *piece.statics)}

    def _pieces(self, found: Class) -> Iterator[Piece]:
        dispatches = {method: self._merged.dispatches(method) for method in found.methods.values()}
        numbers = {key for switches in dispatches.values() for each in switches for key in each.cases}
        # R8 numbers the cases from zero, and leaves the last to the switch's default.
        numbers = (
            set(range(max(numbers) + 2)) if numbers and 0 <= max(numbers) < 2 * len(numbers) + 30 else numbers
        )
        for method, switches in dispatches.items():
            body = method.decode()
            with found.dex.reading(method.descriptor):
                makes_singletons = method.name == "<clinit>" and self._merged.singletons(found.descriptor)
                creations = {} if makes_singletons else self._merged.creations(body)
                if not switches:
                    yield self._piece(method, None, list(body.instructions), creations)
                for number in sorted(numbers) if switches else ():
                    instructions = list(instructions_for_case(body, switches, number))
                    yield self._piece(method, Case(found.descriptor, number), instructions, creations)

    def _piece(
        self,
        method: Method,
        case: Case | None,
        instructions: list[Instruction],
        creations: dict[int, Creation],
    ) -> Piece:
        code, found = self._app.code, references_in(instructions)
        cases = (
            [creations[each.address].case for each in instructions if each.address in creations]
            if creations
            else []
        )
        cases += filter(
            None, (self._merged.singletons(field.owner).get(field) for field in found.static_reads)
        )
        ids = found.numbers.union(filter(None, map(self._resource_classes.id_in, found.static_reads)))
        return Piece(
            method,
            case,
            objects=tuple(each for each in found.objects if each in code.classes),
            statics=tuple(each for each in found.statics if each in code.classes),
            calls=tuple(filter(None, map(code.resolve_method, found.calls))),
            cases=tuple(cases),
            uses_app_resources=self._has_app_resource(ids),
        )

    def _has_app_resource(self, ids: Iterable[int]) -> bool:
        names = filter(None, map(self._app.resources.name_of, ids))
        return any(name.startswith(_TELLING_RESOURCES) and not is_library_resource(name) for name in names)


def _looks_merged(found: Class) -> bool:
    """Classes with no method in common need no case. Their fields are shared, and so lose their types."""
    constructors = sum(method.name == "<init>" for method in found.methods.values())
    return constructors > 1 and any(field.ref.type == "Ljava/lang/Object;" for field in found.fields)
