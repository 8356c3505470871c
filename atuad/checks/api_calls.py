"""Uses of an API above `minSdkVersion` that no version test guards."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from atuad.apk import FieldRef, Instruction, Kind, MethodRef
from atuad.apk.index import MethodSet
from atuad.checks.flow.reach import Question
from atuad.checks.inspected import LINKAGE_ERROR, Inspected, descriptors, short_name
from atuad.checks.problem import Problem

_Named: TypeAlias = MethodRef | FieldRef | str
_LOADS_THE_CLASS = (Kind.CONST_CLASS, Kind.INSTANCE_OF, Kind.NEW_ARRAY)
_INCOMPATIBLE_CHANGE = "Ljava/lang/IncompatibleClassChangeError;"
_MAX_DOUBTFUL_APIS = 10
"""For code that may be a library's. It gives only warnings, and a media library has hundreds of those."""


class _Api(NamedTuple):
    named: _Named
    """With the SDK's class as its owner."""
    level: int
    class_level: int


class ApiCalls:
    def __init__(self) -> None:
        self._doubtful: set[_Named] = set()

    def suspects(self, new: Inspected, base: Inspected | None, near_changes: MethodSet) -> Iterator[_Named]:
        types = new.index.types_among(new.index.used_by(near_changes & new.version.own_methods))
        for named in (*new.members_used_by(near_changes), *types):
            if (api := _api(new, named)) and api.level > new.manifest.min_sdk:
                yield api.named

    def problems(self, version: Inspected, suspect: _Named) -> Iterator[Problem]:
        api = _api(version, suspect)
        if api is None:
            return
        seen = set()
        for named in _spellings(version, api):
            for method, index, instruction in version.mentions(named):
                oldest = _oldest_failing_level(version, api, instruction)
                if method in seen or oldest >= api.level:
                    continue
                if version.version.own.may_hold_library([method]):
                    if suspect not in self._doubtful and len(self._doubtful) >= _MAX_DOUBTFUL_APIS:
                        continue
                    self._doubtful.add(suspect)
                error = _error(api)
                exception = (f"Ljava/lang/{error};", _INCOMPATIBLE_CHANGE, *LINKAGE_ERROR)
                working = version.program.at(api.level)
                for level in dict.fromkeys((api.level - 1, oldest)):
                    question = Question(version.program.at(level), exception, working_device=working)
                    if way := version.way_to(method, index, question):
                        seen.add(method)
                        if version.version.own.may_hold_library(way.methods):
                            # A library tests the version in ways that cannot be followed.
                            way = way._replace(is_certain=False)
                        yield Problem(
                            rule="api-level",
                            subject=api.named if isinstance(api.named, str) else api.named.descriptor,
                            title=_title(version, api, level, is_certain=way.is_certain),
                            place=version.place_of(way),
                            remedy=_remedy(api),
                            is_proved=way.is_certain,
                            methods=descriptors(way),
                        )
                        break


def _api(version: Inspected, named: _Named) -> _Api | None:
    levels = version.levels
    if isinstance(named, str):
        level = levels.of_class(named)
        return None if level is None else _Api(named, level, level)
    if version.is_declared(named):
        return None
    found = (
        _Api(named._replace(owner=owner), level, levels.of_class(owner) or 1)
        for owner in version.sdk_ancestors(named.owner)
        if (level := levels.of_member(owner, named)) is not None
    )
    return min(found, key=lambda each: each.level, default=None)


def _spellings(version: Inspected, api: _Api) -> Iterator[_Named]:
    """A subclass of the app's can name a member that it inherits as its own."""
    yield api.named
    if not isinstance(api.named, str):
        for heir in version.code.descendants(api.named.owner):
            named = api.named._replace(owner=heir)
            if version.index.is_used(named) and _api(version, named) == api:
                yield named


def _oldest_failing_level(version: Inspected, api: _Api, instruction: Instruction) -> int:
    """Where a class does not exist, neither does an object of it on which to call anything."""
    named = api.named
    if isinstance(named, str):
        return version.manifest.min_sdk if instruction.kind in _LOADS_THE_CLASS else api.level
    is_static = (
        instruction.kind in (Kind.STATIC_GET, Kind.STATIC_PUT) or instruction.opcode.family == "invoke-static"
    )
    needs_object = not is_static and named.name != "<init>"
    return max(version.manifest.min_sdk, api.class_level if needs_object else 0)


def _error(api: _Api) -> str:
    if api.class_level == api.level:
        return "NoClassDefFoundError"
    return "NoSuchMethodError" if isinstance(api.named, MethodRef) else "NoSuchFieldError"


def _title(version: Inspected, api: _Api, level: int, *, is_certain: bool) -> str:
    start = f"{short_name(api.named)} needs API {api.level}, but minSdkVersion is {version.manifest.min_sdk}"
    if is_certain:
        return f"{start}: {_error(api)} on API {level}"
    return f"{start}, and no version test was found that surely guards it"


def _remedy(api: _Api) -> str:
    if isinstance(api.named, MethodRef) and api.named.name in ("removeFirst", "removeLast"):
        return (
            "Use removeAt() or remove(index): with compileSdk 35, Kotlin binds this call to the Java method."
        )
    if (api.named if isinstance(api.named, str) else api.named.owner).startswith("Ljava/"):
        return f"Turn on core library desugaring, or test Build.VERSION.SDK_INT >= {api.level} first."
    return f"Test Build.VERSION.SDK_INT >= {api.level} first, or use the AndroidX equivalent."
