"""The app's own code, as opposed to its libraries and to what the build generates."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from atuad.apk import App, Method, java_name
from atuad.diff.mapping import Mapping
from atuad.diff.naming import detect_obfuscation, is_built_by_r8, is_generated_class
from atuad.diff.own.packages import is_within
from atuad.diff.r8.merged import Case, MergedClasses
from atuad.diff.resourceclasses import ResourceClasses

if TYPE_CHECKING:
    from atuad.diff.r8.own import OwnPieces

_LARGE_GUESS_CLASSES = 100


class OwnCode:
    def __init__(self, app: App, packages: tuple[str, ...], mapping: Mapping | None, *, chosen: bool) -> None:
        """`chosen` says that the user named the packages, so that renamed ones are not searched for."""
        self.code, self._packages, self._mapping = app.code, packages, mapping
        self._is_own_source = cache(self._judge_source)
        resource_classes = ResourceClasses(app)
        named = {
            each for each in app.code.classes if self._is_named_as_own(each) and each not in resource_classes
        }
        self.obfuscation = detect_obfuscation(app, [app.code.classes[each] for each in sorted(named)])
        self.guessed: set[str] = set()
        """The classes that count as own although their names do not say so."""
        self.merged = MergedClasses(app.code, {})
        self.cases: frozenset[Case] = frozenset()
        self.pieces: OwnPieces | None = None
        """For a build by R8, which mixes the app's code with that of libraries even within a method."""
        if is_built_by_r8(app) and app.index.has_code:
            self.pieces = self._find_pieces(app, named, chosen=chosen)
            self.merged, self.cases = self.pieces.usage.pieces.merged, self.pieces.cases
            holders = {method.ref.owner for method in self.pieces.methods}
            self.guessed = set() if mapping else holders - named
            named |= holders
        self.classes = dict.fromkeys(sorted(named))
        """An ordered set. It has every class with an own method; after R8, some also hold library code."""

    def has(self, method: Method) -> bool:
        if self.pieces and method.has_code:
            return method in self.pieces.methods
        return method.ref.owner in self.classes

    def may_hold_library(self, methods: Iterable[Method]) -> bool:
        """Whether any of these was only guessed to be own, in a guess large enough to hold a library."""
        is_large = self.obfuscation is not None and len(self.guessed) > _LARGE_GUESS_CLASSES
        return is_large and any(each.ref.owner in self.guessed for each in methods)

    def has_package(self, package: str) -> bool:
        originals = map(self._mapping.type, self.classes) if self._mapping else self.classes
        return any(is_within(java_name(each), [package]) for each in originals)

    @property
    def descriptors(self) -> list[str]:
        """Of its classes, or after R8 of its methods."""
        return [each.descriptor for each in self.pieces.methods] if self.pieces else list(self.classes)

    def methods(self) -> Iterator[Method]:
        return filter(self.has, self.code.methods(self.classes))

    def _find_pieces(self, app: App, named: set[str], *, chosen: bool) -> "OwnPieces":
        from atuad.diff.r8.own import OwnPieces  # SciPy takes longer to import than a small diff to make

        pieces = OwnPieces(app, self._mapping)
        if self._mapping:
            pieces.find_by_mapping(named, self._packages, self._is_own_source)
        elif chosen:
            pieces.find_by_class(named)
        else:
            pieces.find_by_guessing(named, self.obfuscation)
        return pieces

    def _is_named_as_own(self, descriptor: str) -> bool:
        return self._judge_source(self._mapping.type(descriptor) if self._mapping else descriptor)

    def _judge_source(self, original: str) -> bool:
        return is_within(java_name(original), self._packages) and not is_generated_class(original)
