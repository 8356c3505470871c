"""One version of the app, with what the checks on its code share."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from typing import Protocol, TypeVar

from atuad.apk import FieldRef, Instruction, Method, MethodRef, java_name
from atuad.apk.index import MethodSet
from atuad.checks.flow.entries import EntryPoints
from atuad.checks.flow.program import NEWEST_LEVEL, Program
from atuad.checks.flow.reach import Question, Reach, Way
from atuad.checks.problem import Problem
from atuad.checks.sdk.levels import ApiLevels
from atuad.diff.version import Version

LINKAGE_ERROR = ("Ljava/lang/LinkageError;", "Ljava/lang/Error;", "Ljava/lang/Throwable;")
RUNTIME_EXCEPTION = ("Ljava/lang/RuntimeException;", "Ljava/lang/Exception;", "Ljava/lang/Throwable;")

Subject = TypeVar("Subject", bound=Hashable)


class Inspected:
    def __init__(self, version: Version, levels: ApiLevels) -> None:
        self.version, self.app, self.levels = version, version.app, levels
        self.code, self.index, self.manifest = self.app.code, self.app.index, self.app.manifest
        self.program, self.entries = Program(version), EntryPoints(version)
        self.newest_device = self.program.at(NEWEST_LEVEL)
        self._reach = cache(lambda question: Reach(question, self.entries, levels))

    def way_to(self, method: Method, index: int, question: Question) -> Way | None:
        return self._reach(question).way_to(method, index)

    def way_on_any_device(
        self, method: Method, index: int, exception: tuple[str, ...], *, trusts_libraries: bool = True
    ) -> Way | None:
        """On the newest, or else on the oldest that the app supports."""
        devices = (self.newest_device, self.program.at(self.manifest.min_sdk))
        ways = (self.way_to(method, index, Question(each, exception, trusts_libraries)) for each in devices)
        return next(filter(None, ways), None)

    def mentions(self, named: MethodRef | FieldRef | str) -> Iterator[tuple[Method, int, Instruction]]:
        return self.program.mentions(named)

    def sdk_ancestors(self, descriptor: str) -> list[str]:
        """The SDK's classes and interfaces from which it inherits, or just itself if it is one."""
        if descriptor.startswith("["):
            return ["Ljava/lang/Object;"]
        return [descriptor] if descriptor in self.levels else [
            each for each in self.code.ancestors(descriptor) if each in self.levels
        ]  # fmt: skip

    def is_declared(self, member: MethodRef | FieldRef) -> bool:
        """By the app, in the named class or above it. Android's own class wins over a copy in the app."""
        code = self.code
        found = code.resolve_method(member) if isinstance(member, MethodRef) else code.resolve_field(member)
        return found is not None and member.owner not in self.levels

    def members_used_by(self, methods: MethodSet) -> Iterator[MethodRef | FieldRef]:
        """Without those that the app declares in just the class that is named."""
        return self.index.members_among(self.index.undeclared(self.index.used_by(methods)))

    def resource_users(self, id_: int) -> list[Method]:
        return list(
            dict.fromkeys([*self.version.resource_use.methods.get(id_, ()), *self.index.users_of_number(id_)])
        )

    def place_of(self, way: Way) -> str:
        """The app's innermost method. If its name is obfuscated, also the first caller whose name is not."""
        version = self.version
        first = next(filter(version.own.has, way.methods), way.methods[0])
        place = f"in {version.name_of(first)}"
        obfuscation = version.own.obfuscation if version.is_scrambled else None
        if obfuscation and obfuscation.made_class_name(first.ref.owner):
            named = (each for each in way.methods if not obfuscation.made_class_name(each.ref.owner))
            if outer := next(named, None):
                return f"{place}, reached from {version.name_of(outer)}"
        return place


class CodeCheck(Protocol[Subject]):
    """It narrows the search to what the update may have broken, and looks at that in both versions."""

    def suspects(
        self, new: Inspected, base: Inspected | None, near_changes: MethodSet
    ) -> Iterable[Subject]: ...
    def problems(self, version: Inspected, suspect: Subject) -> Iterable[Problem]: ...


def descriptors(way: Way) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.descriptor for each in way.methods))


def short_name(named: MethodRef | FieldRef | str) -> str:
    """`View.setTooltipText()`, `new NotificationChannel()`, `Build.VERSION.SDK_INT`."""
    owner = named if isinstance(named, str) else named.owner
    simple = java_name(owner.lstrip("[")).rpartition(".")[2].replace("$", ".")
    if isinstance(named, MethodRef):
        return f"new {simple}()" if named.name == "<init>" else f"{simple}.{named.name}()"
    return simple if isinstance(named, str) else f"{simple}.{named.name}"
