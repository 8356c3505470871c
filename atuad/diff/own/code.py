"""The app's own code, as opposed to its libraries and to what the build generates."""

from collections.abc import Iterable, Iterator

from atuad.apk import App, Method, java_name
from atuad.diff.mapping import Mapping
from atuad.diff.naming import detect_obfuscation, is_built_by_r8, is_generated_class, is_short_class
from atuad.diff.own.dependence import find_dependents
from atuad.diff.own.merged import Case, MergedClasses
from atuad.diff.own.packages import is_known_library, is_within
from atuad.diff.own.repackaged import find_repackaged, has_naming_order
from atuad.diff.own.scattered import trace_own_pieces
from atuad.diff.own.usage import Usage
from atuad.diff.resourceclasses import ResourceClasses


class OwnCode:
    def __init__(self, app: App, packages: tuple[str, ...], mapping: Mapping | None, *, chosen: bool) -> None:
        """`chosen` says that the user named the packages, so that renamed ones are not searched for."""
        self.code, self._packages, self._mapping = app.code, packages, mapping
        self.merged = MergedClasses(app.code)
        resource_classes = ResourceClasses(app)
        named = {
            each for each in app.code.classes if self._is_named_as_own(each) and each not in resource_classes
        }
        self.obfuscation = detect_obfuscation(app, [app.code.classes[each] for each in sorted(named)])
        self.guessed: set[str] = set()
        """The classes that count as own although their names do not say so."""
        self.is_guess_rough = False
        """Libraries are likely among them."""
        self.cases: frozenset[Case] = frozenset()
        self._methods: frozenset[Method] | None = None
        if is_built_by_r8(app) and (mapping or not chosen):
            usage = Usage(app, self.merged)
            if self.obfuscation and not mapping:
                self.guessed = {each for each in self._guess(usage, named) if each not in resource_classes}
            pieces = trace_own_pieces(usage, named | self.guessed, self._mapped_to_own())
            self.cases = frozenset(piece.case for piece in pieces if piece.case)
            self._methods = frozenset(piece.method for piece in pieces)
            named |= self.guessed | {method.ref.owner for method in self._methods}
        self.classes = dict.fromkeys(sorted(named))
        """An ordered set. It has every class with an own method; after R8, some also hold library code."""

    @property
    def is_traced(self) -> bool:
        """Whether R8's merged classes were taken apart."""
        return self._methods is not None

    def has(self, method: Method) -> bool:
        return method.ref.owner in self.classes if self._methods is None else method in self._methods

    def has_package(self, package: str) -> bool:
        originals = map(self._mapping.type, self.classes) if self._mapping else self.classes
        return any(is_within(java_name(each), [package]) for each in originals)

    def methods(self) -> Iterator[Method]:
        return filter(self.has, self.code.methods(self.classes))

    def _guess(self, usage: Usage, named: set[str]) -> set[str]:
        others = self.code.classes.keys() - named
        if self.obfuscation and self.obfuscation.dictionary:
            renamed = {each for each in others if not is_known_library(java_name(each))}
        else:
            renamed = set(filter(is_short_class, others))
            if has_naming_order(renamed):
                return find_repackaged(usage, named)
        self.is_guess_rough = True
        return find_dependents(usage, named, renamed)

    def _is_named_as_own(self, descriptor: str) -> bool:
        return self._is_own_source([self._mapping.type(descriptor) if self._mapping else descriptor])

    def _is_own_source(self, originals: Iterable[str]) -> bool:
        return any(
            is_within(java_name(each), self._packages) and not is_generated_class(each) for each in originals
        )

    def _mapped_to_own(self) -> set[Method]:
        """The methods, in any class, into which the mapping says that the app's code was moved or inlined."""
        if (mapping := self._mapping) is None:
            return set()
        hosts = (each for each in self.code.classes if mapping.mentions(each, self._packages))
        return {each for each in self.code.methods(hosts) if self._is_own_source(mapping.sources(each.ref))}
