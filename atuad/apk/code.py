"""All of an app's classes, whichever dex file holds them, and their hierarchy."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

from atuad.apk.classes import Class, Field, Method
from atuad.apk.dexfile import DexFile
from atuad.apk.names import FieldRef, MethodRef


class Code:
    """The framework's classes are not here: a walk up the hierarchy ends at the first one's name."""

    def __init__(self, files: Iterable[DexFile]) -> None:
        classes: dict[str, Class] = {}
        self.files = tuple(files)
        for dex in self.files:
            with dex.reading("the list of classes"):
                for definition in dex.class_definitions():
                    found = Class(dex, definition)
                    classes.setdefault(found.descriptor, found)  # Android loads the first definition
        self.classes: Mapping[str, Class] = classes
        self.derived: dict[str, object] = {}
        """What other packages have worked out from it, and keep for as long as it lives."""
        self._ancestors: dict[str, tuple[str, ...]] = {}
        self._fields: dict[str, dict[tuple[str, str], Field]] = {}

    def method(self, descriptor: str) -> Method | None:
        """The method declared with exactly this descriptor."""
        owner, _, signature = descriptor.partition("->")
        return self.classes[owner].methods.get(signature) if owner in self.classes else None

    def methods(self, classes: Iterable[str] | None = None) -> Iterator[Method]:
        """The methods of these classes, or of all."""
        for descriptor in self.classes if classes is None else classes:
            yield from self.classes[descriptor].methods.values()

    def superclasses(self, descriptor: str) -> tuple[str, ...]:
        """The class itself, its superclass, and so on."""

        def superclass(found: Class) -> tuple[str, ...]:
            return (found.superclass,) if found.superclass else ()

        return self._walk_up([descriptor], superclass)

    def ancestors(self, descriptor: str) -> tuple[str, ...]:
        """`superclasses`, then every interface: the order in which a member is looked up."""
        if descriptor not in self._ancestors:
            chain = self.superclasses(descriptor)
            self._ancestors[descriptor] = self._walk_up(chain, lambda found: found.interfaces)
        return self._ancestors[descriptor]

    def descendants(self, descriptor: str) -> tuple[str, ...]:
        """The app's classes and interfaces below this type, which may be one of the framework's."""
        return tuple(self._descendants.get(descriptor, ()))

    def resolve(self, owner: str, signature: str) -> Method | None:
        """The declaration that `owner` has or inherits, unless only the framework has one."""
        for ancestor in self.ancestors(owner):
            if (found := self.classes.get(ancestor)) and (method := found.methods.get(signature)):
                return method
        return None

    def resolve_method(self, ref: MethodRef) -> Method | None:
        return self.resolve(ref.owner, ref.signature) if ref.owner in self.classes else None

    def resolve_field(self, ref: FieldRef) -> Field | None:
        for ancestor in self.ancestors(ref.owner):
            if ancestor not in self._fields:
                declared = self.classes[ancestor].fields if ancestor in self.classes else ()
                self._fields[ancestor] = {(field.ref.name, field.ref.type): field for field in declared}
            if field := self._fields[ancestor].get((ref.name, ref.type)):
                return field
        return None

    def _walk_up(self, start: Iterable[str], above: Callable[[Class], tuple[str, ...]]) -> tuple[str, ...]:
        order = list(start)
        for descriptor in order:
            if found := self.classes.get(descriptor):
                order += [parent for parent in above(found) if parent not in order]
        return tuple(order)

    @cached_property
    def _descendants(self) -> Mapping[str, list[str]]:
        below = defaultdict(list)
        for descriptor in self.classes:
            for ancestor in self.ancestors(descriptor)[1:]:
                below[ancestor].append(descriptor)
        return below
